"""KaTeX, inlined so that a page shows its maths with no network.

`katex/` holds files of KaTeX 0.19.1 as its makers publish them, under its own licence.
"""

from __future__ import annotations

import re
from base64 import b64encode
from functools import cache
from importlib.resources import files

__all__ = ["katex_head"]

_FONT_SOURCES = re.compile(r"src:url\(fonts/([\w-]+\.woff2)\)[^;}]*")


@cache
def katex_head() -> str:
    """A `<style>` and a `<script>` for a page's `<head>`. They define `katex`, and render nothing yet."""
    folder = files(__name__) / "katex"

    def embedded(source: re.Match[str]) -> str:
        font = b64encode((folder / "fonts" / source[1]).read_bytes()).decode()
        return f'src:url(data:font/woff2;base64,{font}) format("woff2")'

    style = _FONT_SOURCES.sub(embedded, (folder / "katex.min.css").read_text("utf-8"))
    licence = (folder / "LICENSE").read_text("utf-8")
    script = (folder / "katex.min.js").read_text("utf-8")
    return f"<style>{style}</style>\n<script>/* KaTeX\n\n{licence}*/\n{script}</script>"

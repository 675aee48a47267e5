"""What a fence of Markdown holds, by the words after it."""

from __future__ import annotations

import re
from typing import Literal, NamedTuple

from kepler_sym.documents.scanner import kind_of

_FENCE = re.compile(r"(`{3,}+(?=[^`]*\Z)|~{3,}+|:{3,}+)\s*(\{?)\s?([.=#]?)([\w:-]*)(\}?)(.*)")
_CODE = re.compile(
    r"(?:source)?code.*|raw|literalinclude|parsed-literal|eval-rst|mermaid|tikz|index|toctree|test(?:code|output)"
    r"|doctest|jupyter-.*|plot|graphviz|i?python3?|py|pyodide|web-?r|r|rscript|julia|(?:ba|z)?sh|shell|console"
    r"|(?:my|p)?sql|(?:la)?tex|cc?|cpp|rcpp|fortran\d*|go|rust|js|ojs|node|java(?:script)?|perl|php|ruby|lua|scala"
    r"|haskell|g?awk|sed|stan|stata|sas|octave|matlab|maxima|dot|asy|s?css|html|json|yaml|cat|verbatim|text",
    re.IGNORECASE,
)
_PROSE_ENGINES = ("asis", "block", "block2", "hypothesis")


class Fence(NamedTuple):
    mark: str
    name: str
    rest: str
    """What follows the name."""
    holds: Literal["math", "prose", "code"]
    is_bare: bool


def read_fence(line: str, *, has_chunks: bool) -> Fence | None:
    """`has_chunks` says that a name in braces is that of a language, as in Quarto and R Markdown."""
    found = _FENCE.match(line)
    if not found:
        return None
    mark, brace, sign, name, closed, rest = found.groups()
    if mark[0] == ":":
        is_code = not sign and bool(_CODE.fullmatch(name))
    elif not brace or sign or not name:
        # Pandoc's attributes make no directive, but its raw LaTeX is typeset.
        is_code = sign + name not in ("=latex", "=tex")
    elif has_chunks or not closed:
        is_code = not (kind_of(name) or name in _PROSE_ENGINES)
    else:
        is_code = bool(_CODE.fullmatch(name))
    holds: Literal["math", "prose", "code"] = "math" if name == "math" else "code" if is_code else "prose"
    return Fence(mark[:100], name, rest, holds, is_bare=not (name or brace))

"""The images that an author's prose names."""

from __future__ import annotations

import re
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

from kepler_sym.render.blocks import Image, RenderError

_KINDS = {".png": "png", ".jpg": "jpg", ".jpeg": "jpg", ".svg": "svg"}
_PIXELS_TO_AN_INCH, _POINTS_TO_AN_INCH = 96, 72
_LARGEST = 5.6  # inches


def load(name: str, source: Path | None) -> tuple[Image, tuple[float, float]]:
    """The image of that name in the folder of the `source` file, or below it, and its size in inches."""
    problem = f"{source or 'the prose'}: the image {name}"
    if re.match(r"[A-Za-z][A-Za-z0-9+.-]+:", name):
        raise RenderError(f"{problem} is not fetched: save it beside the source, and give its file name")
    try:
        folder = (source.parent if source else Path()).resolve()
        if not (path := (folder / name).resolve()).is_relative_to(folder):
            raise RenderError(f"{problem} is outside the folder of the source")
        if not (kind := _KINDS.get(path.suffix.lower())):
            raise RenderError(f"{problem} must be one of {', '.join(_KINDS)}")
        if not path.is_file():
            raise RenderError(f"{problem} was not found in {folder}")
        image = Image(kind, path.read_bytes())
        width, height = _svg_size(image) if kind == "svg" else _raster_size(image)
    except (OSError, ValueError, RuntimeError) as error:
        raise RenderError(f"{problem} cannot be read: {error}") from None
    shrink = max(1, width / _LARGEST, height / _LARGEST)
    return image, (width / shrink, height / shrink)


def converted(svg: Image, kind: Literal["pdf", "svg"]) -> bytes:
    """Typeset alone, on a page of its own size."""
    import typst

    with TemporaryDirectory() as folder:
        Path(folder, "image.svg").write_bytes(svg.content)
        page = Path(folder, "page.typ")
        setting = "#set document(date: none)\n#set page(width: auto, height: auto, margin: 0pt)"
        page.write_text(f'{setting}\n#image("image.svg")')
        try:
            written = typst.compile(str(page), format=kind)
        except typst.TypstError as error:
            raise ValueError(str(error)) from None
    assert isinstance(written, bytes)
    return written


def _svg_size(svg: Image) -> tuple[float, float]:
    box = re.search(rb'viewBox="0 0 ([\d.]+) ([\d.]+)"', converted(svg, "svg"))
    assert box is not None
    return float(box[1]) / _POINTS_TO_AN_INCH, float(box[2]) / _POINTS_TO_AN_INCH


def _raster_size(image: Image) -> tuple[float, float]:
    import PIL.Image

    try:
        with PIL.Image.open(
            BytesIO(image.content), formats=["PNG" if image.kind == "png" else "JPEG"]
        ) as read:
            read.load()
            return read.width / _PIXELS_TO_AN_INCH, read.height / _PIXELS_TO_AN_INCH
    except PIL.UnidentifiedImageError:
        raise ValueError(f"it is not a {image.kind.upper()} file") from None
    except PIL.Image.DecompressionBombError:
        raise ValueError("it is too large") from None

"""Bytes to text, whatever editor saved them."""

from __future__ import annotations

import codecs
import re
import stat
from dataclasses import dataclass
from pathlib import Path

from kepler_sym.documents import limits
from kepler_sym.documents.model import DocumentError, Notice

SUPPORTED = "kepler-sym reads Markdown (.md, .txt), LaTeX (.tex) and Jupyter notebooks (.ipynb)"

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SIGNATURES = {
    b"%PDF-": "a PDF file",
    b"PK\x03\x04": "a Word file or another zip archive",
    b"\xd0\xcf\x11\xe0": "a Word file",
    b"{\\rtf": "an RTF file",
}
_NOTEBOOK = re.compile(rb'(?:\xef\xbb\xbf)?\s*\{\s*"(?:cells|metadata|nbformat)')
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


@dataclass(frozen=True)
class Decoded:
    text: str
    encoding: str
    mark: bytes = b""
    notices: tuple[Notice, ...] = ()

    def encode(self, text: str) -> bytes:
        """Other text, saved the way that this was."""
        return self.mark + text.encode(self.encoding)


def read_bytes(path: Path) -> bytes:
    try:
        # Opening a pipe or a device could wait for ever.
        if not stat.S_ISREG(path.stat().st_mode):
            raise DocumentError("not a regular file")
        with path.open("rb") as file:
            return file.read(
                (limits.NOTEBOOK_BYTES if path.suffix.lower() == ".ipynb" else limits.FILE_BYTES) + 1
            )
    except OSError as error:
        raise DocumentError(f"cannot be read: {error.strerror}") from error


def decode(data: bytes) -> Decoded:
    for signature, kind in _SIGNATURES.items():
        if data.startswith(signature):
            raise DocumentError(f"this is {kind}; {SUPPORTED}")
    is_cut = len(data) == limits.FILE_BYTES + 1
    limit = limits.NOTEBOOK_BYTES if _NOTEBOOK.match(data) and not is_cut else limits.FILE_BYTES
    if len(data) > limit:
        raise DocumentError(f"the file is over the limit of {limit // 10**6} MB; split it")
    mark, encoding = next(((m, name) for m, name in _MARKS if data.startswith(m)), (b"", _guess(data)))
    body = data[len(mark) :]
    try:
        decoded = Decoded(body.decode(encoding), encoding, mark)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise DocumentError(f"the file is cut short or damaged as {encoding}: {error.reason}") from error
        decoded = _legacy(body, mark, body.count(b"\n", 0, error.start) + 1)
    if "\0" in decoded.text:
        raise DocumentError(f"this is a binary file; {SUPPORTED}")
    return decoded


def _guess(data: bytes) -> str:
    """Without a mark, UTF-16 shows in the zero byte beside each ASCII character."""
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def _legacy(body: bytes, mark: bytes, line: int) -> Decoded:
    text = body.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)
    if len(text) == len(body):
        return Decoded(text, "cp1252", mark, (Notice("not UTF-8, so read as Windows-1252", line),))
    message = "mixes UTF-8 with another encoding; the other bytes were read as Windows-1252"
    return Decoded(text, "utf-8", mark, (Notice(message, line),))


def read_text(path: Path) -> str:
    return decode(read_bytes(path)).text

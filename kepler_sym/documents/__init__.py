"""Files to formulas and prose, with their positions."""

from kepler_sym.documents.encoding import SUPPORTED, decode, read_text
from kepler_sym.documents.limits import FILE_BYTES
from kepler_sym.documents.loading import load, loads, parse
from kepler_sym.documents.model import (
    Block,
    Boundary,
    Document,
    DocumentError,
    Edit,
    Heading,
    Hint,
    Label,
    Math,
    Notice,
    Prose,
)
from kepler_sym.documents.sources import SUFFIXES, Source, gather

__all__ = [
    "FILE_BYTES",
    "SUFFIXES",
    "SUPPORTED",
    "Block",
    "Boundary",
    "Document",
    "DocumentError",
    "Edit",
    "Heading",
    "Hint",
    "Label",
    "Math",
    "Notice",
    "Prose",
    "Source",
    "decode",
    "gather",
    "load",
    "loads",
    "parse",
    "read_text",
]

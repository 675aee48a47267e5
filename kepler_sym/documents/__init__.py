"""Files to formulas and prose, with their positions."""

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
from kepler_sym.documents.sources import Source, gather

__all__ = [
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
    "gather",
    "load",
    "loads",
    "parse",
]

"""Files to formulas and prose, with their positions."""

from kepler_sym.documents.encoding import SUPPORTED, decode, read_text
from kepler_sym.documents.limits import FILE_BYTES
from kepler_sym.documents.loading import parse
from kepler_sym.documents.model import Boundary, Document, DocumentError, Heading, Hint, Math, Notice, Prose
from kepler_sym.documents.sources import SUFFIXES, Source, gather
from kepler_sym.documents.wording import BREAK, Cue, Said, Text, christenings, citations, cues_within, mark

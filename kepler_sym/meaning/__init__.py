"""What the letters mean, and every fair reading of a step, a document or a line of a derivation."""

from kepler_sym.meaning.asserting import assertions
from kepler_sym.meaning.constants import constant_of_nature
from kepler_sym.meaning.declarations import read_declaration
from kepler_sym.meaning.dimensions import (
    BASE_UNITS,
    Dimensions,
    Powers,
    clash_in_words,
    dimensions_by_formula,
    dimensions_in,
    read_quantity,
    si_unit,
)
from kepler_sym.meaning.document import read_lines
from kepler_sym.meaning.lines import Line
from kepler_sym.meaning.outline import hint_notices
from kepler_sym.meaning.readings import (
    AS_NUMBERS,
    IN_DEGREES,
    OF_VARIATION,
    WITH_EULER,
    WITH_IMAGINARY,
    Reading,
    as_applications,
    as_waves,
    keeps_dimensions,
    log_readings,
    loose_readings,
    unit_readings,
    with_differentials_reversed,
)
from kepler_sym.meaning.sequences import SequenceTerm
from kepler_sym.meaning.spelling import Spelling
from kepler_sym.meaning.step import Step, Written, declared_symbols, read_formula, read_step, read_term
from kepler_sym.meaning.step_input import listed, read
from kepler_sym.meaning.table import name_of

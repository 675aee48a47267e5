"""Does this line follow from those? `prove`, `check` and `build` all ask here."""

from kepler_sym.engine.deciding import decide, is_plausible, refute
from kepler_sym.engine.edits import Edit, Edits, Kind, rational_value, same_meaning, spelt_letters
from kepler_sym.engine.emptiness import explained, is_trivial, vacuity
from kepler_sym.engine.estimates import Estimate, estimate, partial_sums_apart
from kepler_sym.engine.flattening import flattened, values_of
from kepler_sym.engine.questions import (
    Answer,
    Aspect,
    Effort,
    Emptiness,
    Granted,
    Obstacle,
    Proved,
    Question,
    Refuted,
    Unknown,
    Vacuous,
)
from kepler_sym.engine.repairing import repairs
from kepler_sym.engine.unknowns import (
    Quantity,
    essential,
    forms_with,
    quantities,
    unknowns_of,
    written_unknowns,
)
from kepler_sym.engine.values import as_decimal, show_decimal, show_sides, show_value
from kepler_sym.engine.witnesses import Witness
from kepler_sym.numeric import (
    Counterexample,
    binders,
    cores,
    has_meaning,
    highest_order,
    is_component,
    unknown_functions,
)
from kepler_sym.theories import (
    NATURAL_UNITS,
    REMAINDERS,
    Scalings,
    complex_symbols,
    demands,
    facts_about,
    has_operators,
    in_si,
    is_in_numbers,
    is_wide,
    mismatch,
    restated,
    units_clash,
)

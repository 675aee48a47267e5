"""Does this line follow from those? `prove`, `check` and `build` all ask here."""

from kepler_sym.engine.conditions import Conditional, missing_conditions, without_conditions
from kepler_sym.engine.edits import Edit, Edits, Kind, mending_edits, same_meaning, spelt_letters

__all__ = [
    "Conditional",
    "Edit",
    "Edits",
    "Kind",
    "mending_edits",
    "missing_conditions",
    "same_meaning",
    "spelt_letters",
    "without_conditions",
]

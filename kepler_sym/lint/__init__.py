"""Which question to put to the engine about each line, and whom to blame."""

from kepler_sym.lint.outcome import Outcome
from kepler_sym.lint.rules import RULES
from kepler_sym.lint.step import prove
from kepler_sym.lint.verdicts import Claim, Severity, Verdict

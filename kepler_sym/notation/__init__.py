"""LaTeX to terms and back."""

from kepler_sym.notation.errors import BadDeclaration, Clash, Unreadable
from kepler_sym.notation.step import Step, read_formula, read_step, read_term

__all__ = ["BadDeclaration", "Clash", "Step", "Unreadable", "read_formula", "read_step", "read_term"]

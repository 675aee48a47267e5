"""The constants of nature that a worked answer may take for granted."""

from __future__ import annotations

from functools import cache

from kepler_sym.meaning.step import read_term
from kepler_sym.terms import Term

_BOLTZMANN, _PERMITTIVITY = ("1.381", -23, "J/K"), ("8.854", -12, "F/m")
_CONSTANTS = {
    "c": ("2.998", 8, "m/s"),
    "G": ("6.674", -11, r"m^3\,kg^{-1}\,s^{-2}"),
    "h": ("6.626", -34, r"J\,s"),
    r"\hbar": ("1.055", -34, r"J\,s"),
    "k": _BOLTZMANN,
    "k_{B}": _BOLTZMANN,
    "m_{e}": ("9.109", -31, "kg"),
    "m_{p}": ("1.673", -27, "kg"),
    "m_{u}": ("1.661", -27, "kg"),
    "N_{A}": ("6.022", 23, "mol^{-1}"),
    r"\epsilon_{0}": _PERMITTIVITY,
    r"\varepsilon_{0}": _PERMITTIVITY,
    r"\mu_{0}": ("1.257", -6, "N/A^2"),
}


@cache
def constant_of_nature(name: str) -> Term | None:
    """What a letter usually stands for, with its unit. Only units that then fit show that it was meant."""
    if name not in _CONSTANTS:
        return None
    digits, power, unit = _CONSTANTS[name]
    return read_term(rf"{digits} \times 10^{{{power}}}\,\mathrm{{{unit}}}")

r"""The numbers and units of siunitx, as core LaTeX: `km/s` is `\,\mathrm{km}\,\mathrm{s}^{-1}`."""

from __future__ import annotations

import re
from collections.abc import Sequence


def _table(pairs: str) -> dict[str, str]:
    return {"\\" + pair.split("=")[0]: pair.split("=")[-1] for pair in pairs.split()}


_PREFIXES = _table(
    r"femto=f pico=p nano=n micro=\mu milli=m centi=c deci=d hecto=h kilo=k mega=M giga=G tera=T peta=P"
)
_UNITS = _table(
    r"""metre=m meter=m gram=g kilogram=kg second=s ampere=A kelvin=K mole=mol candela=cd newton=N joule=J
    watt=W pascal=Pa hertz=Hz coulomb=C volt=V ohm=\Omega farad=F henry=H tesla=T weber=Wb siemens=S
    radian=rad steradian=sr litre=L liter=L minute=min hour=h day=d year=yr tonne=t electronvolt=eV
    astronomicalunit=au parsec=pc degreeCelsius={}^{\circ}C celsius={}^{\circ}C bar kg g mg m km cm mm nm
    um=\mu{}m s ms ns us=\mu{}s K N kN J kJ W kW MW Hz kHz MHz GHz V mV kV A mA eV keV MeV GeV mol L mL"""
)
_SIGNS = {r"\degree": r"^{\circ}", r"\percent": r"\%", r"\%": r"\%"}
_POWERS_BEFORE = {r"\square": 2, r"\cubic": 3}
_POWERS_AFTER = {r"\squared": 2, r"\cubed": 3}
_NUMBER = re.compile(
    r"(?P<sign>[-+]?)(?P<digits>\d+[.,]?\d*|[.,]\d+|)(?:\([\d.,]+\)|(?:\+-|\\pm)(?P<spread>[\d.,]+))?"
    r"(?:[eEdD]\+?(?P<power>-?\d+))?"
)
_PART = re.compile(
    r"(?:\^|\\tothe) ?(?:\{(?P<power>-?\d{1,3})\}|(?P<digit>\d))|\\[A-Za-z]+|\\.|[^\W\d]+|[^ .~]"
)


def number_latex(written: str) -> str | None:
    """None if it is no plain number. An uncertainty in brackets is left out, as the reader leaves it out."""
    match = _NUMBER.fullmatch(re.sub(r"\s|\\,", "", written))
    if not match or not (match["digits"] or match["power"]):
        return None
    digits = match["digits"].replace(",", ".").removesuffix(".")
    power = r"\times" * bool(digits) + f"10^{{{match['power']}}}" if match["power"] else ""
    if match["spread"]:
        return rf"({match['sign']}{digits}\pm{match['spread'].replace(',', '.')}){power}"
    return match["sign"] + digits + power


def unit_latex(tokens: Sequence[str]) -> str:
    written = "".join(token + " " * (token[0] == "\\") for token in tokens).strip()
    if written in _SIGNS:
        return _SIGNS[written]
    factors: list[tuple[str, int]] = []
    prefix, power = "", 1
    for match in _PART.finditer(written):
        part = match[0]
        exponent = match["power"] or match["digit"] or _POWERS_AFTER.get(part)
        if exponent and factors:
            factors[-1] = factors[-1][0], factors[-1][1] * int(exponent)
        elif part in (r"\per", "/"):
            power = -abs(power)
        elif part in _POWERS_BEFORE:
            power = _POWERS_BEFORE[part] * (1 if power > 0 else -1)
        elif part in _PREFIXES:
            prefix = _PREFIXES[part] + " " * (part == r"\micro")
        elif part in _UNITS or part.isalpha():
            factors.append((prefix + _UNITS.get(part, part), power))
            # In J/kg.K the stroke holds to the end, while \per holds for one unit.
            prefix, power = "", -1 if power < 0 and "/" in written else 1
        elif part not in (r"\,", r"\cdot"):
            return rf"\,\mathrm{{{written}}}"
    return "".join(rf"\,\mathrm{{{name}}}" + (f"^{{{n}}}" if n != 1 else "") for name, n in factors)

"""Units of measurement: what `km/s^2` is in SI."""

from __future__ import annotations

import re
from fractions import Fraction

from kepler_sym.notation.read.lexicon import words
from kepler_sym.terms import ONE, PI, Div, Mul, Num, Pow, Term, Unit, number, remembered

_BASE = ("m", "kg", "s", "A", "K", "mol", "cd")
_PREFIXES = {"T": 12, "G": 9, "M": 6, "k": 3, "h": 2, "d": -1, "c": -2, "m": -3, "µ": -6, "n": -9, "p": -12}
_PREFIXES |= {"f": -15, "P": 15}
_PREFIXED = words(
    "m g s A K mol N J W Pa Hz C V Ω F T H Wb L l eV rad bar cal pc Wh yr commonyr ly Jy S Bq Torr erg"
)

# A unit with no one size, as a month has none, is not known. Nor is the degree Celsius.
_DEFINITIONS = {
    "g gram grams": "1/1000 kg",
    "meter meters metre metres": "1 m",
    "sec second seconds": "1 s",
    "rad radian radians sr": "1",
    "% percent": "1/100",
    "N newton newtons": "1 kg m s^-2",
    "J joule joules Nm": "1 N m",
    "W watt watts": "1 J s^-1",
    "Pa": "1 N m^-2",
    "Hz": "1 s^-1",
    "C": "1 A s",
    "V volt volts": "1 W A^-1",
    "Ω ohm ohms": "1 V A^-1",
    "F": "1 C V^-1",
    "Wb": "1 V s",
    "T": "1 Wb m^-2",
    "H": "1 Wb A^-1",
    "L l litre litres liter liters": "1/1000 m^3",
    "min minute minutes": "60 s",
    "h hr hrs hour hours": "3600 s",
    "d day days": "86400 s",
    "Wh": "3600 J",
    "eV": "1.602176634e-19 J",
    "cal": "4.184 J",
    "erg ergs": "1e-7 J",
    "dyn dyne dynes": "1e-5 N",
    "yr yrs year years": "31557600 s",
    "commonyr": "365 d",
    "ly": "9460730472580800 m",
    "pc parsec parsecs": "3600 au deg^-1",
    "arcmin": "1/60 deg",
    "arcsec": "1/3600 deg",
    "mas": "1/1000 arcsec",
    "Jy": "1e-26 W m^-2 Hz^-1",
    "barn barns": "1e-28 m^2",
    "gauss": "1e-4 T",
    "S": "1 A V^-1",
    "Bq": "1 s^-1",
    "Torr torr": "1/760 atm",
    "psi": "44482216152605/6451600000 Pa",
    "bar": "100000 Pa",
    "atm": "101325 Pa",
    "au AU": "149597870700 m",
    "Å angstrom angstroms": "1e-10 m",
    "inch inches": "0.0254 m",
    "ft foot feet": "0.3048 m",
    "mi mile miles": "1609.344 m",
    "mph": "1 mi h^-1",
    "rpm": "6 deg s^-1",
    "tonne tonnes": "1000 kg",
}
_DEGREES = ("°", "deg", "degree", "degrees")
_SPELLINGS = {"\\mu": "µ", "μ": "µ", "\\Omega": "Ω", "\\%": "%", "\\AA": "Å", "²": "^2", "³": "^3"}
_NOISE = re.compile(r"\\(?:mathrm|text|rm|cdot|times|thinspace)(?![a-zA-Z])|\\[ ,;:!]|[~·⋅.*$]")
_PART = re.compile(r"\s*(?:(/)|(µ?\s*[A-Za-zΩÅ°%]+|\([^()]+\))\s*(?:\^\s*(-?[0-9]))?)\s*")
_APART = re.compile(r"(?<![A-Za-z])([GMk]) (?=(?:eV|Hz|Pa|pc|yr)\b)")

_Size = tuple[Fraction, int, tuple[int, ...]]
"""A factor, a power of the degree, and the powers of the base units."""


def _spaced(text: str, otherwise: bool) -> str:
    """Part the units that run together before an exponent: kgm⁻³, ms⁻¹. `otherwise` gives rarer meanings."""

    def apart(found: re.Match[str]) -> str:
        is_speed = found[0] == "ms" and text.startswith("^-", found.end()) and not otherwise
        return (_parted(found[0]) if is_speed or found[0] == "Nm" or not _size(found[0]) else "") or found[0]

    if otherwise:
        text = re.sub(r"(?:yr|year)s?\b", "commonyr", text.replace("rpm", "min^-1"))
    return re.sub(r"[A-Za-z]{2,6}(?=\^)", apart, text)


def _parted(word: str) -> str:
    for last in (*_BASE, "h", "C"):
        if (rest := word.removesuffix(last)) not in (word, "") and (
            first := rest if _size(rest) else _parted(rest)
        ):
            return f"{first} {last}"
    return ""


def _measure(text: str) -> _Size | None:
    factor, degrees, powers = Fraction(1), 0, [0] * len(_BASE)
    at, sign = 0, 1
    while at < len(text):
        if not (part := _PART.match(text, at)):
            return None
        at = part.end()
        if part[1]:
            # What follows a slash is all below the line: J/kg K.
            sign = -1
            continue
        size = _measure(part[2][1:-1]) if part[2][0] == "(" else _size(part[2].replace(" ", ""))
        if not size:
            return None
        power = sign * int(part[3] or 1)
        factor *= size[0] ** power
        degrees += size[1] * power
        powers = [old + new * power for old, new in zip(powers, size[2], strict=True)]
    return factor, degrees, tuple(powers)


@remembered(512)
def _size(name: str) -> _Size | None:
    if name in _BASE or name in _DEGREES:
        return Fraction(1), int(name in _DEGREES), tuple(int(name == base) for base in _BASE)
    for names, definition in _DEFINITIONS.items():
        if name in names.split():
            factor, _, rest = definition.partition(" ")
            size = _measure(rest)
            return size and (Fraction(factor) * size[0], *size[1:])
    if name[0] in _PREFIXES and name[1:] in _PREFIXED and (size := _size(name[1:])):
        return Fraction(10) ** _PREFIXES[name[0]] * size[0], *size[1:]
    return None


@remembered(512)
def read_unit(latex: str, otherwise: bool = False) -> Unit:
    """The unit that `latex` spells. Its `powers` are None if any part of it is not known."""
    text = _NOISE.sub(" ", latex).replace("{", " ").replace("}", " ")
    for spelling, character in _SPELLINGS.items():
        text = text.replace(spelling, character)
    text = re.sub(r" ?([/^]) ?", r"\1", " ".join(text.split())).replace("µ ", "µ")
    text = _APART.sub(r"\1", text)
    size = (
        _measure(_spaced(text, otherwise))
        if len(text) < 60 and any(c.isalpha() or c in "°%" for c in text)
        else None
    )
    if size is None or "° " in text:
        return Unit(_latex(text), ONE, None)
    factor: Term = Num(size[0])
    if size[1]:
        degree: Term = Div(PI, number(180))
        degree = degree if size[1] == 1 else Pow(degree, number(size[1]))
        factor = degree if size[0] == 1 else Mul((factor, degree))
    return Unit(_latex(text), factor, size[2])


def _latex(text: str) -> str:
    if text in ("°", "%"):
        return "^{\\circ}" if text == "°" else "\\%"
    text = re.sub(r"\^(-?[0-9]+)", r"^{\1}", text).replace(" ", "\\,")
    for character, command in (("µ", "\\mu "), ("Ω", "\\Omega "), ("°", "{}^{\\circ}"), ("%", "\\%")):
        text = text.replace(character, command)
    return f"\\mathrm{{{text}}}"

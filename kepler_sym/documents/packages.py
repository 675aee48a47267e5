"""The commands of the physics, bm and siunitx packages, as core LaTeX.

A command reads its arguments from the stream, and returns a body with `#1`, `#2`… and the tokens
for those. It returns None if it is not followed by what it needs.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial

from kepler_sym.documents.macros import Macro
from kepler_sym.documents.tokens import Stream, Token, spell
from kepler_sym.documents.units import unit_latex

Call = tuple[str, list[list[Token]]]

PHYSICS = {r"\div": Macro(r"\nabla\cdot")}
r"""What holds only after `\usepackage{physics}`, since LaTeX has another meaning for it."""

_BODIES = {
    "bm": r"\boldsymbol{#1}",
    "vb vectorbold": r"\mathbf{#1}",
    "va vectorarrow": r"\vec{#1}",
    "vu vectorunit": r"\hat{\mathbf{#1}}",
    "vdot dotproduct": r"\cdot",
    "cross cp crossproduct": r"\times",
    "grad gradient": r"\nabla",
    "divergence": r"\nabla\cdot",
    "curl": r"\nabla\times",
    "laplacian": r"\nabla^{2}",
    "abs absolutevalue vqty": r"\left|#1\right|",
    "norm": r"\left\|#1\right\|",
    "pqty": r"\left(#1\right)",
    "bqty": r"\left[#1\right]",
    "Bqty": r"\left\{#1\right\}",
    "order": r"\mathcal{O}\left(#1\right)",
    "comm commutator": r"\left[#1,#2\right]",
    "bra": r"\left\langle #1\right|",
    "ket": r"\left|#1\right\rangle",
    "expval ev": r"\left\langle #1\right\rangle",
    "flatfrac": "{#1}/{#2}",
    "qq qqtext": r"\quad\text{#1}\quad",
    "qc qcomma": r",\quad",
    "ang": r"#1^{\circ}",
    "ensuremath": "#1",
    "xspace relax protect": "",
    **{
        "q" + word: rf"\quad\text{{{word}}}\quad"
        for word in ("and", "or", "if", "then", "else", "otherwise", "for", "since", "using", "given", "let")
    },
}
MACROS = {
    "\\" + name: Macro(body, (None,) * body.count("#"), sized="#" in body)
    for names, body in _BODIES.items()
    for name in names.split()
}

_NUMBER = re.compile(r"([-+]?\d*(?:[.,]\d+)?)(?:[eEdD]\+?(-?\d+))?")


def _derivative(d: str, stream: Stream) -> Call | None:
    stream.take("*")
    order = stream.enclosed("[") or []
    first = stream.argument()
    if first is None:
        return None
    power = "^{#1}" if order else ""
    second = stream.enclosed("{")
    if second is None:
        return rf"\frac{{{d}{power}}}{{{d} #2{power}}}", [order, first]
    top = r"\left(#2\right)" if any(token.text in ("+", "-") for token in first) else "#2"
    third = stream.enclosed("{") if d == r"\partial" else None
    if third is not None:
        return rf"\frac{{{d}^{{2}} {top}}}{{{d} #3 {d} #4}}", [order, first, second, third]
    return rf"\frac{{{d}{power} {top}}}{{{d} #3{power}}}", [order, first, second]


def _differential(stream: Stream) -> Call:
    order = stream.enclosed("[") or []
    return r"\mathrm{d}" + ("^{#1}" if order else "") + "#2", [order, stream.enclosed("{") or []]


def _evaluated(stream: Stream) -> Call | None:
    stream.take("*")
    inside = stream.enclosed("{")
    return None if inside is None else (r"\left.#1\right|", [inside])


def _matrix(stream: Stream) -> Call | None:
    for opener, kind in (("(", "pmatrix"), ("[", "bmatrix"), ("|", "vmatrix"), ("{", "matrix")):
        if (inside := stream.enclosed(opener)) is not None:
            return rf"\begin{{{kind}}}#1\end{{{kind}}}", [inside]
    return None


def _root(stream: Stream) -> Call | None:
    inside = stream.enclosed("(")
    if inside is None:
        inside = stream.argument()
        while inside and spell(inside[:1]).isdigit() and (stream.peek().isdigit() or stream.peek() == "."):
            inside += stream.argument() or []
    return None if inside is None else (r"\sqrt{#1}", [inside])


def _number(stream: Stream) -> Call | None:
    stream.enclosed("[")
    written = stream.enclosed("{")
    if written is None:
        return None
    match = _NUMBER.fullmatch(spell(written).replace(" ", ""))
    if not match or (match[2] is None and "," not in match[1]):
        return "#1", [written]
    mantissa = match[1].replace(",", ".")
    if match[2] is None:
        return mantissa, []
    return mantissa + (r"\times" if mantissa.strip("+-") else "") + f"10^{{{match[2]}}}", []


def _unit(stream: Stream) -> Call | None:
    option = stream.enclosed("[") or []
    written = stream.enclosed("{")
    # Older packages put the number first: \unit[3]{km} and \unit{3}{km}.
    number = [] if "=" in spell(option) else option
    if written and spell(written)[:1].isdigit() and stream.peek() == "{":
        number, written = written, stream.enclosed("{")
    return None if written is None else ("#1" + unit_latex([token.text for token in written]), [number])


def _measure(stream: Stream) -> Call | None:
    number = _number(stream)
    if number is None:
        return None
    unit = _unit(stream)
    return (
        (number[0] + unit[0].removeprefix("#1"), number[1])
        if unit
        else (rf"\left\{{{number[0]}\right\}}", number[1])
    )


def _quantity(stream: Stream) -> Call:
    r"""`\qty` is a number with a unit in siunitx, and a pair of brackets in physics."""
    square = stream.enclosed("[")
    if square is not None and not (stream.peek() == "{" and "=" in spell(square)):
        return r"\left[#1\right]", [square]
    return _measure(stream) or ("", [])


COMMANDS: dict[str, Callable[[Stream], Call | None]] = {
    **dict.fromkeys((r"\dv", r"\derivative", r"\odv"), partial(_derivative, r"\mathrm{d}")),
    **dict.fromkeys((r"\pdv", r"\partialderivative", r"\pderivative"), partial(_derivative, r"\partial")),
    **dict.fromkeys((r"\dd", r"\differential"), _differential),
    **dict.fromkeys((r"\eval", r"\evaluated"), _evaluated),
    **dict.fromkeys((r"\mqty", r"\matrixquantity"), _matrix),
    **dict.fromkeys((r"\qty", r"\quantity"), _quantity),
    **dict.fromkeys((r"\si", r"\unit"), _unit),
    r"\SI": _measure,
    r"\num": _number,
    "√": _root,
}

"""The commands of common packages, such as physics, siunitx and beamer, as core LaTeX.

A command reads its arguments from the stream, and returns a body with `#1`, `#2`… and the tokens
for those. It returns None if it is not followed by what it needs.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial

from kepler_sym.documents.limits import Unreadable
from kepler_sym.documents.macros import NO_VALUE, Macro, Macros
from kepler_sym.documents.tokens import Stream, Token, spell
from kepler_sym.documents.units import number_latex, unit_latex

Call = tuple[str, list[list[Token]]]

STARRED = r"\BooleanTrue"
_HAS_PHYSICS = r"\usepackage{physics}"
PHYSICS = {r"\div": Macro(r"\nabla\cdot"), _HAS_PHYSICS: Macro("")}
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
    "acomm anticommutator": r"\left\{#1,#2\right\}",
    "Bra": r"\left\langle #1\right|",
    "Ket": r"\left|#1\right\rangle",
    "mel matrixel matrixelement": r"\langle #1|#2|#3\rangle",
    "pmqty": r"\begin{pmatrix}#1\end{pmatrix}",
    "bmqty": r"\begin{bmatrix}#1\end{bmatrix}",
    "vmqty mdet": r"\begin{vmatrix}#1\end{vmatrix}",
    "begin{numcases} begin{subnumcases}": r"#1\begin{cases}",
    "end{numcases} end{subnumcases}": r"\end{cases}",
    "end{empheq}": r"\end{align}",
    "hiderel": "#1",
    "condition": r"\quad\text{#1}",
    "qq qqtext": r"\quad\text{#1}\quad",
    "qc qcomma": r",\quad",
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

_SIZE = re.compile(r"\\[bB]igg?")
_WITH_POWER = re.compile(r"\\(?:(?:a|arc)?(?:sin|cos|tan|cot|sec|csc)h?|ln|log)")


def call(name: str, stream: Stream, macros: Macros) -> Call | None:
    has_physics = _HAS_PHYSICS in macros
    if name in _COMMANDS:
        return _COMMANDS[name](stream)
    if name in (r"\braket", r"\Braket"):
        return _bracket(stream, has_physics=has_physics)
    if len(name) > 2 and _WITH_POWER.fullmatch(name) and stream.peek() == "[":
        return _power(name, stream, has_physics=has_physics)
    return None


def take_size(stream: Stream) -> None:
    if _SIZE.fullmatch(size := stream.peek()):
        stream.take(size)


def _power(function: str, stream: Stream, *, has_physics: bool) -> Call | None:
    r"""`\sin[2](x)` is a square. Without physics, only a whole number can be meant so."""
    written = stream.through_partner("[")
    power = written[next((n for n, each in enumerate(written) if each.text == "["), 0) + 1 : -1]
    if power and stream.peek() in ("(", "{") and (has_physics or spell(power).lstrip("-").isdigit()):
        return function + "^{#1}", [power]
    stream.push(written)
    return None


def _bracket(stream: Stream, *, has_physics: bool) -> Call | None:
    """The braket package has one argument, with any bars in it."""
    stream.take("*")
    first = stream.argument()
    if first is None:
        return None
    if (second := stream.enclosed("{")) is not None:
        return r"\langle #1|#2\rangle", [first, second]
    is_norm = has_physics and not any(token.text in ("|", r"\mid", r"\vert") for token in first)
    return r"\langle #1|#1\rangle" if is_norm else r"\langle #1\rangle", [first]


def _one_or_two(one: str, two: str, stream: Stream) -> Call | None:
    while stream.take("*"):
        pass
    first = stream.argument()
    if first is None:
        return None
    second = stream.enclosed("{")
    return (one, [first]) if second is None else (two, [first, second])


def _flat_fraction(stream: Stream) -> Call | None:
    """It prints no brackets, so a sum in it is left to the reader's doubts."""
    top, bottom = stream.argument(), stream.argument()
    if top is None or bottom is None:
        raise Unreadable(r"\flatfrac lacks an argument")
    has_sum = any(token.text in ("+", "-") for token in (*top[1:], *bottom[1:]))
    return "{{#1}/{#2}}" if has_sum else r"\frac{#1}{#2}", [top, bottom]


def _choice(name: str, stream: Stream) -> Call | None:
    r"""xparse's `\IfBooleanTF` and its relatives."""
    tested = spell(stream.argument() or [])
    holds = tested == STARRED if "Boolean" in name else (tested == NO_VALUE) == ("NoValue" in name)
    branches = {letter: stream.argument() or [] for letter in name[len(name.rstrip("TF")) :]}
    return "#1", [branches.get("T" if holds else "F", [])]


def _in_maths(stream: Stream) -> Call:
    r"""The first branch of `\ifmmode`."""
    kept: list[Token] = []
    is_first = True
    while stream and (token := stream.pop()).text != r"\fi":
        stream.steps += 1
        if token.text.startswith(r"\if") and token.text != r"\iff":
            raise Unreadable(f"{token.text} is not evaluated")
        is_first &= token.text != r"\else"
        kept += [token] * is_first
    return "#1", [kept]


def _overlay(name: str, stream: Stream) -> Call:
    """What beamer shows on the last slide. What it shows only for a while may be one of several choices."""
    slides = spell(stream.enclosed("<") or [])
    if name in (r"\alt", r"\temporal") or (name == r"\only" and not slides.endswith("-")):
        raise Unreadable(f"{name} makes it differ from slide to slide")
    if name == r"\pause":
        return "", []
    return "#1", [stream.enclosed("{") or []]


def _emphasised(stream: Stream) -> Call:
    options = spell(stream.enclosed("[") or [])
    stream.argument()
    if re.search(r"(?:left|right) ?=[^,]*=", options):
        raise Unreadable("a side of the equation stands in the options of empheq")
    return r"\begin{align}", []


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
    number = number_latex(spell(written))
    return ("#1", [written]) if number in (None, spell(written)) else (str(number), [])


def _angle(stream: Stream) -> Call | None:
    """Degrees, minutes and seconds."""
    stream.enclosed("[")
    written = stream.enclosed("{")
    if written is None:
        return None
    parts = [each.strip() for each in spell(written).split(";")]
    if len(parts) == 1:
        number = number_latex(parts[0])
        return (r"#1^{\circ}", [written]) if number in (None, parts[0]) else (rf"{number}^{{\circ}}", [])
    sign = "-" * any(each.startswith("-") for each in parts)
    numbers = [number_latex(each.lstrip("+-") or "0") for each in parts]
    if len(parts) > 3 or None in numbers:
        raise Unreadable(r"the argument of \ang is not an angle")
    terms = (rf"\frac{{{each}}}{{{60**place}}}" if place else str(each) for place, each in enumerate(numbers))
    return rf"{sign}({'+'.join(terms)})^{{\circ}}", []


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
    take_size(stream)
    square = stream.enclosed("[")
    if square is not None and not (stream.peek() == "{" and "=" in spell(square)):
        return r"\left[#1\right]", [square]
    return _measure(stream) or ("", [])


_COMMANDS: dict[str, Callable[[Stream], Call | None]] = {
    **dict.fromkeys((r"\dv", r"\derivative", r"\odv"), partial(_derivative, r"\mathrm{d}")),
    **dict.fromkeys((r"\pdv", r"\partialderivative", r"\pderivative"), partial(_derivative, r"\partial")),
    **dict.fromkeys((r"\dd", r"\differential"), _differential),
    **dict.fromkeys((r"\eval", r"\evaluated"), _evaluated),
    **dict.fromkeys((r"\mqty", r"\matrixquantity"), _matrix),
    **dict.fromkeys((r"\qty", r"\quantity"), _quantity),
    **dict.fromkeys((r"\si", r"\unit"), _unit),
    **dict.fromkeys(
        (r"\expval", r"\ev", r"\expectationvalue"),
        partial(_one_or_two, r"\left\langle #1\right\rangle", r"\langle #2|#1|#2\rangle"),
    ),
    **dict.fromkeys(
        (r"\ketbra", r"\dyad", r"\outerproduct"),
        partial(_one_or_two, r"|#1\rangle\langle #1|", r"|#1\rangle\langle #2|"),
    ),
    **{
        name: partial(_choice, name)
        for name in (
            rf"\If{test}{ends}" for test in ("Boolean", "NoValue", "Value") for ends in ("T", "F", "TF")
        )
    },
    **{
        name: partial(_overlay, name)
        for name in (
            r"\pause",
            r"\onslide",
            r"\uncover",
            r"\visible",
            r"\alert",
            r"\only",
            r"\alt",
            r"\temporal",
        )
    },
    r"\flatfrac": _flat_fraction,
    r"\ifmmode": _in_maths,
    r"\begin{empheq}": _emphasised,
    r"\ang": _angle,
    r"\SI": _measure,
    r"\num": _number,
    "√": _root,
}

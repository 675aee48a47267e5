"""A ruling on a line, with its positions in the file."""

from __future__ import annotations

from kepler_sym.documents import Document
from kepler_sym.engine import show_sides, show_value
from kepler_sym.lint.rulings import Ruling
from kepler_sym.lint.verdicts import Claim, Repair
from kepler_sym.meaning import Line
from kepler_sym.notation import to_latex


def to_claim(document: Document, line: Line, ruling: Ruling) -> Claim:
    math = line.math
    assert math is not None
    # The slip may be in the side before the link, on an earlier row.
    start, end = math.source(min(line.span[0], (ruling.fault or line.span)[0]), line.span[1])
    first_line, column = document.position(start)
    uses = tuple(sorted({_number(document, each.line) for each in ruling.uses if each.line}))
    message = ruling.message.replace("{lines}", _listed(uses))
    if ruling.after:
        message = message.replace("{after}", str(_number(document, ruling.after)))
    if ruling.origin:
        message = f"{message[:-1]} (it carries on the slip of line {_number(document, ruling.origin)})."
    evidence, relation = ruling.counterexample, ruling.read_as or line.relation
    return Claim(
        first_line=first_line,
        last_line=document.position(max(start, end - 1))[0],
        column=column,
        span=(start, end),
        text=document.written(start, end),
        read_as=to_latex(relation) if relation else "",
        verdict=ruling.verdict,
        message=message,
        code=ruling.rule.code if ruling.rule else None,
        uses=uses,
        conditions=tuple(map(to_latex, ruling.conditions)),
        counterexample={to_latex(name): show_value(value) for name, value in evidence.values}
        if evidence
        else {},
        sides=show_sides(evidence.left, evidence.right) if evidence else ruling.sides,
        fix=_fix(line, ruling),
        repairs=tuple(Repair(*document.edit(math, *span, text)) for span, text in ruling.spellings),
        fault=math.source(*ruling.fault) if ruling.fault else None,
        cell=math.cell,
        origin=_number(document, ruling.origin) if ruling.origin else None,
        is_fix_safe=ruling.is_certain and len(ruling.spellings) == 1,
        severity=ruling.severity,
    )


def _number(document: Document, line: Line) -> int:
    assert line.math is not None
    return document.position(line.math.source(*line.span)[0])[0]


def _fix(line: Line, ruling: Ruling) -> str | None:
    if ruling.spellings:
        return line.respelt(ruling.spellings[0])
    return to_latex(ruling.repaired) if ruling.repaired else None


def _listed(numbers: tuple[int, ...]) -> str:
    if len(numbers) < 2:
        return f"line {numbers[0]}" if numbers else "its notation"
    return f"lines {', '.join(map(str, numbers[:-1]))} and {numbers[-1]}"

"""`termwise`"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import count, islice

from kepler_sym.engine import Question, Witness, refute
from kepler_sym.kernel import Rejected, rational, scalar
from kepler_sym.lint.blame import Suspicion, as_warning
from kepler_sym.lint.circumstances import Circumstances
from kepler_sym.lint.context import Premise, as_one
from kepler_sym.lint.evidence import Evidence
from kepler_sym.lint.inquiry import Inquiry
from kepler_sym.lint.rules import broken_wide_step, slip
from kepler_sym.lint.rulings import Rule, Ruling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.lint.wider import near_premises, written_form
from kepler_sym.notation import to_plain
from kepler_sym.terms import (
    INFINITY,
    ONE,
    ZERO,
    Add,
    Deriv,
    Div,
    Integral,
    Limit,
    Mul,
    Neg,
    Node,
    NonAlgebraic,
    Num,
    Opaque,
    Operation,
    Pow,
    Rel,
    Sort,
    Sum,
    Sym,
    Term,
    canonical,
    is_element,
    number,
    subtrees,
    swap,
    symbols,
    transformed,
    variables,
)

RULE = Rule(
    "termwise",
    "Two sums, integrals or limits differ in their terms, or a sum differs from its terms written out.",
    "Both sides sum or integrate over one range, and one small edit would make their terms the same. That "
    "alone is a warning, since sums may be equal though their terms are not. Or most of the terms that stand "
    "before the dots are those of the sum, and one is not.",
    r"$$\sum_{n=1}^\infty \frac{1}{n^2} = 1 + \frac{1}{4} + \frac{1}{8} + \frac{1}{16} + \cdots$$",
)
FEWEST_AGREEING = 2
"""How many written terms must be those of a sum, for it to be that sum which is written out."""
Binder = Sum | Integral | Limit | Operation


def suspicions(setting: Circumstances) -> Iterator[Suspicion]:
    relation = setting.inquiry.relation
    if relation.op not in "=~":
        return
    with suppress(Rejected):
        is_cut_short = [any(map(_is_dots, subtrees(side))) for side in relation.children]
        if any(is_cut_short) and all(any(map(_is_rest, subtrees(side))) for side in relation.children):
            asked = setting.inquiry.asked("terms", _without_dots)
            if not asked.holds_at_a_sample():
                yield from _by_an_edit(setting, asked, is_exact=True)
        elif any(is_cut_short):
            yield from _written_out(setting, is_cut_short[0])
        elif relation.op == "=" and (_ranges(relation.lhs) or _ranges(relation.rhs)):
            yield from _under_one_range(setting)


def _under_one_range(setting: Circumstances) -> Iterator[Suspicion]:
    """Sums that start at different places are compared with the index shifted.

    A series loses its first terms when it is differentiated, so then it is also compared unshifted.
    """
    inquiry = setting.inquiry
    formulas = _sums_named(inquiry)
    values = {written_form(each).lhs: written_form(each).rhs for each in formulas}

    def shadow(align: Callable[[Rel], Rel], relation: Rel) -> Rel:
        return _by_terms(align(swap(relation, values)))

    whole = swap(inquiry.relation, values)
    aligners: list[Callable[[Rel], Rel]] = [_shifted, _from_one_start]
    if _has_one_range(whole):
        aligners = [lambda relation: relation]
    asked = [
        inquiry.asked("terms", partial(shadow, each), *formulas)
        for each in aligners
        if _has_one_range(each(whole))
    ]
    if not any(each.holds_at_a_sample() for each in asked):
        is_differentiated = any(isinstance(each, Deriv) and _ranges(each) for each in subtrees(whole))
        for each in asked[: 1 + is_differentiated]:
            yield from _by_an_edit(setting, each, is_exact=False)


def _sums_named(inquiry: Inquiry) -> list[Premise]:
    """The latest formulas for the letters of a side that has no sum, where those are sums."""
    sides = inquiry.relation.lhs, inquiry.relation.rhs
    bare = {name for side in sides if not _ranges(side) for name in symbols(side)}
    found = {written_form(each).lhs: each for each in near_premises(inquiry) if not each.special}
    return [
        each
        for name, each in found.items()
        if name in bare and any(isinstance(part, Sum) for part in _binders(written_form(each).rhs))
    ]


def _has_one_range(relation: Rel) -> bool:
    return bool(ranges := _ranges(relation.lhs)) and ranges == _ranges(relation.rhs)


def _sums(relation: Rel) -> list[Sum]:
    found = (each for side in (relation.lhs, relation.rhs) for each in _binders(side))
    return [each for each in found if isinstance(each, Sum) and isinstance(each.limits[0], Num)]


def _shifted(relation: Rel) -> Rel:
    """Each sum runs from 0, with the index of the first."""
    sums, moved = _sums(relation), {}
    for each in sums:
        (start, end), index = each.limits, sums[0].var
        if index == each.var or index not in symbols(each):
            end = end if end == INFINITY else _less(end, start)
            moved[each] = Sum(swap(each.body, {each.var: Add((index, start))}), index, (ZERO, end))
    return swap(relation, moved)


def _less(end: Term, start: Term) -> Term:
    """With its numbers gathered, so that (n + 1) − 1 and n − 0 are spelt alike."""
    terms = (*(end.terms if isinstance(end, Add) else (end,)), Neg(start))
    values = [(each, rational(scalar(each))) for each in terms]
    total = sum((value for _, value in values if value is not None), Fraction(0))
    return Add((*(each for each, value in values if value is None), Num(total)))


def _from_one_start(relation: Rel) -> Rel:
    return swap(relation, {each: replace(each, limits=(ZERO, each.limits[1])) for each in _sums(relation)})


def _by_an_edit(setting: Circumstances, asked: Inquiry, is_exact: bool) -> Iterator[Suspicion]:
    """`asked` is what the line says of its terms. If that `is_exact`, the line is false where it is."""

    def graded(ruling: Ruling) -> Ruling:
        ruling = replace(ruling, rule=RULE, is_certain=False)
        if is_exact:
            return ruling
        inquiry, used = setting.inquiry, [each for each in ruling.uses if each.line]
        if refuted := broken_wide_step.refutation(inquiry, used):
            return replace(ruling, counterexample=refuted.counterexample)
        if not used and _fails_of_polynomials(inquiry.relation):
            return replace(ruling, counterexample=None)
        return as_warning(replace(ruling, counterexample=None), "the whole may be equal all the same")

    for each in slip.suspicions(setting.asking(asked), "does not hold term by term"):
        yield each.amended(graded)._replace(is_seen=False)


def _fails_of_polynomials(relation: Rel) -> bool:
    """An equation between integrals is false with a polynomial in place of each unknown function."""
    functions = [each for each in symbols(relation) if each.of and each.sort is Sort.REAL]
    model = {
        each: Add(
            (
                *(
                    Pow(Add((by, number(n + 2, k + 1))), number(k + 2))
                    for k, by in enumerate(variables(each))
                ),
                ONE,
            )
        )
        for n, each in enumerate(functions)
    }
    if not model or any(isinstance(each, NonAlgebraic) for each in subtrees(relation)):
        return False
    return refute(Question(swap(relation, model))) is not None


def _range(binder: Binder) -> tuple[object, ...]:
    if isinstance(binder, Operation):
        return (binder.name,)
    ends = (binder.place, binder.side) if isinstance(binder, Limit) else binder.limits or ()
    return (
        type(canonical(binder)),
        binder.var,
        *(canonical(each) if isinstance(each, Node) else each for each in ends),
    )


def _body(binder: Binder) -> Term:
    return binder.args[0] if isinstance(binder, Operation) else binder.body


def _is_linear_in(term: Term, part: Node) -> bool:
    return isinstance(term, Add | Neg | Mul) or (isinstance(term, Div) and part is term.top)


def _binders(term: Term) -> Iterator[Binder]:
    """The outermost sums, definite integrals, limits and means, in which the term is linear."""
    match term:
        case Deriv(arg):
            # The limits of an integral may move.
            yield from (each for each in _binders(arg) if isinstance(each, Sum))
        case Sum(is_product=False) | Limit() | Integral(limits=(_, _)) | Operation("mean"):
            yield term
        case _:
            for part in term.children:
                if isinstance(part, Term) and _is_linear_in(term, part):
                    yield from _binders(part)


def _ranges(side: Term) -> set[tuple[object, ...]]:
    return set(map(_range, _binders(side)))


def _by_terms(relation: Rel) -> Rel:
    """Each range is one place, with a weight of its own. A limit leaves a constant as it is."""
    while (ranges := _ranges(relation.lhs)) and ranges == _ranges(relation.rhs):
        binders = [each for side in (relation.lhs, relation.rhs) for each in _binders(side)]
        order = list(dict.fromkeys(map(_range, binders)))
        weighted = {
            each: Mul(
                (
                    ONE if isinstance(each, Limit) else Sym(f"#weight{order.index(_range(each))}"),
                    _body(each),
                )
            )
            for each in binders
        }
        relation = swap(relation, weighted)
    return relation


def _is_dots(tree: Node) -> bool:
    if isinstance(tree, Neg):
        return _is_dots(tree.arg)
    if isinstance(tree, Opaque):
        return tree.text.lstrip("+- ").startswith(("\\dots", "\\cdots", "\\ldots", "...", "…", "⋯"))
    return isinstance(tree, Operation) and tree.name == "dots"


def _is_rest(tree: Node) -> bool:
    return _is_dots(tree) or (isinstance(tree, Operation) and tree.name in ("O", "o"))


def _without_dots(relation: Rel) -> Rel:
    def shortened(tree: Node) -> Node:
        if isinstance(tree, Add) and any(map(_is_rest, tree.terms)):
            return Add((*(each for each in tree.terms if not _is_rest(each)), ZERO))
        return tree

    return replace(transformed(relation, shortened), op="=")


def _written_out(setting: Circumstances, is_left_written: bool) -> Iterator[Suspicion]:
    """One side is a multiple of a sum, and the other a multiple of its first terms and dots."""
    relation = setting.inquiry.relation
    written, summed = (relation.lhs, relation.rhs) if is_left_written else (relation.rhs, relation.lhs)
    series, row = _factor(summed, lambda each: isinstance(each, Sum)), _factor(written, _has_dots)
    if not (isinstance(series, Sum) and isinstance(row, Add)) or series.is_product:
        return
    if not isinstance(first := series.limits[0], Num) or any(map(is_element, subtrees(relation))):
        return
    if any(isinstance(each, Opaque) and not _is_dots(each) for each in subtrees(relation)):
        return
    shown = row.terms[: next(n for n, each in enumerate(row.terms) if _is_dots(each))]
    given = [swap(written, {row: each}) for each in shown]
    terms = (swap(summed, {series: swap(series.body, {series.var: Num(first.value + n)})}) for n in count())
    due = list(islice(terms, 2 * len(given) + 2))
    if any(_is_equal(Add((*given, ZERO)), Add((*due[:n], ZERO))) for n in range(1, len(due))):
        return
    indices = [first.value + n for n, each in enumerate(due) if not _is_equal(each, ZERO)]
    due = [due[int(each - first.value)] for each in indices]
    given = [each for each in given if not _is_equal(each, ZERO)]
    is_due = [any(_is_equal(each, other) for other in due[: len(given) + 1]) for each in given]
    if sum(is_due) < max(FEWEST_AGREEING, len(given) - FEWEST_AGREEING):
        return
    place = next((n for n, pair in enumerate(zip(given, due, strict=False)) if not _is_equal(*pair)), None)
    if place is not None and len(given) == len(shown):
        which = f"{to_plain(series.var)} = {indices[place]}"
        message = f"The term of the sum for {which} is not {to_plain(given[place])}."
        fault = shown[place].span if setting.line.own_left or not is_left_written else None
        ruling = Ruling(Verdict.WRONG, message, rule=RULE, fault=fault)
        evidence = setting.against([]) - {Evidence.OPAQUE} | {Evidence.WRITTEN_OUT}
        yield Suspicion(evidence, lambda: ruling)


def _has_dots(term: Term) -> bool:
    return isinstance(term, Add) and any(map(_is_dots, term.terms))


def _factor(term: Term, is_wanted: Callable[[Term], bool]) -> Term | None:
    """The wanted part of which `term` is a multiple."""
    if is_wanted(term):
        return term
    parts = (each for each in term.children if not isinstance(term, Add) and _is_linear_in(term, each))
    return next(filter(None, (_factor(each, is_wanted) for each in parts if isinstance(each, Term))), None)


def _is_equal(a: Term, b: Term) -> bool:
    """At a sample. Terms that have no value there are not told apart."""
    claim = as_one(Rel("=", a, b))
    return not Witness(claim).refutes(claim)

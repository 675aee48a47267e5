"""What `prove` is given, in LaTeX, in sympy or in both, as one step with one table of symbols."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from kepler_sym.kernel import conjuncts
from kepler_sym.meaning.step import Step, read_step, read_term
from kepler_sym.notation import Unreadable
from kepler_sym.terms import And, Formula, Rel, Sort, Sym, operations, symbols


def listed(items: object) -> list[object]:
    """One formula may be passed bare, and a string is not a list of letters."""
    if items is None:
        return []
    return list(items) if isinstance(items, Iterable) and not isinstance(items, str | bytes) else [items]


def read(claim: object, givens: Sequence[object], declare: Sequence[str]) -> Step:
    """Raises `Unreadable`, or `BadDeclaration`. Sympy is imported only if something is not a string."""
    # sympy turns a given such as `a > 0`, for a positive a, into True. It says nothing.
    givens = [each for each in givens if isinstance(each, str) or str(each) != "True"]
    written = [each for each in givens if isinstance(each, str)]
    computed = [each for each in (claim, *givens) if not isinstance(each, str)]
    if isinstance(claim, str) and not computed:
        step = read_step(claim, written, declare)
        if not _is_imaginary(step):
            return step
        relations = And((*step.claims, *step.givens))
        is_sure = any(each.sort in (Sort.COMPLEX, Sort.OPERATOR) for each in symbols(relations))
        is_sure |= bool(operations(relations, "ket", "adjoint", "conjugate", "Re", "Im", "arg"))
        return replace(read_step(claim, written, declare, imaginary=True), maybe_real=not is_sure)
    from kepler_sym.symbolic import SymbolicError, assumptions_of, survey, to_formula

    text = claim if isinstance(claim, str) else "0 = 0"
    _refuse_complex(computed)
    try:
        own = survey(*computed)
        # A plain Symbol says nothing of itself, so the declarations and the LaTeX say what it is.
        special = [each for each in own.values() if each != Sym(each.name)]
        plain = [name for name, each in own.items() if each == Sym(name)]
        step = read_step(text, written, declare, special)
        table = symbols(And((*step.claims, *step.givens, *step.declared)))
        if declare:
            names = [f"{name} = {name}" for name in plain if _as_read(name, ()) is not None]
            table += symbols(And(read_step(text, written + names, declare, special).givens))
        known = own | {name: found for name in plain if (found := _as_read(name, table)) in table}
        formulas = [to_formula(each, known) for each in computed]
        assumed = assumptions_of(*computed, known=known)
    except SymbolicError as error:
        raise Unreadable(str(error)) from None
    if not isinstance(claim, str):
        step = replace(step, claims=_relations(formulas.pop(0)), source=None, maybe_euler=False)
    parts = list(conjuncts(formulas))
    return replace(
        step,
        givens=(*step.givens, *(each for each in parts if isinstance(each, Rel))),
        declared=(*step.declared, *assumed, *(each for each in parts if not isinstance(each, Rel))),
    )


def _is_imaginary(step: Step) -> bool:
    """An undeclared i is, unless it is solved for or bounded."""
    unit = Sym("i")
    mentions = [each for each in (*step.claims, *step.givens) if unit in symbols(each)]
    is_real = any(
        (unit in (each.lhs, each.rhs) and len(symbols(each)) > 1) or each.op not in ("=", "~")
        for each in mentions
    )
    return step.maybe_imaginary and bool(mentions) and not is_real


def _refuse_complex(computed: Sequence[object]) -> None:
    """What sympy takes to be complex must not be read as its real namesake."""
    import sympy

    for relation in computed:
        for part in sympy.preorder_traversal(relation) if isinstance(relation, sympy.Basic) else ():
            if isinstance(part, sympy.Symbol) and part.is_complex and part.is_real is None:
                raise Unreadable(f"the symbol {part} is declared complex; write it as x + I*y")
            is_root = isinstance(part, sympy.Pow) and part.exp.is_Rational and not part.exp.is_Integer
            if is_root and part.base.is_negative:
                raise Unreadable(f"to sympy, {part} is a complex root")
            if is_root and part.exp.q % 2 and not part.base.is_nonnegative:
                raise Unreadable(
                    f"to sympy, {part} is complex if {part.base} is negative; declare that positive"
                )


def _as_read(name: str, known: Sequence[Sym]) -> Sym | None:
    """The symbol that the reader takes `name` for: it matches by spelling, so v_p is v_{p}."""
    try:
        term = read_term(name, known)
    except Unreadable:
        return None
    return term if isinstance(term, Sym) else None


def _relations(claim: Formula) -> tuple[Rel, ...]:
    parts = list(conjuncts([claim]))
    relations = tuple(each for each in parts if isinstance(each, Rel))
    if len(relations) < len(parts):
        raise Unreadable("a claim is a relation, or several joined by &; pass a condition as a given")
    return relations

"""Next lines, computed by sympy. Each is only a proposal, until the kernel has checked it.

An operation takes a term, or a formula, where it acts on each side. It leaves the condition of an
implication alone. `positive` names the terms whose sign it may rely on.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import TypeVar

import sympy

from kepler_sym import terms as t
from kepler_sym.symbolic import arrange
from kepler_sym.symbolic.from_sympy import to_term
from kepler_sym.symbolic.into_sympy import to_algebra, to_sympy
from kepler_sym.symbolic.objects import Expr, Held, SymbolicError, cross, dot, is_vector, own_term

Tree = TypeVar("Tree", t.Term, t.Formula)
Positive = Collection[t.Term]


def _like(original: t.Term, result: t.Term) -> t.Term:
    """sympy has one zero for scalars and vectors."""
    return t.ZERO_VECTOR if result == t.ZERO and t.is_vector(original) else result


def _each_side(tree: Tree, change: Callable[[t.Term], t.Term]) -> Tree:
    if isinstance(tree, t.Term):
        changed = change(tree)
        return _like(tree, changed)  # type: ignore[return-value]
    if isinstance(tree, t.Implies):
        return replace(tree, consequence=_each_side(tree.consequence, change))
    return tree if isinstance(tree, t.During) else t.rebuild(tree, lambda part: _each_side(part, change))


def _computed(tree: Tree, compute: Callable[[Expr], Expr], positive: Positive = ()) -> Tree:
    return _each_side(tree, lambda side: to_term(compute(to_algebra(side, positive))))


def _aligned(expr: Expr) -> Expr:
    """Where both a × b and b × a occur, write one by the other so that they can cancel."""
    products = sorted(expr.atoms(dot, cross), key=sympy.default_sort_key)
    products.sort(key=lambda product: isinstance(own_term(product.args[0]), t.Deriv))
    turned = {}
    for i, product in enumerate(products):
        if (reverse := product.func(*reversed(product.args))) in products[:i]:
            turned[product] = reverse if isinstance(product, dot) else -reverse
    return expr.xreplace(turned)


def _expanded(expr: Expr) -> Expr:
    """Multiply out, but leave each denominator and radicand as it was written."""
    closed = {
        power: sympy.Dummy() ** -power.exp.p if power.exp.is_Integer else sympy.Dummy()
        for power in expr.atoms(sympy.Pow)
        if power.base.is_Add and (power.exp.is_negative or not power.exp.is_Integer)
    }
    back = {
        hidden.as_base_exp()[0]: 1 / power.base if power.exp.is_Integer else power
        for power, hidden in closed.items()
    }
    return _aligned(sympy.expand(expr.xreplace(closed), power_exp=False, power_base=False).xreplace(back))


def _vectors_expanded(expr: Expr) -> Expr:
    return _aligned(expr.replace(lambda part: isinstance(part, dot | cross), sympy.expand_mul))


def tidy(tree: Tree, positive: Positive = ()) -> Tree:
    """Gather like terms and like factors, and put them in the customary order."""
    return _computed(tree, _aligned, positive)


def expand(tree: Tree, positive: Positive = (), trig: bool = False) -> Tree:
    """Multiply out brackets, in dot and cross products too; with `trig`, also sums of angles."""
    return _computed(tree, lambda expr: _expanded(sympy.expand_trig(expr) if trig else expr), positive)


def factor(tree: Tree, positive: Positive = ()) -> Tree:
    return _computed(tree, lambda expr: sympy.factor(_vectors_expanded(expr)), positive)


def cancel(tree: Tree, positive: Positive = ()) -> Tree:
    """One fraction in lowest terms, with what all its terms share taken out."""
    return _computed(tree, lambda expr: _reduced(_vectors_expanded(expr)), positive)


def series(term: t.Term, small: t.Sym, order: int, positive: Positive = ()) -> t.Term:
    """The Taylor polynomial, with the lowest power first."""
    expr, variable = to_algebra(term, positive), to_algebra(small, positive)
    try:
        polynomial = sympy.series(expr, variable, 0, order + 1).removeO()
    except (NotImplementedError, ValueError, sympy.PoleError):
        raise SymbolicError(f"{expr} has no power series in {variable}") from None
    parts = sorted(sympy.Add.make_args(polynomial), key=lambda each: each.as_coeff_exponent(variable)[1])
    return t.Add(tuple(map(to_term, parts))) if parts[1:] else to_term(polynomial)


def _reduced(expr: Expr) -> Expr:
    forms = sympy.factor_terms(sympy.cancel(expr)), sympy.factor(expr)
    return min(forms, key=sympy.count_ops)


def collect(tree: Tree, *by: t.Term) -> Tree:
    """Gather the coefficient of each of `by`, or else of each vector."""

    def gathered(expr: Expr) -> Expr:
        expr = _expanded(expr)
        factors = {each for part in sympy.Add.make_args(expr) for each in sympy.Mul.make_args(part)}
        vectors = sorted(filter(is_vector, factors), key=sympy.default_sort_key)
        return sympy.collect(expr, [to_algebra(each) for each in by] or vectors)

    return _computed(tree, gathered)


def substitute(tree: Tree, old: t.Term, new: t.Term, positive: Positive = ()) -> Tree:
    """`new` in place of `old`. Inside derivatives, a varying `old` is replaced only as a last resort."""
    pattern, value = to_algebra(old, positive), to_algebra(new, positive)

    def outside(side: t.Term) -> t.Term:
        swapped = side if t.variables(old) else t.swap(side, {old: new})
        if swapped != side:
            return tidy(swapped, positive)
        before = to_algebra(side, positive)
        after = before.subs(pattern, value)
        if isinstance(pattern, dot | cross):
            sign = 1 if isinstance(pattern, dot) else -1
            after = after.xreplace({pattern.func(*reversed(pattern.args)): sign * value})
        return side if after == before else to_term(after)

    def inside(term: t.Term) -> t.Term:
        match term, old:
            case _ if term == old:
                return new
            case t.Deriv(arg, var, order), t.Deriv() if (arg, var) == (
                old.arg,
                old.var,
            ) and order > old.order:
                return arrange.derivative(new, var, order - old.order)
            case t.Deriv(arg), _:
                return replace(term, arg=inside(arg))
            case t.At() | t.Integral(), _:
                return term
        return t.rebuild(term, inside)

    changed = _each_side(tree, outside)
    return _each_side(tree, inside) if changed == tree else changed


def solve_for(relation: t.Rel, unknown: t.Term, positive: Positive = ()) -> list[t.Term]:
    """Each value of `unknown` that may satisfy the equation, those without a leading minus first."""
    sought, stand_in = to_algebra(unknown, positive), sympy.Dummy()
    difference = to_algebra(relation.lhs, positive) - to_algebra(relation.rhs, positive)
    if not (equation := difference.subs(sought, stand_in)).has(stand_in):
        equation = _vectors_expanded(difference).subs(sought, stand_in)
    if not equation.has(stand_in):
        raise SymbolicError(f"{to_sympy(unknown, plain=True)} does not occur in the equation")
    try:
        roots = sympy.solve(equation, stand_in, simplify=False, check=False, cubics=False, quartics=False)
    except NotImplementedError:
        roots = []
    found = [
        to_term(min(root, _reduced(root), key=sympy.count_ops)) for root in roots if not root.has(sympy.I)
    ]
    if not found:
        raise SymbolicError(f"sympy cannot solve for {to_sympy(unknown, plain=True)}; state the line instead")
    return sorted((_like(unknown, root) for root in found), key=lambda root: isinstance(root, t.Neg))


def differentiate(tree: Tree, by: t.Sym = t.TIME) -> Tree:
    """The derivative, worked out by the product and chain rules."""
    return _computed(work_out(tree), lambda expr: _derivative(expr, by))


def work_out(tree: Tree) -> Tree:
    """Carry out each derivative of a compound expression that was left as it stood."""

    def worked(term: t.Term) -> t.Term:
        term = t.rebuild(term, worked)
        if not isinstance(term, t.Deriv) or isinstance(term.arg, t.Sym) or term.partial:
            return term
        expr = to_algebra(term.arg)
        for _ in range(term.order):
            expr = _derivative(expr, term.var)
        return _like(term, to_term(expr))

    return _each_side(tree, lambda side: side if (done := worked(side)) == side else tidy(done))


def _varying_atoms(expr: Expr, by: t.Sym) -> list[Held]:
    moving = (atom for atom in expr.atoms(Held) if set(t.variables(atom.term)) & set(t.variables(by)))
    return sorted(moving, key=lambda atom: repr(atom.term))


def _derivative(expr: Expr, by: t.Sym) -> Expr:
    clock = sympy.Dummy(real=True)
    paths = {
        atom: sympy.Function(f"x{i}", real=True)(clock) for i, atom in enumerate(_varying_atoms(expr, by))
    }
    rates = {path.diff(clock): _rate(atom.term, by) for atom, path in paths.items()}
    worked = expr.xreplace(paths).diff(clock).xreplace(rates | {path: atom for atom, path in paths.items()})
    return _aligned(worked.replace(sympy.sign, lambda arg: arg / abs(arg)))


def _rate(term: t.Term, by: t.Sym) -> Expr:
    """The derivative of something that sympy holds as a symbol."""
    match term:
        case _ if term == by:
            return sympy.S.One
        case t.Sym(of=(inner,)) | t.Deriv(t.Sym(of=(inner,))) if (
            inner.of and inner != by and term not in by.of
        ):
            if isinstance(term, t.Sym) or term.var == inner:
                return Held(arrange.derivative(term, inner)) * _rate(inner, by)
        case t.Integral(body, var, None) if var == by:
            return to_algebra(body)
    return Held(arrange.derivative(term, by))


def antiderivative(tree: Tree, over: t.Sym = t.TIME, positive: Positive = ()) -> Tree:
    """An antiderivative, with no constant added."""
    clock = sympy.Dummy(real=True)

    def integrated(expr: Expr) -> Expr:
        functions: dict[t.Term, Expr] = {over: clock}
        paths = {}
        for atom in _varying_atoms(expr, over):
            term = atom.term
            base, order = (
                (term.arg, term.order) if isinstance(term, t.Deriv) and term.var == over else (term, 0)
            )
            path: Expr = functions.setdefault(base, sympy.Function(f"x{len(functions)}")(clock))
            paths[atom] = path.diff(clock, order)
        found = sympy.integrate(expr.xreplace(paths), clock, conds="none")
        if found.has(sympy.Integral, sympy.Piecewise):
            raise SymbolicError("sympy finds no antiderivative; state the line instead")
        bases = {path: base for base, path in functions.items()}
        back = {path: to_algebra(base, positive) for path, base in bases.items()}
        for rate in found.atoms(sympy.Derivative):
            back[rate] = Held(arrange.derivative(bases[rate.expr], over, int(rate.derivative_count)))
        return found.xreplace(back)

    return _computed(tree, integrated, positive)

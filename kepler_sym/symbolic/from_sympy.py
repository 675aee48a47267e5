"""sympy expressions and relations to terms."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from types import MappingProxyType

import sympy
from sympy.core.function import AppliedUndef

from kepler_sym import terms as t
from kepler_sym.symbolic import arrange, objects
from kepler_sym.symbolic.names import latex_name
from kepler_sym.symbolic.objects import Expr, SymbolicError, own_term

Known = Mapping[str, t.Sym]
"""Symbols by their LaTeX names."""

_NOTHING: Known = MappingProxyType({})
_CONSTANTS = {sympy.pi: t.PI, sympy.E: t.EULER, sympy.I: t.IMAGINARY, sympy.oo: t.INFINITY}
_COMPARISONS: dict[str, t.Comparison] = {"==": "=", "!=": "!=", "<": "<", "<=": "<=", ">": ">", ">=": ">="}
_SIGNS: dict[str, t.Comparison] = {
    "zero": "=",
    "positive": ">",
    "negative": "<",
    "nonnegative": ">=",
    "nonpositive": "<=",
    "nonzero": "!=",
}


def to_term(expr: Expr, known: Known = _NOTHING) -> t.Term:
    """The term for a sympy expression or a Python number. Plain symbols are looked up in `known`."""
    if isinstance(expr, t.Term):
        return expr
    expr = _checked(expr)
    return _Converter(survey(expr, known=known)).term(expr)


def to_formula(statement: Expr, known: Known = _NOTHING) -> t.Formula:
    """The formula for a sympy relation, or a Boolean combination of relations."""
    if isinstance(statement, t.Formula):
        return statement
    statement = _checked(statement)
    return _Converter(survey(statement, known=known)).formula(statement)


def assumptions_of(*exprs: Expr, known: Known = _NOTHING) -> tuple[t.Formula, ...]:
    """The signs that symbols were declared with, as formulas: sympy has already relied on them."""
    converter = _Converter(survey(*exprs, known=known))
    found: list[t.Formula] = []
    for atom in _atoms(exprs):
        sign = next((op for fact, op in _SIGNS.items() if getattr(atom, f"is_{fact}")), None)
        if sign or atom.is_zero is False:
            found.append(t.Rel(sign or "!=", converter.symbol(atom), t.ZERO))
    return tuple(dict.fromkeys(found))


def dimensions_of(expr: Expr) -> list[tuple[t.Sym, str]]:
    """The symbols in `expr` that were made with a dimension, each with that."""
    return [
        (term if isinstance(term := own_term(atom), t.Sym) else t.Sym(latex_name(atom.name)), dimension)
        for atom in _atoms((expr,))
        if (dimension := objects.dimension_of(atom)) is not None
    ]


def survey(*exprs: Expr, known: Known = _NOTHING) -> dict[str, t.Sym]:
    """`known`, and what each other plain symbol and function in `exprs` is.

    A plain symbol is a constant, unless it is `t` or something is differentiated or integrated by it.
    """
    atoms = [atom for atom in _atoms(exprs) if own_term(atom) is None]
    calculus = [
        part for expr in exprs if _is_sympy(expr) for part in expr.atoms(sympy.Derivative, sympy.Integral)
    ]
    moving = {variable for part in calculus for variable in part.variables}
    table, spelled = dict(known), dict[str, Expr]()
    for atom in atoms:
        _check_real(atom)
        spelling = objects.without_dimension(atom) if atom.is_Symbol else atom.func
        if spelled.setdefault(name := latex_name(atom.name), spelling) != spelling:
            raise SymbolicError(f"two different symbols would both be written {name}; rename one")
        if atom.is_Symbol:
            is_variable = name == "t" or atom in moving
            sort = t.Sort.INTEGER if atom.is_integer else t.Sort.REAL
            table.setdefault(name, t.Sym(name, sort, variable=is_variable))

    def argument(expr: Expr) -> t.Sym | None:
        is_named = isinstance(expr, sympy.Symbol | AppliedUndef) and not isinstance(expr, sympy.Dummy)
        found = (own_term(expr) or table.get(latex_name(expr.name))) if is_named else None
        is_itself = isinstance(found, t.Sym) and all(map(argument, expr.args))
        return found if isinstance(found, t.Sym) and is_itself and t.variables(found) else None

    # Inner functions first, and r(t) before r(0), which says nothing of what r is a function of.
    functions = sorted((atom for atom in atoms if not atom.is_Symbol), key=lambda f: f.count(AppliedUndef))
    for settled in (True, False):
        for function in functions:
            name, of = latex_name(function.name), [argument(each) for each in function.args]
            if not settled or (all(of) and len(set(of)) == len(of)):
                places = (each if settled and each else _placeholder(i) for i, each in enumerate(of))
                table.setdefault(name, t.Sym(name, of=tuple(places)))
    return table


def _placeholder(position: int) -> t.Sym:
    return t.Sym(rf"\xi_{{{position + 1}}}", variable=True)


def _is_sympy(expr: Expr) -> bool:
    return isinstance(expr, sympy.Basic | sympy.MatrixBase)


def _atoms(exprs: tuple[Expr, ...]) -> list[Expr]:
    found = {a for expr in exprs if _is_sympy(expr) for a in expr.atoms(sympy.Symbol, AppliedUndef)}
    named = (atom for atom in found if not isinstance(atom, sympy.Dummy))
    return sorted(named, key=lambda atom: (atom.name, () if atom.is_Symbol else atom.sort_key()))


def _check_real(atom: Expr) -> None:
    if atom.is_real is False or not atom.is_commutative:
        raise SymbolicError(f"{atom} is not a real number")
    if atom.is_integer and not atom.is_Symbol:
        raise SymbolicError(f"{atom} cannot both vary smoothly and be an integer")
    for fact in ("even", "odd", "prime", "composite", "irrational", "noninteger", "rational", "algebraic"):
        is_implied = atom.is_zero or (atom.is_integer and fact in ("rational", "algebraic"))
        if getattr(atom, f"is_{fact}") and not is_implied:
            raise SymbolicError(f"{atom} is declared {fact}, which cannot be stated as a relation")


def _checked(expr: Expr) -> Expr:
    if isinstance(expr, bool | int | float | Fraction):
        return sympy.sympify(expr, strict=True)
    if not _is_sympy(expr):
        raise SymbolicError(f"expected a sympy expression, not the {type(expr).__name__} {expr!r}")
    return expr


def _decimal(number: Expr) -> t.Term:
    """A float means the shortest decimal that denotes it, and is refused if that is a rounded fraction."""
    written = Decimal(repr(float(number)) if number._prec <= 53 else str(number))
    if not written.is_finite():
        raise SymbolicError(f"{number} is too large for a decimal")
    meant = Fraction(written).limit_denominator(1000)
    # Past a thousand, a float has too few places left to tell a fraction from chance.
    if abs(meant) < 1000 and meant != Fraction(written) and float(meant) == float(written):
        raise SymbolicError(f"{written} is only close to {meant}; write Rational{meant.as_integer_ratio()}")
    size = written.copy_abs()
    mantissa, _, exponent = f"{size:e}".partition("e")
    text = f"{size:f}" if -4 <= int(exponent) < 6 else rf"{float(mantissa):.15g}\times10^{{{int(exponent)}}}"
    term = t.Num(Fraction(size), text)
    return t.Neg(term) if written < 0 else term


def _is_difference(expr: Expr) -> bool:
    return expr.is_Add and len({term.as_coeff_Mul()[0] < 0 for term in expr.args}) == 2


def _merge_roots(factors: list[Expr]) -> list[Expr]:
    """Undo sympy's splitting of √(GM/r) into a root for each positive symbol."""
    roots = [each for each in factors if each.is_Pow and each.exp.is_Rational and each.exp.q == 2]
    if len(roots) < 2 or sum(not root.base.is_positive for root in roots) > 1:
        return factors
    inside = [part for root in roots for part in sympy.Mul.make_args(root.base ** (2 * root.exp))]
    sign = -1 if all(root.exp < 0 for root in roots) else 1
    radicand = sympy.Mul(*(part**sign for part in inside), evaluate=False)
    return [
        *(each for each in factors if each not in roots),
        sympy.Pow(radicand, sign * sympy.S.Half, evaluate=False),
    ]


class _Converter:
    def __init__(self, known: Known) -> None:
        self.known = known
        self.bound: dict[Expr, t.Sym] = {}

    def formula(self, statement: Expr) -> t.Formula:
        match statement:
            case sympy.Rel():
                return self.relation(statement)
            case sympy.And() | sympy.Or():
                return (t.And if isinstance(statement, sympy.And) else t.Or)(
                    tuple(map(self.formula, statement.args))
                )
            case sympy.Not():
                return t.Not(self.formula(statement.args[0]))
            case sympy.Implies():
                return t.Implies(*map(self.formula, statement.args))
            case objects.iff() | sympy.Equivalent():
                parts = list(map(self.formula, statement.args))
                links = tuple(map(t.Iff, parts, parts[1:]))
                return links[0] if len(links) == 1 else t.And(links)
            case objects.defined():
                return t.Defined(self.term(statement.args[0]))
            case objects.during():
                return t.During(self.variable(statement.args[0]), self.term(statement.args[1]))
        if statement in (sympy.true, sympy.false):
            raise SymbolicError(
                f"the relation was already evaluated to {statement}; "
                "write equal(a, b) for a == b, and an inequality in LaTeX or as Gt(a, b, evaluate=False)"
            )
        raise SymbolicError(f"{statement} is not a relation")

    def relation(self, relation: Expr) -> t.Rel:
        op, lhs, rhs = _COMPARISONS[relation.rel_op], self.term(relation.lhs), self.term(relation.rhs)
        if t.is_vector(lhs) or t.is_vector(rhs):
            if op not in ("=", "!="):
                raise SymbolicError(f"vectors have no order, in {relation}")
            lhs, rhs = self.vector(relation.lhs, relation), self.vector(relation.rhs, relation)
        return t.Rel(op, lhs, rhs)

    def vector(self, expr: Expr, whole: Expr) -> t.Term:
        term = self.term(expr)
        if term != t.ZERO and not t.is_vector(term):
            raise SymbolicError(f"{expr} is a scalar where a vector is needed, in {whole}")
        return t.ZERO_VECTOR if term == t.ZERO else term

    def scalar(self, expr: Expr, whole: Expr) -> t.Term:
        if t.is_vector(term := self.term(expr)):
            raise SymbolicError(f"{expr} is a vector where a scalar is needed, in {whole}")
        return term

    def symbol(self, atom: Expr) -> t.Term:
        if not isinstance(atom, sympy.Dummy):
            return own_term(atom) or self.known[latex_name(atom.name)]
        if atom not in self.bound:
            raise SymbolicError(f"the dummy symbol {atom} has no name to be printed by")
        return self.bound[atom]

    def variable(self, expr: Expr) -> t.Sym:
        term = self.term(expr)
        if not isinstance(term, t.Sym) or term.vector:
            raise SymbolicError(f"{expr} cannot serve as a variable")
        return term

    def term(self, expr: Expr) -> t.Term:
        if isinstance(expr, sympy.MatrixBase | objects.column):
            entries = expr.args if isinstance(expr, objects.column) else list(expr)
            if len(entries) != 3:
                raise SymbolicError(f"only 3-vectors are understood, not the matrix {expr}")
            x, y, z = (self.scalar(entry, expr) for entry in entries)
            return t.Vec((x, y, z))
        match expr:
            case sympy.Symbol():
                return self.symbol(expr)
            case sympy.Rational():
                return arrange.fraction(Fraction(expr.p, expr.q), [], [])
            case sympy.Float():
                return _decimal(expr)
            case sympy.Add():
                return self.total(expr)
            case sympy.Mul() | sympy.Pow():
                return self.product(expr)
            case AppliedUndef():
                return self.application(expr)
            case objects.dot() | objects.cross():
                left, right = (self.vector(side, expr) for side in expr.args)
                return (t.Dot if isinstance(expr, objects.dot) else t.Cross)(left, right)
            case objects.norm() | sympy.Abs():
                return t.Abs(self.term(expr.args[0]))
            case objects.differential():
                return t.Differential(self.term(expr.args[0]))
            case sympy.Derivative():
                return self.derivative(expr)
            case sympy.Subs():
                return self.value_at(expr)
            case sympy.Integral():
                return self.integral(expr)
            case sympy.Sum() | sympy.Product():
                term = self.term(expr.function)
                for index, *ends in expr.limits:
                    var, (lower, upper) = self.variable(index), map(self.term, ends)
                    whole = replace(var, sort=t.Sort.INTEGER)
                    term = t.Sum(
                        t.swap(term, {var: whole}), whole, (lower, upper), isinstance(expr, sympy.Product)
                    )
                return term
            case sympy.Limit():
                body, letter, place, side = expr.args
                sign = {"+": 1, "-": -1}.get(str(side), 0) if place.is_finite is not False else 0
                return t.Limit(self.term(body), self.variable(letter), self.term(place), sign)
            case sympy.UnevaluatedExpr():
                return self.term(expr.args[0])
            case sympy.Function():
                return self.call(expr)
        if expr == -sympy.oo:
            return t.Neg(t.INFINITY)
        if expr in _CONSTANTS:
            return _CONSTANTS[expr]
        raise SymbolicError(f"{expr} is not a quantity that can be checked (it is a {type(expr).__name__})")

    def call(self, expr: Expr) -> t.Term:
        name = type(expr).__name__
        name = {"log": "ln", "gamma": "Gamma"}.get(name) or (
            "arc" + name[1:] if name.startswith("a") else name
        )
        if name not in t.FUNCTIONS or type(expr) is not getattr(sympy, type(expr).__name__, None):
            raise SymbolicError(f"the function {type(expr).__name__} is not understood, in {expr}")
        arg, *base = (self.scalar(each, expr) for each in expr.args)
        if name in ("cos", "cosh") and self.is_backward(expr):
            arg = self.term(-expr.args[0])
        if name == "arccot":
            # sympy's is odd, where ours has the range (0, π).
            return t.Call("arctan", t.Div(t.ONE, arg))
        return t.Call("log", arg, base[0]) if base else t.Call(name, arg)

    def is_backward(self, call: Expr) -> bool:
        """Whether sympy has turned an argument such as θ − θ₀ into θ₀ − θ."""
        parts = [self.term(part) for part in sympy.Add.make_args(call.args[0])]
        return len(parts) == 2 and all(isinstance(part, t.Neg) == bool(t.variables(part)) for part in parts)

    def total(self, expr: Expr) -> t.Term:
        # sympy has turned (a + b)/2 into a/2 + b/2.
        content, whole = expr.primitive()
        if content.is_Rational and content.q > 1 and all((a.is_Symbol or (-a).is_Symbol) for a in whole.args):
            return t.Div(arrange.fraction(Fraction(content.p), [self.total(whole)], []), t.number(content.q))
        parts = [self.product(part, in_sum=True) if part.is_Mul else self.term(part) for part in expr.args]
        if len(set(map(t.is_vector, parts))) > 1:
            raise SymbolicError(f"a scalar is added to a vector, in {expr}")
        return arrange.total(parts)

    def product(self, expr: Expr, in_sum: bool = False) -> t.Term:
        coefficient, powers = Fraction(1), []
        for factor in _merge_roots(list(sympy.Mul.make_args(expr))):
            if factor.is_Rational:
                coefficient *= Fraction(factor.p, factor.q)
            elif factor.is_Float and factor < 0:
                coefficient *= -1
                powers.append((-factor, sympy.S.One))
            else:
                powers.append(factor.args if factor.is_Pow else (factor, sympy.S.One))
        for i, (base, exponent) in enumerate(powers):
            if isinstance(base, sympy.sin | sympy.tan) and exponent.is_Integer and self.is_backward(base):
                coefficient *= -1 if exponent.is_odd else 1
                powers[i] = (base.func(-base.args[0], evaluate=False), exponent)
            # −a(e − 1) is a(1 − e).
            if coefficient < 0 and not in_sum and exponent in (1, -1) and _is_difference(base):
                coefficient, powers[i] = -coefficient, (-base, exponent)
        above, below = [], []
        for base, exponent in powers:
            if exponent.is_Rational and exponent < 0:
                below.append(self.power(base, -exponent))
            else:
                above.append(self.power(base, exponent))
        if sum(map(t.is_vector, above)) > 1 or any(map(t.is_vector, below)):
            raise SymbolicError(f"vectors multiply only by dot or cross, and do not divide, in {expr}")
        return arrange.fraction(coefficient, above, below)

    def power(self, base: Expr, exponent: Expr) -> t.Term:
        term = self.term(base)
        if exponent == 1:
            return term
        if t.is_vector(term) and not (exponent.is_Integer and exponent.is_even):
            raise SymbolicError(f"the vector {base} has no power {exponent}; use its norm")
        if exponent == sympy.S.Half:
            return t.Root(term)
        return t.Pow(term, self.scalar(exponent, base**exponent))

    def application(self, expr: Expr) -> t.Term:
        symbol = self.symbol(expr)
        if not isinstance(symbol, t.Sym) or len(symbol.of) != len(expr.args):
            raise SymbolicError(f"{expr.name} is not a function of {len(expr.args)} arguments, in {expr}")
        return _at(symbol, symbol.of, tuple(self.scalar(each, expr) for each in expr.args))

    def derivative(self, expr: Expr) -> t.Term:
        term = self.term(expr.expr)
        for by, order in expr.variable_count:
            if not order.is_Integer:
                raise SymbolicError(f"the order of a derivative must be a number, in {expr}")
            place = self.term(by)
            # sympy writes ṙ(t₀) as the derivative of r(t₀) by t₀.
            if isinstance(term, t.At) and term.values == (place,):
                term = replace(term, arg=arrange.derivative(term.arg, term.variables[0], int(order)))
            elif t.variables(place):
                term = arrange.derivative(term, self.variable(by), int(order))
            else:
                raise SymbolicError(f"{by} is a constant, so nothing has a derivative by it, in {expr}")
        return term

    def value_at(self, expr: Expr) -> t.Term:
        body, variables, values = expr.args
        for function in sorted(body.atoms(AppliedUndef), key=sympy.default_sort_key):
            if isinstance(symbol := self.symbol(function), t.Sym):
                pairs = zip(function.args, symbol.of, strict=False)
                self.bound |= {place: own for place, own in pairs if isinstance(place, sympy.Dummy)}
        places = tuple(self.scalar(value, expr) for value in values)
        return _at(self.term(body), tuple(map(self.variable, variables)), places)

    def integral(self, expr: Expr) -> t.Term:
        term = self.term(expr.function)
        for over, *limits in expr.limits:
            if len(limits) == 1:
                raise SymbolicError(f"an integral takes two limits, or none, in {expr}")
            ends = (self.scalar(limits[0], expr), self.scalar(limits[1], expr)) if limits else None
            term = t.Integral(term, self.variable(over), ends)
        return term


def _at(term: t.Term, variables: tuple[t.Sym, ...], values: tuple[t.Term, ...]) -> t.Term:
    if values == variables:
        return term
    match values:
        case (t.At(inner, outer, instants),) if variables == (inner,):
            return t.At(term, outer, instants)  # u(θ(t₀)) is u at t₀
    return t.At(term, variables, values)

"""The tables of a certificate: all that the kernel's lowering found by factoring and cancelling."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from math import lcm
from typing import Any

from flint import fmpq

from kepler_sym import kernel
from kepler_sym.kernel import (
    NULL,
    Atom,
    ByPoly,
    Constraint,
    Fact,
    Jet,
    Length,
    Poly,
    Product,
    Theorem,
    Value,
    content,
    difference,
    expand,
    factors,
    is_integer,
    monic,
    primes,
    unknowns,
    whole,
)
from kepler_sym.proofs.branches import Citation, Refutation
from kepler_sym.proofs.refuting import problem_of, refutation
from kepler_sym.terms import (
    Call,
    Const,
    Defined,
    During,
    Formula,
    Implies,
    Integral,
    Limit,
    Neg,
    Node,
    Opaque,
    Pow,
    Rel,
    Root,
    Term,
)

_SIGNS = (kernel.NEGATIVE, "-"), (NULL, "0"), (kernel.POSITIVE, "+")
_FRACTIONS = 4, 6, 12
"""The format knows the cosine of π over each."""


class _Unwritable(Exception):
    """The step needs an identity that the format lacks."""


@dataclass(frozen=True)
class _Index:
    """The place of an atom in the problem, or of a polynomial in its list. The file's index comes last."""

    place: int
    is_atom: bool = False


def certificate(theorem: Theorem, index: Callable[[Node], int]) -> dict[str, Any] | None:
    """`index` gives a term its place in the file."""
    try:
        return _Tables(theorem).written(index)
    except _Unwritable:
        return None


def unfolding(name: Term, definitions: Mapping[Term, Term], givens: Sequence[Formula]) -> list[int]:
    """The given, the side and the component at which `name` is defined."""
    return next(
        [place, side, component]
        for place, given in enumerate(givens)
        if isinstance(given, Rel) and given.op == "=" and len(expand(given.lhs)) == len(expand(given.rhs))
        for side, (a, b) in enumerate([(given.lhs, given.rhs), (given.rhs, given.lhs)])
        for component, pair in enumerate(zip(expand(a), expand(b), strict=True))
        if pair == (name, definitions[name])
    )


class _Tables:
    """It goes where a checker will, from the formulas that are cited, and lists what will be asked for."""

    def __init__(self, theorem: Theorem) -> None:
        self.theorem, self.problem = theorem, problem_of(theorem)
        self.lowering = self.problem.lowering
        self.goal, self.givens = kernel.suppose(
            theorem.statement, [each.statement for each in theorem.premises]
        )
        if theorem.rule == "taylor":
            assert isinstance(theorem.statement, Implies)
            self.givens = list(theorem.statement.condition.children)  # type: ignore[arg-type]
        self.atoms: dict[int, list[Any]] = {}
        self.polynomials: list[Any] = []
        self.quotients: dict[tuple[str, _Index, _Index], int] = {}
        self.unfolded: list[Term] = []
        self.splits: dict[tuple[str, int, int], list[Any]] = {}
        self._listed = ByPoly[_Index]()
        self._visited: set[Node] = set()

    def written(self, index: Callable[[Node], int]) -> dict[str, Any]:
        refuted = self._refutation(refutation(self.theorem))
        order = {place: number for number, place in enumerate(sorted(self.atoms))}

        def plain(value: Any) -> Any:
            if isinstance(value, _Index):
                return order[value.place] if value.is_atom else len(order) + value.place
            if isinstance(value, list | tuple):
                return [*map(plain, value)]
            return index(value) if isinstance(value, Node) else value

        return {
            "atoms": plain([self.atoms[place] for place in order]),
            "polynomials": plain(self.polynomials),
            "quotients": plain([*self.quotients]),
            "unfoldings": [unfolding(each, self.lowering.definitions, self.givens) for each in self.unfolded],
            "splits": plain([*self.splits.values()]),
            "refutation": plain(refuted),
        }

    # The refutation.

    def _refutation(self, proof: Refutation) -> list[Any]:
        found: list[Any] = []
        for claim in proof.claims:
            assert claim.proof
            signs = "".join(text for sign, text in _SIGNS if claim.fact.signs & sign)
            found.append(["show", self._polynomial(claim.fact.poly)[1], signs, self._refutation(claim.proof)])
        reason = proof.end.reason
        if isinstance(reason, Citation):
            return [*found, self._citation(reason)]
        return [*found, ["z3"] if reason is None else self._sum(reason)]

    def _sum(self, products: Sequence[Product]) -> list[Any]:
        rows = []
        for product in products:
            weight, row = fmpq(1), []
            for poly, power in product:
                size, listed = (
                    (poly.leading_coefficient(), None) if poly.is_constant() else self._polynomial(poly)
                )
                weight *= size**power
                row += [listed, power] if listed else []
            rows.append((weight, row))
        scale = lcm(*(int(weight.q) for weight, _ in rows))
        return ["sum", *([int((weight * scale).p), *row] for weight, row in rows)]

    def _citation(self, citation: Citation) -> list[Any]:
        if citation.kind == "premise":
            self._formula(self.givens[citation.place])
            return ["given", citation.place]
        if citation.kind == "relation":
            return self._relation(self.problem.relations[citation.place])
        self._series() if self.theorem.rule == "taylor" else self._formula(self.goal)
        return ["goal"]

    def _relation(self, fact: Fact) -> list[Any]:
        for name, equality in self.lowering.equalities.items():
            if equality is fact:
                self._term(name)
                self._folded(name)
                self._quotient(self.lowering.folded(name) + self.lowering.lower(name).scaled(-1))
                return ["unfolding", self.unfolded.index(name)]
        parts = _constraints(fact)
        place = max(index for each in parts for index in unknowns(each.poly))
        atom, listed = self.lowering.atoms[place], self._atom(place)
        if (atom.kind == "cos" and not self._is_algebraic(atom)) or (
            atom.kind == "Gamma" and parts[-1].signs == NULL
        ):
            raise _Unwritable
        if atom.kind == "root" and atom.arg and atom.degree % 2 == 0:
            self.atoms[place][-1] = self._squares(atom.arg)
        return ["atom", listed]

    def _squares(self, radicand: Value) -> list[Any] | None:
        lengths = (each for each in list(self.lowering.values) if isinstance(each, Length))
        candidates = [[*map(self.lowering.lower, each.parts)] for each in lengths]
        candidates += [[each.arg] for each in self.lowering.atoms if each.kind == "ln" and each.arg]
        for parts in candidates:
            ratio = reduce(Value.__add__, (each**2 for each in parts)) * radicand**-1
            if ratio.top.is_constant() and ratio.bottom.is_one() and ratio.top.leading_coefficient() > 0:
                return [str(ratio.top.leading_coefficient()), [*map(self._quotient, parts)]]
        return None

    # Formulas and terms.

    def _formula(self, formula: Node) -> None:
        match formula:
            case Rel(op, lhs, rhs):
                gaps = [*map(self._term, difference(lhs, rhs))]
                for each in [
                    *gaps,
                    *([reduce(Value.__add__, (g**2 for g in gaps))] if gaps[1:] and op != "=" else []),
                ]:
                    self._quotient(each)
            case Defined(term):
                for core in expand(term):
                    self._term(core)
            case During():
                self._term(kernel.inside(formula))
            case _:
                for part in formula.children:
                    self._formula(part)

    def _series(self) -> None:
        assert isinstance(self.goal, Rel)
        assert isinstance(self.goal.lhs, Limit)
        expansion = kernel.Expansion(self.lowering, self.theorem.arguments["depth"])
        series = kernel.expanded(self.goal.lhs, expansion, self.theorem.arguments["degree"])
        for each in list(self.lowering.values):
            self._term(each)
        gap = self._term(kernel.scalar(Neg(self.goal.rhs)))
        for value in (each for n in range(series.valuation, 0) for each in series.at(n)):
            self._quotient(value)
        self._quotient(reduce(Value.__add__, series.at(0), gap))

    def _term(self, term: Term) -> Value:
        value = self.lowering.lower(term)
        if term not in self._visited and term not in self.lowering.bound:
            self._visited.add(term)
            if term in self.lowering.definitions:
                self.unfolded.append(term)
                self._named(self.lowering.definitions[term])
            else:
                self._folded(term)
        return value

    def _named(self, term: Term) -> Value:
        self._quotient(value := self._term(term))
        return value

    def _folded(self, term: Term) -> None:
        match term:
            case Const() | Jet() | Integral():
                self._arguments(term)
                value = self.lowering.folded(term)
                for poly in (
                    value.top,
                    *(self.lowering.guards[each.number].poly for each in sorted(value.guards)),
                ):
                    for place in unknowns(poly):
                        self._atom(place)
            case Pow(base):
                self._named(base) if whole(term) < 0 else self._term(base)
            case Root(arg, degree):
                self._root(self._named(arg), degree)
            case Length(parts):
                self._root(reduce(Value.__add__, (self._term(each) ** 2 for each in parts)), 2)
            case Call(name, arg):
                self._call(name, self._named(arg), self.lowering.folded(term))
            case _:
                for each in term.children:
                    assert isinstance(each, Term)
                    self._term(each)

    def _arguments(self, term: Term) -> None:
        """Those that make the key of an atom."""
        inner = list(term.args) if isinstance(term, Jet) else []
        if isinstance(term, Integral) and term.limits:
            inner = [term.body, *(each for each in term.limits if not isinstance(each, Const | Neg))]
        for each in inner:
            self._named(each)

    # Splits.

    def _split(self, function: str, x: Value, parts: Sequence[tuple[Any, Value]], *rest: Any) -> None:
        listed = [[str(multiple), self._quotient(part)] for multiple, part in parts]
        q = self._quotient(x)
        self.splits[function, q, rest[0] if rest else 1] = [function, q, listed, *rest]

    def _root(self, x: Value, degree: int) -> Value:
        value = self.lowering.root(x, degree)
        powers = [(power, self._argument(unknowns(w)[0])) for w, power in factors(value.top)]
        self._split("root", x, powers, degree, str(value.top.leading_coefficient()))
        return value

    def _argument(self, place: int) -> Value:
        self._atom(place)
        argument = self.lowering.atoms[place].arg
        assert argument
        return argument

    def _find(self, kind: str, x: Value) -> None:
        """List the atom for a function of `x`."""
        for place, each in enumerate(self.lowering.atoms):
            if each.kind == kind and each.arg and (each.arg.top, each.arg.bottom) == (x.top, x.bottom):
                self._atom(place)
                return
        raise _Unwritable

    def _call(self, name: str, x: Value, value: Value) -> None:
        if name == "ln":
            self._ln(x)
        elif name == "exp":
            self._split(name, x, [self._exp(*each) for each in self.lowering.summands(x)])
        elif name in ("sin", "cos"):
            self._split("angle", x, [self._turn(*each) for each in self.lowering.summands(x)])
        elif name == "Gamma":
            self._find(name, x)
        else:
            side = value.top.leading_coefficient()
            self._split(name, x, [(side, self._argument(place)) for place in unknowns(value.top)])

    def _ln(self, x: Value) -> None:
        one, size = self.lowering.one, abs(x.top.leading_coefficient() / x.bottom.leading_coefficient())
        parts = [(count, Value(one * prime, one)) for prime, count in primes(size)]
        parts += [
            (n * side, Value(p, one)) for side, poly in ((1, x.top), (-1, x.bottom)) for p, n in factors(poly)
        ]
        self._split("ln", x, parts)
        for _, part in parts:
            match self.lowering.lone(part):
                case Atom("root", Value() as radicand):
                    self._ln(radicand)
                case Atom("exp"):
                    pass
                case _:
                    self._find("ln", part)

    def _exp(self, part: Value, multiple: Any) -> tuple[Any, Value]:
        match self.lowering.lone(part):
            case Atom("ln", Value() as x) if multiple.q <= kernel.LARGEST_MULTIPLE:
                size = x if x.top.is_constant() else self._root(x**2, 2)
                if multiple.q > 1:
                    self._root(size, int(multiple.q))
                return multiple, part
        unit = self.lowering.unit("exp", part, multiple)
        self._find("exp", part.scaled(unit))
        return multiple / unit, part.scaled(unit)

    def _turn(self, part: Value, multiple: Any) -> tuple[Any, Value]:
        cofactor, rest = divmod(part.top, self.lowering.pi)
        if part.bottom.is_one() and rest.is_zero() and len(cofactor) == 1:
            if cofactor.is_one() and multiple.q <= kernel.FINEST_FRACTION:
                if multiple.q > 2:
                    self._fraction_of_pi()
                return multiple, part
            if multiple.q == 1 and all(is_integer(self.lowering.atoms[i].term) for i in unknowns(cofactor)):
                for place in unknowns(cofactor):
                    self._find("parity", Value(self.problem.ring.gen(place), self.lowering.one))
                return multiple, part
        unit = self.lowering.unit("angle", part, multiple)
        self._find("sin", part.scaled(unit))
        return multiple / unit, part.scaled(unit)

    def _fraction_of_pi(self) -> None:
        """List the one cosine that the others are polynomials in."""
        places = [place for place, each in enumerate(self.lowering.atoms) if self._is_algebraic(each)]
        if len(places) != 1:
            raise _Unwritable
        self._atom(places[0])

    def _is_algebraic(self, atom: Atom) -> bool:
        x = atom.arg
        return bool(
            atom.kind == "cos" and x and any(x.top * n == x.bottom * self.lowering.pi for n in _FRACTIONS)
        )

    # The lists.

    def _atom(self, place: int) -> _Index:
        if place not in self.atoms:
            self.atoms[place] = []
            self.atoms[place] = self._described(place)
        return _Index(place, is_atom=True)

    def _described(self, place: int) -> list[Any]:
        match self.lowering.atoms[place]:
            case Atom("whole", _, Jet((Opaque(_, (variable,)), kernel.INSIDE), _, (instant,))):
                return ["during", self._quotient(self._term(instant)), variable]
            case Atom(kind, _, Term() as term):
                self._arguments(term)
                entry = ["value" if kind == "whole" else kind, term]
                if isinstance(term, Jet) and self.theorem.rule == "taylor":
                    return [*entry, [self._quotient(self.lowering.lower(each)) for each in term.args]]
                return entry
            case Atom("parity", Value() as x):
                return ["cos", self._quotient(x * Value(self.lowering.pi, self.lowering.one))]
            case Atom("root", Value() as x, _, degree):
                return ["root", self._quotient(x), degree, None]
            case Atom(kind, Value() as x):
                if kind == "sin":
                    self._find("cos", x)
                return [kind, self._quotient(x)]
        raise _Unwritable

    def _quotient(self, value: Value) -> int:
        (a, top), (b, bottom) = self._polynomial(value.top), self._polynomial(value.bottom)
        return self.quotients.setdefault((str(a / b), top, bottom), len(self.quotients))

    def _polynomial(self, poly: Poly) -> tuple[Any, _Index]:
        """`poly` as a number times one with whole, coprime coefficients, of which the first is positive."""
        lead = poly.leading_coefficient()
        primitive = self.lowering.one if poly.is_constant() else monic(poly)[0] / content(monic(poly)[0])
        listed = self._listed.get(primitive) or self._listed.put(primitive, self._list(primitive))
        return lead / primitive.leading_coefficient(), listed

    def _list(self, poly: Poly) -> _Index:
        parts, present = factors(poly), unknowns(poly)
        if len(parts) != 1 or parts[0][1] > 1:
            entry = [[1, *(each for factor, power in parts for each in (self._polynomial(factor)[1], power))]]
        elif len(poly) == 1:
            return self._atom(present[0])
        else:
            atoms = [*zip(present, map(self._atom, present), strict=True)]
            entry = [
                [int(c.p), *(each for i, atom in atoms if powers[i] for each in (atom, int(powers[i])))]
                for powers, c in poly.terms()
            ]
        self.polynomials.append(entry)
        return _Index(len(self.polynomials) - 1)


def _constraints(fact: Fact) -> list[Constraint]:
    return (
        [fact]
        if isinstance(fact, Constraint)
        else [each for part in fact.parts for each in _constraints(part)]
    )

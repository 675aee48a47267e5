"""Core terms to quotients of polynomials.

Whatever is not polynomial becomes an unknown, an *atom*, with the relations that define it. Each
value carries the guards under which it is defined.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import reduce
from typing import Any, NamedTuple

from flint import arb, ctx, fmpq, fmpq_mpoly_ctx, fmpq_poly, fmpz, fmpz_poly

from kepler_sym.kernel.core import Jet, Length, Needs, is_integer, leaf, whole
from kepler_sym.kernel.errors import Rejected, TooLarge, require
from kepler_sym.kernel.polynomials import (
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    NULL,
    POSITIVE,
    Constraint,
    Every,
    Fact,
    Poly,
    Some,
    content,
    factors,
    negate,
    raised,
    times,
    unknowns,
)
from kepler_sym.terms import (
    PI,
    Add,
    Call,
    Const,
    Integral,
    Limit,
    Mul,
    Neg,
    NonAlgebraic,
    Num,
    Pow,
    Root,
    Sum,
    Sym,
    Term,
)

LARGEST_MULTIPLE = 256
"""sin 256x is written in sin x and cos x. Beyond this, the two angles are unrelated atoms."""
LARGEST_FACTORIAL = 1000
MOST_SUMMANDS = 5
FINEST_FRACTION = 60
"""cos(π/60) is known as an algebraic number, and cos(π/61) is an atom like any other."""
COSINE_SCALE, COSINE_BITS = 10**9, 100
"""Nine places tell such a cosine from the other roots of its polynomial."""
MOST_FACTORED_BITS, SMALL_PRIME_BITS = 4000, 15

_TWICE_COSINE = {0: 2, 2: 1, 3: 0, 4: -1, 6: -2}
"""2 cos(kπ/6), where that is rational."""


class Domain(IntEnum):
    """What is known of a term where one of its guards fails."""

    EXACT = 0
    """It is undefined."""
    NARROW = 1
    """Nothing: it may have a value all the same."""
    UNFOLDED = 2
    """Nothing, and the guard is not its own, but that of the definition of a name in it."""


class Guard(NamedTuple):
    domain: Domain
    number: int
    """Its place in `Lowering.guards`."""


@dataclass(frozen=True)
class Value:
    """`top / bottom` in lowest terms. Where the guards hold, `bottom` is not zero."""

    top: Poly
    bottom: Poly
    guards: frozenset[Guard] = frozenset()

    def __add__(self, other: Value) -> Value:
        guards = self.guards | other.guards
        if self.bottom == other.bottom:
            return quotient(self.top + other.top, self.bottom, guards)
        shared = self.bottom.gcd(other.bottom)
        mine, theirs = self.bottom / shared, other.bottom / shared
        return quotient(times(self.top, theirs) + times(other.top, mine), times(self.bottom, theirs), guards)

    def __mul__(self, other: Value) -> Value:
        top, bottom = times(self.top, other.top), times(self.bottom, other.bottom)
        return quotient(top, bottom, self.guards | other.guards)

    def __pow__(self, exponent: int) -> Value:
        top, bottom = raised(self.top, abs(exponent)), raised(self.bottom, abs(exponent))
        return Value(top, bottom, self.guards) if exponent >= 0 else quotient(bottom, top, self.guards)

    @property
    def signed(self) -> Poly:
        """A polynomial with the sign of the quotient."""
        return times(self.top, self.bottom)

    def scaled(self, factor: Any) -> Value:
        return quotient(self.top * factor, self.bottom, self.guards)

    def needing(self, guards: frozenset[Guard]) -> Value:
        return Value(self.top, self.bottom, self.guards | guards)

    def __str__(self) -> str:
        return f"{self.top!r}|{self.bottom!r}"


def quotient(top: Poly, bottom: Poly, guards: frozenset[Guard] = frozenset()) -> Value:
    if bottom.is_one():
        return Value(top, bottom, guards)
    shared = top.gcd(bottom) * bottom.leading_coefficient()
    return Value(top / shared, bottom / shared, guards)


@dataclass(frozen=True)
class Atom:
    """What an unknown stands for: a `term` taken whole, or the function `kind` of `arg`.

    The kinds are root (of a `degree`), exp, ln (of the absolute value), sin, cos, arctan, arcsin, erf,
    Gamma, parity (cos πn), and exists, which is non-zero just where the whole `term` has a value.
    """

    kind: str
    arg: Value | None = None
    term: Term | None = None
    degree: int = 1


class Again(Exception):
    """The ring was too small, or a finer unit of some angle turned up: lower everything afresh."""


class Lowering:
    """`definitions` are leaves known to equal other terms; they are unfolded and must have no cycle.

    `multiples` holds, for each angle or exponent, the multiples of it that have been met.
    """

    def __init__(self, size: int, definitions: Mapping[Term, Term], multiples: dict[str, list[Any]]) -> None:
        self.ring = fmpq_mpoly_ctx.get(("x", size), "degrevlex")
        self.one = self.ring.constant(1)
        self.definitions, self.multiples = definitions, multiples
        self.atoms: list[Atom] = []
        self.relations: list[Fact] = []
        self.equalities: dict[Term, Fact] = {}
        """The relations that tie a sum or a limit to its definition."""
        self.guards: list[Constraint] = []
        self.bound: dict[Jet, Value] = {}
        self._named: dict[object, Poly] = {}
        self.values: dict[Term, Value] = {}
        self.pi = self._atom(PI, Atom("whole", term=PI))[0]
        self.met_pi = False

    def lower(self, term: Term) -> Value:
        if (known := self.values.get(term)) is None:
            known = self._unfolded(term) if term in self.definitions else self.folded(term)
            self.values[term] = known
        return known

    def bind(self, value: Value) -> Jet:
        """A new leaf that lowers to `value`."""
        name = leaf(Sym(f"#value{len(self.bound)}"))
        require(name not in self.values, "a name is the kernel's own")
        self.bound[name] = self.values[name] = value
        return name

    def _unfolded(self, name: Term) -> Value:
        value = self.lower(self.definitions[name])
        if isinstance(name, Jet) and isinstance(name.head, Sum | Limit):
            # Its limits may be spelt in other ways, which are not unfolded.
            whole_term = self.folded(name)
            own = [self.guards[each.number] for each in sorted(whole_term.guards) if not each.domain]
            unsure = value.guards.union(each for each in whole_term.guards if each.domain)
            needed = Every(tuple(self.guards[each.number] for each in sorted(unsure)))
            equal = Constraint((whole_term + value.scaled(-1)).top, NULL)
            self.equalities[name] = Some((negate(needed), Every((*own, equal))))
            self.relations.append(self.equalities[name])
        guards = (Guard(Domain.UNFOLDED, each.number) if each.domain else each for each in value.guards)
        return Value(value.top, value.bottom, frozenset(guards))

    def folded(self, term: Term) -> Value:
        """The value of `term` itself, even if it has a definition."""
        match term:
            case Num(value):
                return self._number(fmpq(value.numerator, value.denominator))
            case Const("pi"):
                self.met_pi = True
                return Value(self.pi, self.one)
            case Jet(source, orders, args):
                values = [self.lower(arg) for arg in args]
                key: object = (source, orders, *map(str, values))
                x, new = self._atom(key, Atom("whole", term=term))
                if new and isinstance(term.head, Sym) and term.head.integer:
                    self.relations.append(Some((Constraint(x, NULL), Constraint(x * x - 1, NONNEGATIVE))))
                jet = Value(x, self.one, frozenset().union(*(value.guards for value in values)))
                if isinstance(term.head, NonAlgebraic) and source[1] == 0:
                    exists = self._atom(("exists", key), Atom("exists", term=term))[0]
                    return self._guarded(jet, exists, NONZERO)
                return jet
            case Add(terms):
                return reduce(Value.__add__, map(self.lower, terms))
            case Mul(parts):
                return reduce(Value.__mul__, map(self.lower, parts))
            case Pow(base):
                x = self.lower(base)
                require(whole(term) >= 0 or not x.top.is_zero(), "it divides by zero")
                return (x if whole(term) >= 0 else self._guarded(x, x.top, NONZERO)) ** whole(term)
            case Needs(formula, also, narrow):
                x, needed = self.lower(formula), self.lower(also).guards
                least = Domain.NARROW if narrow else Domain.EXACT
                own = (Guard(max(each.domain, least), each.number) for each in x.guards - needed)
                return Value(x.top, x.bottom, needed.union(own))
            case Root(arg, degree):
                x = self.lower(arg)
                x = x if degree % 2 else self._guarded(x, x.signed, NONNEGATIVE)
                return self.root(x, degree).needing(x.guards)
            case Length(parts):
                x = reduce(Value.__add__, (self.lower(part) ** 2 for part in parts))
                return self.root(x, 2, is_square=True).needing(x.guards)
            case Call(name, arg):
                return self._function(name, self.lower(arg))
            case Integral(body, _, limits):
                ends = [each if isinstance(each, Const | Neg) else self.lower(each) for each in limits or ()]
                # Bodies with one formula may still differ where a narrow guard fails, as xᵃ and (−x)ᵃ do.
                is_sure = limits and not any(each.domain for each in self.lower(body).guards)
                key = (str(self.lower(body)), term.var, *map(str, ends)) if is_sure else term
                exists = self._atom(("exists", term), Atom("exists", term=term))[0]
                guards = frozenset().union(*(end.guards for end in ends if isinstance(end, Value)))
                area = Value(self._atom(key, Atom("whole", term=term))[0], self.one, guards)
                return self._guarded(area, exists, NONZERO)
        raise Rejected(f"{type(term).__name__} is not a core term")

    def _number(self, value: Any) -> Value:
        return Value(self.ring.constant(value), self.one)

    def _atom(self, key: object, atom: Atom) -> tuple[Poly, bool]:
        """The unknown that goes by `key`, and whether it is new."""
        if key in self._named:
            return self._named[key], False
        self.atoms.append(atom)
        if len(self.atoms) > self.ring.nvars():
            raise Again
        self._named[key] = self.ring.gen(len(self.atoms) - 1)
        return self._named[key], True

    def _guarded(self, value: Value, poly: Poly, signs: int) -> Value:
        guard = Constraint(poly, signs)
        if guard not in self.guards:
            self.guards.append(guard)
        # What is asked of a value is no surer than that value is.
        domain = max((each.domain for each in value.guards), default=Domain.EXACT)
        return value.needing(frozenset([Guard(domain, self.guards.index(guard))]))

    def lone(self, x: Value) -> Atom | None:
        """The atom that `x` is, if it is no more than one."""
        if x.bottom.is_one() and x.top.total_degree() == 1 and x.top == x.top.term_content():
            return self.atoms[unknowns(x.top)[0]]
        return None

    def _function(self, name: str, x: Value) -> Value:
        if name == "ln":
            x = self._guarded(x, x.signed, POSITIVE)
            return self._ln(x).needing(x.guards)
        if name == "exp":
            powers = (self._exp(part, multiple) for part, multiple in self.summands(x))
            return reduce(Value.__mul__, powers, self._number(1)).needing(x.guards)
        if name in ("cos", "sin"):
            turns = (self._turn(part, multiple) for part, multiple in self.summands(x))
            return Value(reduce(_rotate, turns, (self.one, self.one * 0))[name == "sin"], self.one, x.guards)
        if name == "Gamma":
            x = self._guarded(x, x.signed, POSITIVE)
            return self._gamma(x).needing(x.guards)
        if name == "arcsin":
            x = self._guarded(x, raised(x.bottom, 2) - raised(x.top, 2), NONNEGATIVE)
        if x.top.is_zero():
            return x
        # arcsin, arctan and erf are odd, so x and −x share an atom.
        odd = x.scaled(sign := 1 if x.top.leading_coefficient() > 0 else -1)
        return Value(self._atom((name, str(odd)), Atom(name, odd))[0] * sign, self.one, x.guards)

    def _gamma(self, x: Value) -> Value:
        """Γ(x + 1) = x Γ(x) ties together all the values whose arguments differ by whole numbers."""

        def rising(start: Value, count: Any) -> Value:
            return reduce(
                Value.__mul__, (start + self._number(n) for n in range(int(count))), self._number(1)
            )

        if (size := _constant(x)) is not None and 1 < size <= LARGEST_FACTORIAL:
            start = self._number(size - size.ceil() + 1)
            return rising(start, size.ceil() - 1) * self._gamma(start)
        if size is not None and size in (1, fmpq(1, 2)):
            return self._number(1) if size == 1 else self.root(self.lower(PI), 2)
        others = [
            (each.arg, self.ring.gen(n))
            for n, each in enumerate(self.atoms)
            if each.kind == "Gamma" and each.arg
        ]
        g, new = self._atom(("Gamma", str(x)), Atom("Gamma", x))
        self.relations += [Some((Constraint(x.signed, NONPOSITIVE), Constraint(g, POSITIVE)))] * new
        for y, h in others if new else ():
            if (
                (gap := _constant(x + y.scaled(-1))) is not None
                and gap.q == 1
                and abs(gap) <= LARGEST_MULTIPLE
            ):
                low, below, above = (y, h, g) if gap > 0 else (x, g, h)
                ratio = rising(low, abs(gap))
                equation = Constraint(above * ratio.bottom - below * ratio.top, NULL)
                self.relations.append(Some((Constraint(low.signed, NONPOSITIVE), equation)))
        return Value(g, self.one)

    def root(self, x: Value, degree: int, is_square: bool = False) -> Value:
        """The root, with each prime of the content apart. `is_square` says that `x` is a sum of squares."""
        if x.top.is_zero():
            return x
        size = content(x.top) / content(x.bottom)
        rest, value = x.scaled(1 / size), self._number(1)
        for prime, count in primes(size):
            outside, inside = divmod(count, degree)
            value = value.scaled(fmpq(prime) ** outside)
            value = value * self._radical(self._number(prime), degree, True) ** inside if inside else value
        return value if rest.top == rest.bottom else value * self._radical(rest, degree, is_square)

    def _radical(self, x: Value, degree: int, is_square: bool) -> Value:
        w, _ = self._atom(("root", degree, str(x)), Atom("root", x, degree=degree))
        exists = [
            Constraint(x.bottom, NONZERO),
            *([] if is_square or degree % 2 else [Constraint(x.signed, NONNEGATIVE)]),
        ]
        equation = Constraint(raised(w, degree) * x.bottom - x.top, NULL)
        new: list[Fact] = [Constraint(w, NONNEGATIVE)] if degree % 2 == 0 else []
        new.append(Some((negate(Every(tuple(exists))), equation)))
        self.relations += [fact for fact in new if fact not in self.relations]
        return Value(w, self.one)

    def _ln(self, value: Value) -> Value:
        """The logarithm of the absolute value, as a sum over the factors."""
        require(not value.top.is_zero(), "it takes the logarithm of zero")
        size = abs(value.top.leading_coefficient() / value.bottom.leading_coefficient())
        numbers = [(self.one * prime, count) for prime, count in primes(size)]
        below = [(factor, -count) for factor, count in factors(value.bottom)]
        total = self._number(0)
        for factor, count in (*numbers, *factors(value.top), *below):
            match self.lone(x := Value(factor, self.one)):
                case Atom("exp", Value() as exponent):
                    total += exponent.scaled(count)
                case Atom("root", Value() as radicand, _, degree):
                    total += self._ln(radicand).scaled(fmpq(count, degree))
                case _:
                    total += Value(self._atom(("ln", str(x)), Atom("ln", x))[0] * count, self.one)
        return total

    def summands(self, x: Value) -> Iterator[tuple[Value, Any]]:
        """`x` as a sum of rational multiples of parts: monomials, unless there would be too many."""
        for top, bottom in zip(divmod(x.top, x.bottom), (self.one, x.bottom), strict=True):
            many = len(top) > MOST_SUMMANDS
            for piece in [top] if many else [self.ring.term(c, powers) for powers, c in top.terms()]:
                yield quotient(piece / piece.leading_coefficient(), bottom), piece.leading_coefficient()

    def unit(self, kind: str, part: Value, multiple: Any) -> Any:
        """The one unit of which every multiple of `part` in the problem is a small whole number."""

        def common(seen: list[Any]) -> Any:
            unit = reduce(fmpq.gcd, seen)
            return unit if max(seen) <= LARGEST_MULTIPLE * unit else None

        seen = self.multiples.setdefault(f"{kind} {part}", [abs(multiple)])
        if abs(multiple) not in seen:
            before = common(seen)
            seen.append(abs(multiple))
            if common(seen) != before:
                raise Again
        return common(seen) or abs(multiple)

    def _exp(self, part: Value, multiple: Any) -> Value:
        match self.lone(part):
            case Atom("ln", Value() as x) if multiple.q <= LARGEST_MULTIPLE:
                size = x if x.top.is_constant() else self.root(x**2, 2, is_square=True)
                return (size if multiple.q == 1 else self.root(size, int(multiple.q))) ** int(multiple.p)
        unit = self.unit("exp", part, multiple)
        x, new = self._atom(("exp", str(part), unit), Atom("exp", part.scaled(unit)))
        self.relations += [Constraint(x, POSITIVE)] * new
        return Value(x, self.one) ** int((multiple / unit).p)

    def _turn(self, part: Value, multiple: Any) -> tuple[Poly, Poly]:
        """The cosine and sine of `multiple * part`."""
        cofactor, rest = divmod(part.top, self.pi)
        if part.bottom.is_one() and rest.is_zero() and len(cofactor) == 1:
            if cofactor.is_one() and multiple.q <= FINEST_FRACTION:
                return self._cos_pi(multiple), self._cos_pi(fmpq(1, 2) - multiple)
            indices = unknowns(cofactor)
            if multiple.q == 1 and all(is_integer(self.atoms[index].term) for index in indices):
                # A product of whole numbers is odd just when each is.
                odd = reduce(times, ((1 - self._parity(i)) / 2 for i in indices), self.one * (multiple.p % 2))
                return 1 - 2 * odd, self.one * 0
        unit = self.unit("angle", part, multiple)
        cos, new = self._atom(("cos", str(part), unit), Atom("cos", part.scaled(unit)))
        sin, _ = self._atom(("sin", str(part), unit), Atom("sin", part.scaled(unit)))
        self.relations += [Constraint(sin**2 + cos**2 - 1, NULL)] * new
        count = int((abs(multiple) / unit).p)
        sine = sin * _at(fmpz_poly.chebyshev_u(count - 1), cos)
        return _at(fmpz_poly.chebyshev_t(count), cos), sine if multiple > 0 else -sine

    def _parity(self, index: int) -> Poly:
        x, new = self._atom(("parity", index), Atom("parity", Value(self.ring.gen(index), self.one)))
        self.relations += [Constraint(x * x - 1, NULL)] * new
        return x

    def _cos_pi(self, multiple: Any) -> Poly:
        """cos(multiple · π), as a polynomial in the cosine of the finest fraction of π in the problem."""
        if multiple.q <= 3:
            sixths = int((6 * multiple).p) % 12
            return self.one * _TWICE_COSINE[min(sixths, 12 - sixths)] / 2
        pi = Value(self.pi, self.one)
        parts = int(self.unit("cos", pi, fmpq(1, multiple.q)).q)
        minimal = fmpq_poly(fmpz_poly.cos_minpoly(2 * parts))(fmpq_poly([0, 2]))
        x, new = self._atom(("cos", parts), Atom("cos", pi.scaled(fmpq(1, parts))))
        if new:
            with ctx.workprec(COSINE_BITS):
                digits = (arb.cos_pi_fmpq(fmpq(1, parts)) * COSINE_SCALE).floor().unique_fmpz()
            excess = COSINE_SCALE * x - digits
            self.relations.append(Constraint(_at(minimal, x), NULL))
            self.relations += [Constraint(each, POSITIVE) for each in (x, excess, 1 - excess)]
        return _at(fmpq_poly(fmpz_poly.chebyshev_t(int((multiple * parts).p) % (2 * parts))) % minimal, x)


def _rotate(a: tuple[Poly, Poly], b: tuple[Poly, Poly]) -> tuple[Poly, Poly]:
    return times(a[0], b[0]) - times(a[1], b[1]), times(a[1], b[0]) + times(a[0], b[1])


def _constant(x: Value) -> Any:
    """The rational number that `x` is, or None."""
    return (
        (x.top / x.bottom).leading_coefficient() if x.top.is_constant() and x.bottom.is_constant() else None
    )


def _at(univariate: Any, x: Poly) -> Poly:
    return reduce(lambda total, coefficient: total * x + coefficient, reversed(univariate.coeffs()), x * 0)


def primes(size: Any) -> list[tuple[Any, int]]:
    """A positive rational as powers of whole numbers, which are primes unless they are large."""
    if size.height_bits() > MOST_FACTORED_BITS:
        raise TooLarge("a number under a root or a logarithm has too many digits")
    return [
        (prime, sign * int(count))
        for whole_number, sign in ((size.p, 1), (size.q, -1))
        if whole_number != 1
        for prime, count in fmpz(whole_number).factor_smooth(SMALL_PRIME_BITS)
    ]

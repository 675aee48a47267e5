"""Resolution: a syntax tree and a table of symbols make a well-typed term."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from kepler_sym.meaning.ellipses import filled_in, progression
from kepler_sym.meaning.material import is_material_derivative, operand_of
from kepler_sym.meaning.products import is_tensor, spanning
from kepler_sym.meaning.table import Table, name_of
from kepler_sym.meaning.usage import (
    PI,
    E,
    T,
    argument_name,
    derivative_order,
    is_euler_power,
    is_norm,
    script_of,
)
from kepler_sym.meaning.wider import Wider
from kepler_sym.notation import (
    Clash,
    LooseProduct,
    MixedSum,
    Name,
    Syntax,
    Unreadable,
    descend,
    differentials,
    factors,
    joined,
    names_in,
    read_unit,
    unbracketed,
)
from kepler_sym.terms import (
    INFINITY,
    ZERO,
    Abs,
    Add,
    At,
    Call,
    Comparison,
    Const,
    Deriv,
    Differential,
    Div,
    Integral,
    Limit,
    Matrix,
    Mul,
    Neg,
    Num,
    Opaque,
    Operation,
    OperationName,
    Pow,
    Rel,
    Root,
    Sort,
    Span,
    Sym,
    Term,
    Vec,
    canonical,
    is_vector,
    operations,
    symbols,
    variables,
    walk,
)

_UPRIGHT_E, _UPRIGHT_I = Name("\\mathrm{e}"), Name("\\mathrm{i}")
_COMMUTATORS: dict[str, OperationName] = {"[": "commutator", "\\{": "anticommutator"}
_SIGNS = {"\\pm": 1, "\\mp": -1}
_EXTREME = re.compile(r"\\(max|min)(?![a-zA-Z])")
_SUBSCRIPT_LETTER = re.compile(r"\\[a-zA-Z]+|\S")


class Resolver(Wider):
    """Resolves the trees of one source. `doubts` grows wherever a second reading would be fair."""

    def __init__(self, source: str, table: Table) -> None:
        super().__init__(source, table)
        self.renamed: dict[Name, Name] = {}
        """The dummy x′ of an integral over x."""
        self.integrated: list[Sym] = []
        """The variables of the integrals so far, an inner one after its outer."""
        self.dummies: dict[Name, Sym] = {}
        """The letters of an iterated integral. They are independent there, whatever they are elsewhere."""
        self.choice = 0
        """The sign that ± stands for, if one is chosen."""
        self.filled: list[Syntax] = []
        """The dots whose terms have been filled in."""
        self.promoted = -1
        """Where a plain letter stands that is to be read as the vector of that name."""

    def relation(self, op: Comparison, left: Term, right: Term, span: Span) -> Rel:
        left, right = self.matched([_endless(left, right), _endless(right, left)], span, "is compared with")
        if is_vector(left) and not self.is_foreign(left) and op not in ("=", "!=", "~"):
            raise self.clash("vectors have no order", span)
        return Rel(op, left, right, span=span)

    def matched(self, terms: list[Term], span: Span, verb: str, kind: type[Clash] = Clash) -> list[Term]:
        """Terms that must have one type. Beside a vector, a zero, a remainder or an unknown is one too."""
        kinds = [is_vector(term) for term in terms]
        if (
            all(kinds)
            or not any(kinds)
            or any(self.is_foreign(each) and not self.is_unread(each) for each in terms)
        ):
            return terms
        matched = [
            term if vector else self.as_vector(term) for term, vector in zip(terms, kinds, strict=True)
        ]
        if None in matched:
            raise self.clash(f"a vector {verb} a scalar", span, kind)
        return [term for term in matched if term]

    def as_vector(self, term: Term) -> Term | None:
        match term:
            case Num(value) if value == 0:
                return Vec((ZERO, ZERO, ZERO), span=term.span)
            case Neg(arg) if inner := self.as_vector(arg):
                return Neg(inner, span=term.span)
            case Operation("O" | "o"):
                return self.opaque(term.span, [term], vector=True)
        if isinstance(term, Opaque) or self.is_foreign(term):
            return self.opaque(term.span, [term], vector=True, foreign=self.is_foreign(term))
        return None

    def scalar(self, tree: Syntax, role: str, kind: type[Clash] = Clash) -> Term:
        term = self.term(tree)
        if is_vector(term) and not self.is_foreign(term):
            raise self.clash(f"{role} is a vector", (tree.start, tree.end), kind)
        return term

    def symbol(self, name: Name) -> Sym:
        if self.bound and name in self.bound:
            return self.bound[name]
        if self.dummies and name in self.dummies:
            return self.dummies[name]
        return self.table.symbol(self.renamed.get(name, name) if self.renamed else name)

    def term(self, tree: Syntax) -> Term:
        span, parts = (tree.start, tree.end), tree.parts
        match tree.kind:
            case "name":
                return self.name(tree)
            case "number":
                return Num(tree.value, tree.text, span=span)
            case "run" | "quantity" | "call":
                return self.multiply(self.factors(tree))
            case "sum" | "fraction" if self.is_indeterminate(tree):
                raise self.clash("this has no value", span)
            case "fraction" if is_material_derivative(tree):
                operand = operand_of(tree)
                rate = self.material(operand, span) if operand else None
                return rate or self.opaque(span, self.mentioned(tree), foreign=operand is None)
            case "sum" if finite := self.finite_sum(tree):
                return finite
            case "signed" if tree.text in _SIGNS and self.choice:
                inner = self.term(parts[0])
                return inner if _SIGNS[tree.text] == self.choice else Neg(inner, span=span)
            case "sum":
                terms = self.matched(list(map(self.term, parts)), span, "is added to", MixedSum)
                if _is_trailing(parts[-1]) and not any(
                    isinstance(node, Opaque) for each in terms[:-1] for node in walk(each)
                ):
                    terms[-1] = Operation("dots", tuple(map(canonical, terms[:-1])), span=terms[-1].span)
                return Add(tuple(terms), span=span)
            case "signed" if tree.text == "-":
                return Neg(self.term(parts[0]), span=span)
            case "signed":
                inner = self.term(parts[0])
                return self.opaque(span, [inner], vector=is_vector(inner), foreign=self.is_foreign(inner))
            case "product":
                return self.product(tree)
            case "fraction":
                return self.divide(self.term(parts[0]), self.term(parts[1]), span)
            case "power":
                return self.power(tree)
            case "bracket":
                return self.bracket(tree)
            case "root":
                return self.root(tree)
            case "abs":
                inner = self.term(parts[0])
                if (
                    isinstance(inner, Matrix)
                    and inner.width > 1
                    and (size := self.of_operands("det", [inner]))
                ):
                    return spanning(size, span)
                if is_norm(self.source, tree) and not (is_vector(inner) or self.is_foreign(inner)):
                    self.doubts.append("what stands between double bars may be no number")
                return self.opaque(span, [inner]) if self.is_unread(inner) else Abs(inner, span=span)
            case "zero":
                return Vec((ZERO, ZERO, ZERO), span=span)
            case "unit":
                return spanning(read_unit(tree.text), span)
            case "dot":
                return Deriv(self.term(parts[0]), self.variable(T), int(tree.value), style="dot", span=span)
            case "prime":
                return self.prime(tree)
            case "leibniz":
                return self.leibniz(tree)
            case "differential":
                return Differential(self.term(parts[0]), span=span)
            case "integral":
                return self.integral(tree)
            case "evaluation":
                return self.held(tree) or self.evaluation(tree)
            case "subscripted" if place := _place_of_derivative(tree):
                return self.at_place(tree, place)
            case "subscripted":
                if known := self.held(tree) or self.component(inner := self.term(parts[0]), tree.text):
                    return spanning(known, span)
                # In thermodynamics, the subscript of (∂U/∂V) is what is held fixed.
                is_partial = self.table.partials and unbracketed(parts[0]).kind != "leibniz"
                is_partial = is_partial and not self.table.holds_fixed
                if is_partial and (derivative := self.by_subscript(inner, tree.text, span)):
                    return derivative
                vector = is_vector(inner) and tree.text not in tuple("ijkxyz123")
                return self.opaque(span, [inner], vector=vector, foreign=self.is_foreign(inner))
            case "opaque":
                return self.known_form(tree) or self.extreme(tree) or self.unknown(tree)
        raise Unreadable(
            "this is not a quantity", self.source[tree.start : tree.end], tree.start, self.source
        )

    def finite_sum(self, tree: Syntax) -> Term | None:
        gaps = [n for n, part in enumerate(tree.parts) if _is_trailing(part)]
        if len(gaps) != 1 or gaps[0] == len(tree.parts) - 1 or self.bound:
            return None
        first, last = (
            [self.term(each) for each in some] for some in (tree.parts[: gaps[0]], tree.parts[gaps[0] + 1 :])
        )
        if not (found := filled_in(first, last) or progression(first, last)):
            return None
        self.filled += descend(tree.parts[gaps[0]])
        return spanning(found, (tree.start, tree.end))

    def is_infinity(self, tree: Syntax) -> bool:
        return tree.form == "infinity"

    def known_form(self, tree: Syntax) -> Term | None:
        """What is ill-typed inside may be so only because it is misread."""
        doubts = len(self.doubts)
        with suppress(Unreadable):
            if tree.form and (known := self.special_form(tree)):
                return spanning(known, (tree.start, tree.end))
        del self.doubts[doubts:]
        return None

    def is_indeterminate(self, tree: Syntax) -> bool:
        """∞ − ∞, or ∞/∞."""
        above = sum(self.is_infinity(unbracketed(each)) for each in tree.parts)
        below = any(each.text == "-" and self.is_infinity(each.parts[0]) for each in tree.parts)
        return above == 2 if tree.kind == "fraction" else bool(above and below)

    def name(self, tree: Syntax) -> Term:
        name, span, table = tree.name, (tree.start, tree.end), self.table
        if tree.start == self.promoted:
            name = name.marked("vec")
        if special := self.special_name(name):
            return spanning(special, span)
        if (
            name in table.matrices
            or name.letter.startswith("\\mathbb")
            or (name.subscript and is_tensor(name))
        ):
            self.has_operators = True
            return Opaque(name.latex, (self.symbol(name),), Sort.OPERATOR, span=span)
        if name not in table.symbols:
            if name == PI:
                return Const("pi", span=span)
            if name == _UPRIGHT_E or (table.euler and name == E):
                return Const("e", span=span)
            if name == _UPRIGHT_I or (table.imaginary and name == Name(table.imaginary)):
                return Const("i", span=span)
            if (
                name.subscript
                and name.stem() in table.partials
                and (derivative := self.by_subscript(self.symbol(name.stem()), name.subscript, span))
            ):
                return derivative
        if name.superscript.startswith("(") and (function := self.symbol(replace(name, superscript=""))).of:
            if not (order := derivative_order(name)):
                return self.opaque(span, [function], vector=function.vector)
            return Deriv(function, function.of[0], order, style="prime", span=span)
        known = self.symbol(name)
        return Sym(known.name, known.sort, known.of, known.variable, span=span)

    def by_subscript(self, term: Term, subscript: str, span: Span) -> Term | None:
        by = [self.symbol(Name(letter)) for letter in _SUBSCRIPT_LETTER.findall(subscript)]
        if len(by) > 8 or not all(map(variables, by)):
            return None
        for variable in by:
            term = Deriv(term, variable, partial=True, style="subscript", span=span)
        return term

    def variable(self, name: Name) -> Sym:
        symbol = self.symbol(name)
        return symbol if symbol.of or symbol.variable else replace(symbol, variable=True)

    def power(self, tree: Syntax) -> Term:
        span = tree.start, tree.end
        if tree.parts[0].kind == "call" and tree.parts[1].start < tree.parts[0].end:
            return self.multiply(self.factors(tree))
        base = Const("e", span=tree.parts[0][1:3]) if is_euler_power(tree) else self.term(tree.parts[0])
        if isinstance(base, Opaque) and tree.parts[1].text == "(" and tree.parts[1].end < tree.parts[0].end:
            # Beside a subscript, a superscript in brackets is a label.
            return base
        base = self.without_exponent(base, tree.parts[1])
        exponent = self.scalar(tree.parts[1], "the exponent")
        if self.is_unread(base) or self.is_unread(exponent):
            return self.opaque(span, (base, exponent), foreign=True)
        if (
            is_vector(base)
            and not self.is_foreign(base)
            and not (isinstance(exponent, Num) and exponent.value % 2 == 0)
        ):
            raise self.clash("a vector has only even powers", span, LooseProduct)
        return Pow(base, exponent, span=span)

    def root(self, tree: Syntax) -> Term:
        span = tree.start, tree.end
        radicand = self.scalar(tree.parts[0], "what is under the root")
        if self.is_unread(radicand):
            return self.opaque(span, [radicand], foreign=True)
        degree = self.scalar(tree.parts[1], "the degree") if tree.parts[1:] else Num(Fraction(2))
        if isinstance(degree, Num) and degree.value in range(2, 1000):
            return Root(radicand, int(degree.value), span=span)
        return Pow(radicand, Div(Num(Fraction(1)), degree, span=degree.span), span=span)

    def bracket(self, tree: Syntax) -> Term:
        span = tree.start, tree.end
        if tree.text == "[" and len(tree.parts) == 1 and tree.parts[0].kind == "name":
            # The dimensions of a quantity, or a concentration.
            return self.opaque(span, self.mentioned(tree))
        if len(tree.parts) == 1:
            return spanning(self.term(tree.parts[0]), span)
        if (
            len(tree.parts) == 2
            and tree.text in _COMMUTATORS
            and all(part.kind != "equals" for part in tree.parts)
        ):
            with suppress(Unreadable):
                pair = list(map(self.term, tree.parts))
                if (
                    any(map(self.is_foreign, pair))
                    and not any(map(self.is_unread, pair))
                    and not operations(Add(tuple(pair)), "ket", "alias")
                ):
                    return spanning(self.operation(_COMMUTATORS[tree.text], *pair, sort=Sort.OPERATOR), span)
        if (
            len(tree.parts) in ((2, 3) if self.table.pairs else (3,))
            and tree.text in ("(", "\\langle")
            and all(part.kind != "equals" and part.text != "rest" for part in tree.parts)
        ):
            x, y, z = (*map(self.term, tree.parts), ZERO)[:3]
            if not any(is_vector(each) or self.is_foreign(each) for each in (x, y, z)):
                return Vec((x, y, z), span=span)
        return self.opaque(span, self.mentioned(tree), foreign=True)

    def call(self, tree: Syntax) -> list[Term]:
        """The value of a function, then any factors that only seemed to be in its argument."""
        written = tree.parts[0]
        negative = written.kind == "signed"
        parts = factors(written.parts[0] if negative else written)
        stop = 1
        while stop < len(parts) and not self.ends_angle(parts[:stop], parts[stop]):
            stop += 1
        end = tree.end
        if stop < len(parts):
            kept = joined("run", parts[:stop])
            written, end = written._replace(parts=(kept,), end=kept.end) if negative else kept, kept.end
        if tree.text in ("ln", "log") and self.table.euler and unbracketed(written).name == E:
            argument: Term = Const("e", span=written[1:3])
        else:
            argument = self.scalar(written, "the function's argument", LooseProduct)
        base = self.scalar(tree.parts[1], "the base") if tree.parts[1:] else None
        value: Term = Call(tree.text, argument, base, span=(tree.start, end))
        if self.is_unread(argument):
            value = self.opaque(value.span, [argument], foreign=True)
        return [value, *(self.factors(joined("run", parts[stop:])) if parts[stop:] else ())]

    def prime(self, tree: Syntax) -> Term:
        span, name = (tree.start, tree.end), argument_name(tree)
        if name and (name in self.table.symbols or name in self.renamed):
            return self.name(Syntax("name", *span, name=name))
        inner = self.term(tree.parts[0])
        varying = [each for each in symbols(inner) if variables(each)]
        is_free = len(varying) == 1 and varying[0] != inner and name_of(varying[0].name) in self.table.free
        if is_free and not isinstance(inner, Deriv | At) and T not in names_in(tree):
            return Deriv(inner, varying[0], int(tree.value), style="prime", span=span)
        told = [self.table.primes[each] for each in names_in(tree) if each in self.table.primes]
        own = [self.variable(each) for each in told] or [
            variable for symbol in symbols(inner) for variable in symbol.of or variables(symbol)
        ]
        by = own[:1] if len(set(own)) == 1 else variables(inner)
        if len(by) != 1:
            return self.opaque(span, [inner], vector=is_vector(inner), foreign=self.is_foreign(inner))
        if len(set(own)) > 1:
            self.doubts.append("it is not clear what the prime differentiates by")
        return Deriv(inner, by[0], int(tree.value), style="prime", span=span)

    def leibniz(self, tree: Syntax) -> Term:
        span, operand = (tree.start, tree.end), tree.parts[0]
        if operand.kind == "missing" and self.table.operand is None:
            return self.opaque(span, self.mentioned(tree), foreign=True)
        if operand.kind == "missing":
            term: Term = self.symbol(self.table.operand or T)
        else:
            term = self.term(unbracketed(operand) if unbracketed(operand).kind == "name" else operand)
        names = [argument_name(part) for part in tree.parts[1:]]
        by = [
            self.variable(name) for name in names if name and (not name.primes or name in self.table.symbols)
        ]
        by_vector = any(variable.vector for variable in by)
        if (
            by_vector
            or len(by) < len(names)
            or (tree.text == "d" and any(variables(each)[1:] for each in by))
        ):
            foreign = by_vector or self.is_foreign(term)
            return self.opaque(span, [term, *self.mentioned(tree)], vector=is_vector(term), foreign=foreign)
        paths = self.table.paths
        along = variables(term) == (by[0],) and any(each.name in paths.composed for each in symbols(term))
        held = paths.held if tree.text == "∂" and along else ()
        is_inverse = tree.text == "∂" and isinstance(term, Sym) and term in variables(by[0]) and term != by[0]
        is_inverse |= tree.text == "∂" and any(
            (each.name, by[0].name) in paths.inverse for each in symbols(term)
        )
        if is_inverse or (isinstance(term, Sym) and term.name in held):
            # Nothing says what ∂r/∂x holds fixed if x is a function of r, or how ∂x/∂t differs from ẋ.
            return self.opaque(span, [term, *by], vector=is_vector(term))
        previous = None
        for variable in by:
            if variable == previous and isinstance(term, Deriv):
                term = replace(term, order=term.order + 1)
            else:
                term = Deriv(term, variable, partial=tree.text == "∂", held=held, span=span)
            previous = variable
        return term

    def integral(self, tree: Syntax) -> Term:
        span, (body, *limits) = (tree.start, tree.end), tree.parts
        differential = differentials(body)[0]
        name = argument_name(differential.parts[0])
        # The limits of ∫ₓ₌₀ … dy belong to another differential.
        is_mislabelled = any(
            each.kind == "equals" and argument_name(each.parts[0]) != name for each in limits
        )
        if name is None or self.symbol(name).vector or tree in self.states or is_mislabelled:
            return self.unknown(tree._replace(text="like", parts=(*limits, body)))
        outer = self.renamed
        if name.primes and name not in self.table.symbols:
            primed = sum(argument_name(each) == name for each in descend(body))
            if names_in(body).count(name.primed(0)) == primed:
                self.renamed = outer | {name: name.primed(0)}
            else:
                return self.opaque(span, self.mentioned(tree))
        dummies, self.dummies = self.dummies, self.dummies or self.dummies_of(tree)
        variable = self.variable(name)
        self.integrated.append(variable)
        self.integrals.append(variable)
        try:
            integrand = _without(self.term(body), differential[1:3])
        finally:
            self.renamed, self.dummies = outer, dummies
            self.integrals.pop()
        bounds = [self.limit(limit) for limit in limits]
        if integrand is None or any(is_vector(bound) or self.is_foreign(bound) for bound in bounds):
            return self.opaque(span, self.mentioned(tree), foreign=self.has_operators)
        return Integral(integrand, variable, (bounds[0], bounds[1]) if bounds else None, span=span)

    def dummies_of(self, integral: Syntax) -> dict[Name, Sym]:
        """There are none if the integrand has another function, which is tied to the letters as they were."""
        definite = (each for each in descend(integral) if each.kind == "integral" and each.parts[1:])
        steps = (differentials(each.parts[0])[0] for each in definite)
        letters = {name for each in steps if (name := argument_name(each.parts[0]))}
        others = (self.symbol(each) for each in names_in(integral.parts[0]) if each not in letters)
        if len(letters) < 2 or not integral.parts[1:] or any(map(variables, others)):
            return {}
        return {each: replace(self.symbol(each), of=(), variable=True) for each in letters}

    def limit(self, tree: Syntax) -> Term:
        tree = tree.parts[1] if tree.kind == "equals" else tree
        inner = tree.parts[0] if tree.text == "-" else tree
        if self.is_infinity(inner):
            infinity = Const("inf", span=inner[1:3])
            return infinity if inner is tree else Neg(infinity, span=tree[1:3])
        return self.term(tree)

    def evaluation(self, tree: Syntax) -> Term:
        span, (written, *limits) = (tree.start, tree.end), tree.parts
        body = self.term(unbracketed(written))
        unknown = self.opaque(span, self.mentioned(tree), vector=is_vector(body))
        items = limits[0].parts if limits[0].kind == "bracket" and len(limits) == 1 else limits[:1]
        named = [argument_name(item.parts[0]) for item in items if item.kind == "equals"]
        # The variable of an integral around it is yet to be integrated over.
        varying = [each for each in symbols(body) if variables(each) and each not in self.integrals]
        done = next((each for each in reversed(self.integrated) if each not in self.integrals), None)
        if named:
            slots = [self.symbol(name) for name in named if name]
        elif len(limits) == 1:
            # A lone limit is a value of what was differentiated by, if it is a number or has that letter.
            letters = {name.letter for name in names_in(limits[0])}
            last = body.factors[-1] if isinstance(body, Mul) else body
            is_one = isinstance(last, Deriv) and sum(bool(variables(each)) for each in _factors(body)) == 1
            slots = [last.var] if isinstance(last, Deriv) and is_one and letters <= {last.var.name} else []
        elif done and (done in varying or done in variables(body)):
            slots = [done]
            if len(set(variables(body)).difference(self.integrals)) > 1:
                self.doubts.append("it is not said which variable the limits are of")
        else:
            free = [each for each in variables(body) if each not in self.integrals]
            slots = varying if len(varying) == 1 and not self.is_applied_to_own(written) else free
        values = [self.limit(limit) for limit in (items if len(items) > 1 else limits)]
        unusable = any(is_vector(value) or isinstance(value, Opaque) for value in values)
        unusable |= any(value in (INFINITY, Neg(INFINITY)) for value in values)
        # Its writer knows of a dependence that was not seen.
        met = {*variables(body), *(each for name in symbols(body) for each in (name, *name.of))}
        unusable |= bool(met) and met.isdisjoint(slots)
        if unusable or len(slots) != len(items):
            return unknown
        if len(limits) == 1:
            return At(body, tuple(slots), tuple(values), span=span)
        lower, upper = (At(body, tuple(slots), (value,), span=span) for value in values)
        return Add((upper, Neg(lower, span=span)), span=span)

    def at_place(self, tree: Syntax, place: Syntax) -> Term:
        """(dy/dx)₀, with the place as a subscript."""
        span, body = (tree.start, tree.end), self.term(tree.parts[0])
        value = canonical(Resolver("", self.table).term(place))
        if isinstance(body, Deriv) and not variables(value) and not self.is_foreign(value):
            return At(body, (body.var,), (value,), span=span)
        return self.opaque(span, [body], vector=is_vector(body), foreign=self.is_foreign(body))

    def is_applied_to_own(self, tree: Syntax) -> bool:
        """Whether a variable is written that resolution drops, as x is from F(x)."""
        return sum(bool(variables(self.symbol(name))) for name in set(names_in(tree))) > 1

    def extreme(self, tree: Syntax) -> Term | None:
        """The greater or the lesser of two numbers, by way of their distance."""
        found = _EXTREME.match(self.source, tree.start)
        pair = tree.parts[0].parts if found and [each.kind for each in tree.parts] == ["bracket"] else ()
        if not found or len(pair) != 2 or any(part.kind in ("equals", "opaque") for part in pair):
            return None
        a, b = map(self.term, pair)
        if any(is_vector(each) or self.is_foreign(each) for each in (a, b)):
            return None
        distance = Abs(Add((a, Neg(b))))
        total = Add((a, b, distance if found[1] == "max" else Neg(distance)))
        return Div(total, Num(Fraction(2)), span=(tree.start, tree.end))

    def unknown(self, tree: Syntax) -> Term:
        span, sort = (tree.start, tree.end), tree.text
        vector, foreign = sort == "vector", sort in ("matrix", "operator", "aside")
        if sort in ("like", "gradient") and tree.parts:
            doubts = len(self.doubts)
            try:
                inner = self.term(tree.parts[-1])
                vector, foreign = is_vector(inner), self.is_foreign(inner)
            except Clash:
                # Such as a line integral written with no dot.
                foreign = True
            del self.doubts[doubts:]
            if sort == "gradient":
                vector, foreign = not vector, foreign or vector
        return self.opaque(span, self.mentioned(tree), vector=vector and not foreign, foreign=foreign)


def _without(term: Term, span: Span) -> Term | None:
    """An integrand without its differential, which stands at `span`."""
    if not term.span or not term.span[0] <= span[0] <= span[1] <= term.span[1]:
        return None
    match term:
        case Differential():
            return Num(Fraction(1), span=span)
        case Neg(arg) if inner := _without(arg, span):
            return replace(term, arg=inner)
        case Div(top) if inner := _without(top, span):
            return replace(term, top=inner)
        case Mul(parts):
            for index, part in enumerate(parts):
                if inner := _without(part, span):
                    rest = (
                        *parts[:index],
                        *([] if isinstance(part, Differential) else [inner]),
                        *parts[index + 1 :],
                    )
                    return rest[0] if len(rest) == 1 else replace(term, factors=rest)
    return None


def _factors(term: Term) -> tuple[Term, ...]:
    return term.factors if isinstance(term, Mul) else (term,)


def _place_of_derivative(tree: Syntax) -> Syntax | None:
    """The subscript of an ordinary derivative, if that is the variable's letter with a label of its own."""
    derivative, script = unbracketed(tree.parts[0]), script_of(tree.text)
    if derivative.kind != "leibniz" or derivative.text != "d" or script is None or script.parts[1:]:
        return None
    name = script.parts[0].name
    return script.parts[0] if name.subscript and name.stem() == derivative.parts[1].name else None


def _is_trailing(term: Syntax) -> bool:
    """Dots with nothing but a sign before them."""
    term = term.parts[0] if term.kind == "signed" else term
    return term.text == "rest" and term.form == "dots"


def _endless(term: Term, other: Term) -> Term:
    """∞ is a value that only a limit may have."""
    inner = term.arg if isinstance(term, Neg) else term
    if isinstance(other, Limit) and isinstance(inner, Opaque) and inner.text.strip("{}") in ("\\infty", "∞"):
        return spanning(INFINITY if inner is term else Neg(INFINITY), term.span or (0, 0))
    return term

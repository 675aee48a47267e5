"""Resolving one link of a chain, with the second tries that real notes need."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import combinations

from kepler_sym.meaning.conventions import between_states, conventional_doubts
from kepler_sym.meaning.glossary import Glossary
from kepler_sym.meaning.material import is_material_rate
from kepler_sym.meaning.readings import OF_VARIATION
from kepler_sym.meaning.resolve import Resolver
from kepler_sym.meaning.smallness import small_quantities
from kepler_sym.meaning.sorts import sequences
from kepler_sym.meaning.table import Table
from kepler_sym.meaning.usage import free_pairs, shifted_functions, subject
from kepler_sym.meaning.variation import is_bare_derivative
from kepler_sym.notation import (
    COMPARISONS,
    Clash,
    LooseProduct,
    Name,
    Side,
    Syntax,
    Token,
    Unreadable,
    descend,
    factors,
    is_truncated,
    names_in,
    tokenize,
    top_level,
)
from kepler_sym.terms import (
    LEADING_DIGITS,
    TWO,
    ZERO,
    ZERO_VECTOR,
    Abs,
    Add,
    At,
    Cross,
    Deriv,
    Div,
    Integral,
    Mul,
    Neg,
    Num,
    Opaque,
    Operation,
    Pow,
    Rel,
    Sort,
    Span,
    Sym,
    Term,
    canonical,
    is_name,
    is_vector,
    operations,
    rounded,
    sort_of,
    symbols,
    variables,
    walk,
)

_MOST_TRIES = 24


@dataclass(frozen=True)
class Resolution:
    """A `relation`, or else a `problem` or a `clash`."""

    relation: Rel | None = None
    problem: str = ""
    clash: Clash | None = None
    doubts: tuple[str, ...] = ()
    fault: Span | None = None


@dataclass(frozen=True)
class Link:
    left: Side
    sign: Token
    right: Side
    table: Table
    glossary: Glossary
    span: Span
    formula: int
    is_alone: bool = False
    """No other link shares a side with it."""

    def read(self) -> Resolution:
        for side in (self.right, self.left):
            if side.error:
                fault = side.error.span if side.source is self.right.source else None
                return Resolution(problem=_sentence(side.error), fault=fault)
        first: Clash | None = None
        doubts = [*self.left.doubts, *self.right.doubts]
        if planar := self.in_the_plane():
            return planar
        for table, promoted, doubt in self.tries():
            resolver = Resolver(self.right.source, table)
            try:
                reading = self.resolve(resolver, promoted)
            except Clash as clash:
                doubts += resolver.doubts
                first = first or clash
            except Unreadable as error:
                return Resolution(problem=_sentence(error), fault=error.span)
            else:
                return replace(reading, doubts=(*reading.doubts, doubt)) if doubt else reading
        assert first is not None
        # Leaving out the dot between two vectors is a habit of some authors, and so are matrices in bold.
        is_habit = isinstance(first, LooseProduct)
        trees = [side.tree for side in (self.left, self.right) if side.tree]
        is_habit |= any(node.kind in ("integral", "opaque") for tree in trees for node in descend(tree))
        is_habit |= self.has_a_bare_hat()
        doubts += ["the vectors may be meant otherwise"] * is_habit
        return Resolution(
            clash=first,
            doubts=tuple(doubts),
            fault=first.span if first.source is self.right.source else None,
        )

    def has_a_bare_hat(self) -> bool:
        """Nothing but a hat makes one of its letters a vector. That may mark an amplitude or an estimate."""
        axes = {member for frame in self.glossary.kinds.frames for member in frame.members}
        vectors = [name for tree in self.trees for name in names_in(tree) if self.table.symbol(name).vector]
        return any(
            name.mark == "hat"
            and not name.font
            and name not in axes
            and name.marked("vec") not in self.table.symbols
            for name in vectors
        )

    def resolved(self) -> Resolution:
        """The plain reading, with no second try. Raises `Unreadable`, or a `Clash`."""
        if error := self.left.error or self.right.error:
            raise error
        return self.in_the_plane() or self.resolve(Resolver(self.right.source, self.table), None)

    @property
    def trees(self) -> list[Syntax]:
        return [side.tree for side in (self.left, self.right) if side.tree]

    def in_the_plane(self) -> Resolution | None:
        """With pairs as vectors, if each side is then one. They may also be intervals or inner products."""
        pairs = free_pairs(self.trees)
        if not pairs or self.glossary.has_other_pairs:
            return None
        # Only vectors are dotted. Otherwise ⟨f, g⟩, or a pair that comes to a number, is an inner product.
        is_dotted = any(_is_dot_product(node, pairs) for tree in self.trees for node in descend(tree))
        is_inner = any(names_in(pair) for pair in pairs if pair.form)
        if not is_dotted and (is_inner or any(tree.kind == "number" for tree in self.trees)):
            return None
        try:
            reading = self.resolve(Resolver(self.right.source, replace(self.table, pairs=True)), None)
        except Unreadable:
            return None
        # Pairs that are crossed are intervals or complex numbers.
        if not reading.relation or any(isinstance(each, Opaque | Cross) for each in walk(reading.relation)):
            return None
        is_bare = any(pair.parts[1].kind == "name" for pair in pairs)
        is_bare |= all(tree in pairs and not names_in(tree) for tree in self.trees)
        doubts = ("a pair in brackets may be no vector",) * is_bare
        return replace(reading, doubts=(*reading.doubts, *doubts))

    def tries(self) -> Iterator[tuple[Table, tuple[Side, int] | None, str]]:
        """The plain reading; then with one missing arrow supplied; then with unmarked vectors as scalars."""
        table = self.table
        nodes = [(side, node) for side in (self.left, self.right) if side.tree for node in descend(side.tree)]
        if (
            table.imaginary
            and self.left.tree
            and self.left.tree.name == Name(table.imaginary)
            and self.is_count()
        ):
            table = replace(table, imaginary="")
        elif table.imaginary and any(node.name == Name(table.imaginary) for _, node in nodes):
            # A real quantity may borrow a complex value, as in the trial solution x = exp(iωt).
            borrowers = {subject(side.tree) for side in (self.left, self.right) if side.tree}
            table = replace(
                table, complex={*table.complex, *filter(None, borrowers - {Name(table.imaginary)})}
            )
        bare = [node for _, node in nodes if is_bare_derivative(node)]
        if len(bare) == 2:
            # An identity between d/dt and d/dθ says all that it has to say when applied to θ.
            ends = [side.tree.end for side in (self.left, self.right) if side.tree]
            if [node.end for node in bare] == ends:
                table = replace(table, operand=bare[1].parts[1].name)
        yield table, None, ""
        plain = [(side, node) for side, node in nodes if node.kind == "name" and not node.name.mark]
        twinned = [(side, node.start) for side, node in plain if node.name.marked("vec") in table.symbols]
        for place in twinned[:_MOST_TRIES]:
            yield table, place, ""
        inferred = [
            name
            for name in dict.fromkeys(node.name for _, node in plain)
            if name in self.glossary.kinds.inferred
        ]
        subsets = [each for size in (1, 2) for each in combinations(inferred[:6], size)]
        for names in (*subsets, inferred) if inferred else ():
            scalars = {name: self.as_scalar(name) for name in names}
            yield replace(table, symbols=table.symbols | scalars), None, "a letter is a vector elsewhere"

    def as_scalar(self, name: Name) -> Sym:
        """A vector's letter in a scalar's place is its length if that is ever written, else a constant."""
        symbol = self.table.symbol(name)
        return replace(symbol, sort=Sort.REAL) if name in self.glossary.kinds.normed else Sym(symbol.name)

    def is_count(self) -> bool:
        """Whether the left side is given a whole number, as an index is."""
        return self.right.tree is not None and self.right.tree.kind in ("number", "name")

    def resolve(self, resolver: Resolver, promoted: tuple[Side, int] | None) -> Resolution:
        terms: list[Term] = []
        resolver.sequences |= sequences(side.tree for side in (self.left, self.right) if side.tree)
        if shifted := shifted_functions(self.trees):
            resolver.table = replace(resolver.table, shifted=shifted)
        written = {side.tree: side.source for side in (self.left, self.right) if side.tree}
        resolver.states = between_states(list(written), list(written.values()))
        for side in (self.left, self.right):
            if side.tree:
                resolver.source = side.source
                resolver.promoted = promoted[1] if promoted and promoted[0] is side else -1
                terms.append(resolver.term(side.tree))
        op = COMPARISONS[self.sign.text]
        if not terms:
            return Resolution(problem="both sides are only called constant")
        if len(terms) == 1:
            relation = _constancy(terms[0], self.span)
        else:
            is_cut_short = any(is_truncated(tree, resolver.filled) for tree in self.trees)
            if op in ("=", "~") and not is_truncated(self.trees[0], resolver.filled):
                terms[1] = _leading_digits(self.trees[1]) or terms[1]
            if op == "=" and is_cut_short:
                op = "~"
            elif op == "=" and self.is_alone:
                terms = self.with_either_sign(resolver, terms[0]) or terms
            elif op == "~" and not is_cut_short:
                terms[1] = self.with_remainder(*terms)
            elif op == "~":
                terms[1] = _cut_shorter(*terms)
            relation = resolver.relation(op, terms[0], terms[1], self.span)
        unsettled = list(_unsettled(relation, self.glossary.guessed))
        if any(isinstance(node, Deriv | Integral) for node in walk(relation)):
            unsettled += [
                each for each in symbols(relation) if self.glossary.varies_elsewhere(each, self.formula)
            ]
        doubts = (
            *self.left.doubts,
            *self.right.doubts,
            *resolver.doubts,
            *conventional_doubts(relation),
            *_lone_rates(relation),
            *(f"{OF_VARIATION}{symbol.name} varies" for symbol in unsettled),
        )
        return Resolution(relation, doubts=tuple(dict.fromkeys(doubts)))

    def with_either_sign(self, resolver: Resolver, left: Term) -> list[Term] | None:
        """The sides of an equation that has just these two roots: x² = a², for x = ±a."""
        right = self.trees[1]
        signs = [node for node in descend(right) if node.kind == "signed" and node.text != "-"]
        is_error_bar = signs != [right] and not any(
            node.kind == "root" or node.name.letter in ("i", "j") for each in signs for node in descend(each)
        )
        if len(signs) != 1 or is_error_bar or not is_name(left) or isinstance(left, Opaque):
            return None
        values = []
        for resolver.choice in (1, -1):
            values.append(resolver.term(right))
        resolver.choice = 0
        if any(is_vector(each) or resolver.is_foreign(each) for each in (left, *values)):
            return None
        if any(node.kind == "number" and node.text for node in descend(right)):
            # A rounded figure must stand alone, to be taken as rounded.
            is_figure = (
                signs == [right] and right.text == "\\pm" and right.parts[0].kind in ("number", "quantity")
            )
            return (
                [Abs(left, span=left.span), values[0]] if is_figure and sort_of(left) is Sort.REAL else None
            )
        if signs == [right]:
            return [Pow(left, TWO, span=left.span), Pow(values[0], TWO, span=values[0].span)]
        return [Mul(tuple(Add((left, Neg(each))) for each in values)), ZERO]

    def with_remainder(self, left: Term, right: Term) -> Term:
        """The right side of an ≈, with what it leaves out if something is small."""
        stretch = self.glossary.stretch
        small = small_quantities(stretch, self.table, self.formula)
        if not stretch.is_complete:
            small = [each for each in small if set(symbols(each)) & set(symbols(Add((left, right))))]
        if not small and not stretch.is_complete and (step := _step_of_a_stencil(left, right)):
            return Add((right, Operation("O", (step,))), span=right.span)
        if not small or rounded(Rel("=", left, right)) or is_vector(right):
            return right
        return Add((right, Operation("neglected", tuple(small))), span=right.span)

    def reread(self, span: Span, replacement: str) -> Rel | None:
        """This link with a span of its source replaced. Only the tokens that it touches are made anew."""
        source = self.right.source
        own_left = self.left.source is source
        tokens = [*(self.left.tokens if own_left else ()), self.sign, *self.right.tokens]
        start, end = span

        def is_touched(token: Token) -> bool:
            may_merge = token.kind in ("number", "letter") and (
                token.end == span[0] or token.start == span[1]
            )
            return may_merge or (token.start < span[1] and token.end > span[0])

        for token in filter(is_touched, tokens):
            start, end = min(start, token.start), max(end, token.end)
        edited = source[: span[0]] + replacement + source[span[1] :]
        shift = len(edited) - len(source)
        try:
            fresh = [_moved(token, start) for token in tokenize(edited[start : end + shift])]
        except Unreadable:
            return None
        if fresh:
            fresh[0] = fresh[0]._replace(gap=next((each.gap for each in tokens if each.start == start), 0))
        before = [token for token in tokens if token.end <= start and not is_touched(token)]
        after = [_moved(token, shift) for token in tokens if token.start >= end and not is_touched(token)]
        tokens = [*before, *(token for token in fresh if token.kind not in ("&", "\\\\")), *after]
        signs = [index for index, token in top_level(tokens) if token.kind == "relation"]
        if len(signs) != 1 or tokens[signs[0]].text not in COMPARISONS or (signs[0] and not own_left):
            return None
        left = replace(self.left, source=edited, tokens=tokens[: signs[0]])
        right = replace(self.right, source=edited, tokens=tokens[signs[0] + 1 :])
        left.parse(self.left.plain)
        right.parse(self.right.plain)
        link = replace(self, left=left if own_left else self.left, sign=tokens[signs[0]], right=right)
        return replace(link, span=(self.span[0], self.span[1] + shift)).read().relation


def _is_dot_product(tree: Syntax, pairs: Collection[Syntax]) -> bool:
    parts = tree.parts if tree.kind == "product" else ()
    return any(
        sign.text == "\\cdot" and factors(left)[-1] in pairs and factors(right)[-1] in pairs
        for left, sign, right in zip(parts[::2], parts[1::2], parts[2::2], strict=False)
    )


def _sentence(error: Unreadable) -> str:
    return f"{error.message}: `{error.token[:40]}`" if error.token else error.message


def _cut_shorter(left: Term, right: Term) -> Term:
    """After a series with dots, an ≈ may leave out terms that were written. They join the dots."""
    kept = right.terms if isinstance(right, Add) else (right,)
    is_series = isinstance(left, Add) and bool(operations(left.terms[-1], "dots"))
    is_shorter = is_series and len(kept) < len(left.children) - 1 and (kept[1:] or kept[0] in left.children)
    if not is_shorter or operations(right, "dots", "O", "o") or is_vector(right):
        return right
    return Add((*kept, Operation("dots", tuple(map(canonical, kept)))), span=right.span)


def _leading_digits(tree: Syntax) -> Term | None:
    """0.83…, with any sign."""
    if tree.kind == "signed" and tree.text == "-" and (inner := _leading_digits(tree.parts[0])):
        return Neg(inner, span=(tree.start, tree.end))
    if tree.form != "digits" or "\\" in (written := tree.parts[0]).text:
        return None
    return Num(written.value, written.text + LEADING_DIGITS, span=(written.start, written.end))


def _step_of_a_stencil(left: Term, right: Term) -> Sym | None:
    """The h of w′ ≈ (w(z + h) − w(z))/h, which claims at least that the error vanishes with h."""
    derivative, quotient = (left, right) if isinstance(left, Deriv) else (right, left)
    if not isinstance(derivative, Deriv) or not isinstance(quotient, Div) or is_vector(derivative):
        return None
    places = (value for each in walk(quotient.top) if isinstance(each, At) for value in each.values)
    shifts = {name for place in places for name in symbols(place) if not variables(name)}
    below = symbols(quotient.bottom)
    is_own = set(symbols(quotient.top)) - shifts <= {*symbols(derivative), *variables(derivative)}
    return below[0] if len(below) == 1 and shifts == set(below) and is_own else None


def _lone_rates(relation: Rel) -> Iterator[str]:
    """A letter under D/Dt may be a constant, or be tied to others by a line that is not differentiated."""
    left, right = ({each for each in symbols(side) if is_material_rate(each)} for side in relation.children)
    if left != right:
        yield f"{OF_VARIATION}each letter varies along the flow"


def _moved(token: Token, by: int) -> Token:
    return token._replace(start=token.start + by, end=token.end + by)


def _constancy(term: Term, span: Span) -> Rel:
    """x = constant. With several variables that is a curve, and says nothing of a derivative."""
    own = variables(term)
    if len(own) == 1:
        return Rel(
            "=", Deriv(term, own[0], span=term.span), ZERO_VECTOR if is_vector(term) else ZERO, span=span
        )
    return Rel("=", term, Opaque("\\text{constant}", (), sort_of(term), repr(term)), span=span)


def _unsettled(relation: Rel, guessed: Collection[Sym]) -> Iterator[Sym]:
    """The symbols of which the truth of a relation turns on how they vary, where the text has not said."""
    for side, other in ((relation.lhs, relation.rhs), (relation.rhs, relation.lhs)):
        for node in walk(side):
            match node:
                case Deriv(arg, var):
                    yield from (symbol for symbol in symbols(arg) if symbol in guessed)
                    along = set(variables(var))
                    if isinstance(arg, Sym) and variables(arg):
                        is_apart = not along & set(variables(arg))
                        if is_apart or (not node.partial and not along >= set(variables(arg))):
                            yield arg
                case Integral(body, var):
                    inside, along = symbols(body), set(variables(var))
                    is_constant = not any(map(variables, inside))
                    for symbol in inside:
                        is_apart = (symbol.of or is_constant) and not along & set(variables(symbol))
                        if symbol in guessed or (
                            is_apart and (symbol not in symbols(other) or (is_constant and node.limits))
                        ):
                            yield symbol

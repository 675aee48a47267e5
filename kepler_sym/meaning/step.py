"""Reading one step: a claim, its givens and its declarations, against one table of symbols."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from kepler_sym.documents import Math, Text, mark
from kepler_sym.meaning.declarations import (
    SIGNS,
    Declaration,
    read_declaration,
    require_consistent,
    sign_fact,
)
from kepler_sym.meaning.glossary import Glossary
from kepler_sym.meaning.links import Link
from kepler_sym.meaning.lookalikes import has_rectangular_form, lookalikes, undeclared
from kepler_sym.meaning.outline import Entry
from kepler_sym.meaning.readings import (
    WITH_EULER,
    WITH_REAL_I,
    Reading,
    as_complex,
    as_imaginary,
    log_readings,
    tied_letters,
    unit_readings,
)
from kepler_sym.meaning.resolve import Resolver
from kepler_sym.meaning.spelling import Spelling, spellings
from kepler_sym.meaning.stretches import Stretch
from kepler_sym.meaning.table import name_of
from kepler_sym.notation import (
    Clash,
    Layout,
    Name,
    Statement,
    Syntax,
    Unreadable,
    bounded_depth,
    split_strictly,
)
from kepler_sym.terms import (
    IMAGINARY,
    Add,
    And,
    Deriv,
    Formula,
    Iff,
    Implies,
    Integral,
    Rel,
    Sort,
    Span,
    Sym,
    Term,
    canonical,
    subtrees,
    symbols,
    variables,
    walk,
)

Written = Any
"""A sympy object, a number, or a string of LaTeX."""


@dataclass(frozen=True)
class Step:
    """The spans in `claims` are offsets in the claim, and those in `givens` offsets in their own texts."""

    claims: tuple[Rel, ...]
    givens: tuple[Rel, ...]
    declared: tuple[Formula, ...]
    implicit: tuple[Formula, ...]
    """What the notation says: r = |r⃗|, |n̂| = 1, a frame."""
    given_at: tuple[int, ...]
    """For each of `givens`, the index of the text that it was read from."""
    doubts: tuple[str, ...]
    """Where the notation has a second fair reading. A refutation of this one then shows nothing."""
    maybe_imaginary: bool
    """An undeclared i was read as a real symbol."""
    reread: Callable[[Span, str], tuple[Rel, ...] | None] = field(compare=False, repr=False)
    """The claims again, with a span replaced by other LaTeX; None if they can then not be read."""
    rectangular: str = ""
    """The undeclared letter, i or j, that stands as the imaginary unit does in a + ib."""
    maybe_real: bool = False
    """An undeclared i was read as the imaginary unit, though it is in no exponent."""
    maybe_euler: bool = False
    """An undeclared e was read as a plain symbol."""
    tied: tuple[Reading, ...] = ()
    """One for each letter that may vary, through a given that solves for none."""
    source: str | None = None
    """The claim, if it was given as LaTeX."""

    def readings(self, position: int) -> list[Reading]:
        """The other fair readings of one of the claims."""
        claim = self.claims[position]
        letter = "i" if self.maybe_imaginary else self.rectangular
        is_bounded = any(each.op[0] in "<>" and Sym(letter) in symbols(each) for each in self.givens)
        found = (
            [as_imaginary(letter, is_rival=letter == self.rectangular)] if letter and not is_bounded else []
        )
        found += [WITH_REAL_I] * (self.maybe_real and len(symbols(And((claim, *self.givens)))) > 0)
        is_free = Sym("e") in symbols(claim) and Sym("e") not in symbols(And((*self.givens, *self.declared)))
        found += [WITH_EULER] * (self.maybe_euler and is_free)
        found += [*self.tied, *_up_to_a_constant(claim, self.claims)]
        return [*found, *log_readings([claim, *self.givens]), *unit_readings([claim, *self.givens])]

    @property
    def has_real_parts(self) -> bool:
        """Whether a given has the form a + ib, in which the letters are most likely real."""
        return any(isinstance(each, Add) and _is_rectangular(each) for each in subtrees(And(self.givens)))

    def complex_reading(self) -> Reading | None:
        """For when a given with i would force real letters to zero."""
        with_i = [each for each in self.givens if IMAGINARY in subtrees(each)]
        if not with_i or (self.has_real_parts and IMAGINARY not in subtrees(And(self.claims))):
            return None
        facts = (*self.givens, *self.declared, *self.implicit)
        ordered = [each for each in facts if isinstance(each, Rel) and each.op not in ("=", "~", "!=")]
        real = {Sym("\\hbar"), *symbols(And(tuple(ordered)))}
        letters = symbols(And(self.givens))
        return as_complex({each for each in letters if each.sort is Sort.REAL and not each.variable} - real)

    def spellings(self, position: int, path: Sequence[tuple[Term, Term]]) -> Iterator[tuple[Spelling, Rel]]:
        def reread(span: Span, text: str) -> Rel | None:
            again = self.reread(span, text)
            return again[position] if again and len(again) == len(self.claims) else None

        return spellings(path, self.source or "", reread)

    def respelt(self, spelling: Spelling) -> str | None:
        (start, end), text = spelling
        return self.source and self.source[:start] + text + self.source[end:]


def _is_rectangular(total: Add) -> bool:
    """Whether it is a + ib, with no derivative in it."""
    parts = [IMAGINARY in subtrees(each) for each in total.terms]
    return any(parts) and not all(parts) and all(map(symbols, total.terms)) and not variables(total)


def _up_to_a_constant(claim: Rel, chain: Sequence[Rel]) -> list[Reading]:
    """A later link of a chain of antiderivatives may hold only as they do."""
    clocks = [
        each.var for link in chain for each in walk(link) if isinstance(each, Integral) and not each.limits
    ]
    is_bare = claim.op == "=" and not any(isinstance(each, Integral) for each in walk(claim))
    if not (clocks and is_bare and clocks[0] in variables(claim)):
        return []
    slopes = Rel("=", Deriv(claim.lhs, clocks[0]), Deriv(claim.rhs, clocks[0]))
    return [Reading("up to a constant of integration", lambda tree: slopes if tree == claim else tree)]


def _glossary(
    sources: Sequence[str], declarations: Sequence[Declaration], known: Iterable[Sym], imaginary: bool = False
) -> Glossary:
    """Formulas with no prose between them are one stretch of a document."""
    entries = []
    for number, source in enumerate(sources):
        math = Math(source, (0, len(source)), display=True)
        entries.append(Entry(number, math, Layout(split_strictly(source)), 0, 0, 0, False))
        entries[-1].resurvey()
    named: dict[Name, Sym] = {}
    for symbol in (waiting := list(known)):
        if (name := name_of(symbol.name)) and name not in named:
            named[name] = symbol
            waiting += symbol.of
    require_consistent(declarations)
    # Beside r⃗, `vector r` speaks of that, and the plain letter is its length.
    marked = {name.marked("") for entry in entries for name in entry.usage.names if name.mark == "vec"}
    declarations = [each for each in declarations if each.keyword != "vector" or each.name not in marked]
    text = Text("".join(mark(each.number) for each in entries), [True] * len(entries), [True] * len(entries))
    stretch = Stretch(entries, text, [], [(0, each) for each in declarations], named, is_complete=True)
    return Glossary(stretch, knows_euler=False, imaginary="i" * imaginary)


def _alone(latex: str, known: Iterable[Sym], declare: Sequence[str]) -> Glossary:
    """Beside what is declared complex or an operator, i is the imaginary unit."""
    declarations, known = [each for text in declare for each in read_declaration(text)], list(known)
    is_complex = any(each.keyword in ("complex", "matrix", "operator") for each in declarations)
    return _glossary([latex], declarations, known, is_complex and all(each.name != "i" for each in known))


def declared_symbols(declare: Sequence[str], known: Iterable[Sym]) -> tuple[list[Sym], list[Rel]]:
    """The symbols that some declarations name or imply, and the signs that they give."""
    glossary = _alone("0", known, declare)
    resolver, declarations = Resolver("", glossary.table), [each for _, each in glossary.stretch.declared]
    terms = (resolver.term(Syntax("name", 0, 0, name=name)) for name in glossary.table.symbols)
    signs = [
        sign_fact(keyword, glossary.table.symbol(name))
        for keyword, name, _ in declarations
        if keyword in SIGNS
    ]
    return [canonical(each) for each in terms if isinstance(each, Sym)], signs


@bounded_depth()
def read_step(
    claim: str,
    given: Sequence[str] = (),
    declare: Sequence[str] = (),
    known: Iterable[Sym] = (),
    *,
    imaginary: bool = False,
) -> Step:
    """Read a step. `known` symbols keep their meaning, and `imaginary` makes i the imaginary unit.

    >>> step = read_step(r"\\dot r = 0", given=["r = a"], declare=["positive a"])
    >>> step.claims[0].lhs.arg.of[0].name, step.declared[0].op
    ('t', '>')
    """
    declarations = [each for text in declare for each in read_declaration(text)]
    glossary = _glossary([*given, claim], declarations, known, imaginary)
    try:
        return _step(glossary, declarations, claim)
    except Clash:
        # A hat marks a unit vector only where a vector fits.
        if not (hats := glossary.kinds.lone_hats()):
            raise
        operators = [*declarations, *(Declaration("operator", each) for each in hats)]
        return _step(_glossary([*given, claim], operators, known, imaginary), declarations, claim)


def _step(glossary: Glossary, declarations: Sequence[Declaration], claim: str) -> Step:
    entries, table = glossary.stretch.entries, glossary.table
    *givens, claims = [
        [link for each in _unjoined(entry) for link in _links(each, entry, glossary)] for entry in entries
    ]
    read = [[(link.resolved(), link) for link in links] for links in (*givens, claims)]
    relations = [[each.relation for each, _ in some if each.relation] for some in read]
    declared = [
        sign_fact(each.keyword, table.symbol(each.name)) for each in declarations if each.keyword in SIGNS
    ]
    implicit = (
        fact
        for entry, some in zip(entries, relations, strict=True)
        for each in some
        for fact in glossary.implicit(each, entry)
    )
    units = [
        each for each in map(Name, "ij") if each in table.symbols and each not in glossary.stretch.settled
    ]
    doubts = (doubt for some in read for each, _ in some for doubt in each.doubts)

    everything = [each for some in relations for each in some]

    def reread(span: Span, replacement: str) -> tuple[Rel, ...] | None:
        again = [
            link.reread(span, replacement)
            if link.span[0] <= span[0] and span[1] <= link.span[1]
            else relation
            for link, relation in zip(claims, relations[-1], strict=True)
        ]
        return None if None in again else tuple(filter(None, again))

    return Step(
        claims=tuple(relations[-1]),
        givens=tuple(relation for some in relations[:-1] for relation in some),
        declared=tuple(dict.fromkeys(declared)),
        implicit=tuple(each for each in dict.fromkeys(implicit) if each not in declared),
        given_at=tuple(index for index, some in enumerate(relations[:-1]) for _ in some),
        doubts=tuple(dict.fromkeys((*doubts, *undeclared(glossary), *lookalikes(entries)))),
        maybe_imaginary=Name("i") in units,
        maybe_euler=Name("e") not in glossary.stretch.settled,
        reread=reread,
        tied=tuple(tied_letters(everything, everything, glossary.fixed)),
        source=claim,
        rectangular=next((each.letter for each in units if has_rectangular_form(entries, each)), ""),
    )


@bounded_depth()
def read_formula(latex: str, known: Iterable[Sym] = (), declare: Sequence[str] = ()) -> Formula:
    """Read relations joined by commas, ⇒ and ⇔. A chain or a list is an `And`."""
    glossary = _alone(latex, known, declare)
    (entry,) = glossary.stretch.entries
    groups: list[tuple[str, list[Rel]]] = []
    for chain in entry.statements:
        if chain.arrow != ",":
            groups.append((chain.arrow, []))
        groups[-1][1].extend(
            filter(None, (each.resolved().relation for each in _links(chain, entry, glossary)))
        )
    if len(groups) > 20:
        raise Unreadable("the formula has too many arrows", source=latex)
    joint, formula = "", None
    for before, relations in reversed(groups):
        first, last = relations[0].span or (0, 0), relations[-1].span or (0, 0)
        part: Formula = (
            relations[0] if len(relations) == 1 else And(tuple(relations), span=(first[0], last[1]))
        )
        if formula is not None:
            if joint not in ("\\Rightarrow", "\\Leftrightarrow"):
                raise Unreadable("only ⇒ and ⇔ join relations", joint, max(latex.find(joint), 0), latex)
            span = first[0], (formula.span or last)[1]
            part = (Implies if joint == "\\Rightarrow" else Iff)(part, formula, span=span)
        joint, formula = before, part
    assert formula is not None
    return formula


@bounded_depth()
def read_term(latex: str, known: Iterable[Sym] = (), declare: Sequence[str] = ()) -> Term:
    glossary = _alone(latex, known, declare)
    sides = glossary.stretch.entries[0].trees
    if len(sides) > 1:
        rest = latex[sides[0].end : sides[1].start]
        raise Unreadable("one expression was expected", rest.strip(), sides[0].end, latex)
    return Resolver(latex, glossary.table).term(sides[0])


def _unjoined(entry: Entry) -> list[Statement]:
    for chain in entry.statements:
        if chain.arrow not in ("", ","):
            at = max(entry.math.latex.find(chain.arrow), 0)
            raise Unreadable(
                "a step takes what stands before an arrow as a given", chain.arrow, at, entry.math.latex
            )
    return entry.statements


def _links(chain: Statement, entry: Entry, glossary: Glossary) -> list[Link]:
    """One for each sign of the chain."""
    spans = [(side.tokens[0].start, side.tokens[-1].end) for side in chain.sides]
    if not chain.signs:
        raise Unreadable(
            "this is not a relation", entry.math.latex[slice(*spans[0])], spans[0][0], entry.math.latex
        )
    return [
        Link(
            chain.sides[n],
            sign,
            chain.sides[n + 1],
            glossary.table,
            glossary,
            (spans[n][0], spans[n + 1][1]),
            entry.number,
            # A derivation, which brings its own symbols, prints its lines as they are read.
            len(chain.signs) == 1 and not glossary.stretch.known,
        )
        for n, sign in enumerate(chain.signs)
    ]

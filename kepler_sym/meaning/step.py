"""Reading one step: a claim, its givens and its declarations, against one table of symbols."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from kepler_sym.meaning.declarations import SIGNS, read_declaration, sign_fact
from kepler_sym.meaning.lookalikes import has_rectangular_form, lookalikes
from kepler_sym.meaning.meanings import Meanings
from kepler_sym.meaning.readings import WITH_REAL_I, Reading, as_imaginary, log_readings
from kepler_sym.meaning.resolve import Resolver
from kepler_sym.meaning.spelling import Spelling, spellings
from kepler_sym.notation import (
    Chain,
    Name,
    Parsed,
    Unreadable,
    bounded_depth,
    descend,
    is_truncated,
    parse_chains,
)
from kepler_sym.terms import (
    And,
    Deriv,
    Formula,
    Iff,
    Implies,
    Integral,
    Rel,
    Span,
    Sym,
    Term,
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
    source: str | None = None
    """The claim, if it was given as LaTeX."""

    def readings(self, position: int) -> list[Reading]:
        """The other fair readings of one of the claims."""
        claim = self.claims[position]
        letter = "i" if self.maybe_imaginary else self.rectangular
        found = [as_imaginary(letter, is_rival=letter == self.rectangular)] if letter else []
        found += [WITH_REAL_I] * (self.maybe_real and len(symbols(And((claim, *self.givens)))) > 0)
        return [*found, *_up_to_a_constant(claim, self.claims), *log_readings([claim, *self.givens])]

    def spellings(self, position: int, path: Sequence[tuple[Term, Term]]) -> Iterator[tuple[Spelling, Rel]]:
        def reread(span: Span, text: str) -> Rel | None:
            again = self.reread(span, text)
            return again[position] if again and len(again) == len(self.claims) else None

        return spellings(path, self.source or "", reread)

    def respelt(self, spelling: Spelling) -> str | None:
        (start, end), text = spelling
        return self.source and self.source[:start] + text + self.source[end:]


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
    meanings = Meanings([claim, *given], declarations, known)
    table = meanings.table(imaginary=imaginary)
    doubts = list(meanings.doubts)
    read: list[list[Rel]] = []
    for parsed in meanings.parsed:
        resolver = Resolver(parsed.source, table)
        read.append(_relations(parsed, resolver))
        doubts += [*parsed.doubts, *resolver.doubts]
    _refuse_shared_signs(meanings.parsed)
    doubts += lookalikes(meanings.parsed)
    units = [each for each in map(Name, "ij") if each in table.symbols and each not in meanings.fixed]

    def reread(span: Span, replacement: str) -> tuple[Rel, ...] | None:
        source = claim[: span[0]] + replacement + claim[span[1] :]
        try:
            with bounded_depth():
                return tuple(_relations(parse_chains(source, meanings.plain), Resolver(source, table)))
        except Unreadable:
            return None

    signs = [
        sign_fact(each.keyword, table.symbol(each.name)) for each in declarations if each.keyword in SIGNS
    ]
    return Step(
        claims=tuple(read[0]),
        givens=tuple(relation for relations in read[1:] for relation in relations),
        declared=tuple(dict.fromkeys(signs)),
        implicit=meanings.implicit(table),
        given_at=tuple(index for index, relations in enumerate(read[1:]) for _ in relations),
        doubts=tuple(dict.fromkeys(doubts)),
        maybe_imaginary=Name("i") in table.symbols and Name("i") not in meanings.fixed,
        reread=reread,
        source=claim,
        rectangular=next((each.letter for each in units if has_rectangular_form(meanings.parsed, each)), ""),
    )


@bounded_depth()
def read_formula(latex: str, known: Iterable[Sym] = ()) -> Formula:
    """Read relations joined by commas, ⇒ and ⇔. A chain or a list is an `And`."""
    meanings = Meanings([latex], [], known)
    resolver = Resolver(latex, meanings.table())
    groups: list[tuple[str, list[Rel]]] = []
    for chain in meanings.parsed[0].chains:
        if chain.joint != ",":
            groups.append((chain.joint, []))
        groups[-1][1].extend(links(chain, resolver))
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
def read_term(latex: str, known: Iterable[Sym] = ()) -> Term:
    meanings = Meanings([latex], [], known)
    sides = meanings.parsed[0].sides
    if len(sides) > 1:
        rest = latex[sides[0].end : sides[1].start]
        raise Unreadable("one expression was expected", rest.strip(), sides[0].end, latex)
    return Resolver(latex, meanings.table()).term(sides[0])


def _relations(parsed: Parsed, resolver: Resolver) -> list[Rel]:
    for chain in parsed.chains:
        if chain.joint not in ("", ","):
            at = max(parsed.source.find(chain.joint), 0)
            raise Unreadable(
                "a step takes what stands before an arrow as a given", chain.joint, at, parsed.source
            )
    return [relation for chain in parsed.chains for relation in links(chain, resolver)]


def _refuse_shared_signs(formulas: Sequence[Parsed]) -> None:
    """Two ± in different formulas are separate choices, but would be the same opaque term."""
    found = []
    for parsed in formulas:
        if "±" in parsed.source or "∓" in parsed.source or "\\pm" in parsed.source or "\\mp" in parsed.source:
            for chain in parsed.chains:
                nodes = (node for side in chain.sides for node in descend(side))
                found += [(parsed, node) for node in nodes if node.kind == "signed" and node.text != "-"][:1]
    if len(found) > 1:
        parsed, node = found[1]
        text = parsed.source[node.start : node.end]
        raise Unreadable("it is not known whether the ± signs go together", text, node.start, parsed.source)


def links(chain: Chain, resolver: Resolver) -> list[Rel]:
    """One relation for each sign of the chain."""
    sides = chain.sides
    if not chain.signs:
        text = resolver.source[sides[0].start : sides[0].end]
        raise Unreadable("this is not a relation", text, sides[0].start, resolver.source)
    terms = [resolver.term(side) for side in sides]
    found = []
    for index, sign in enumerate(chain.signs):
        left, right = sides[index : index + 2]
        if sign == "=" and (is_truncated(left) or is_truncated(right)):
            sign = "~"
        found.append(resolver.relation(sign, terms[index], terms[index + 1], (left.start, right.end)))
    return found

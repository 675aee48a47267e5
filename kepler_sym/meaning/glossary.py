"""The meaning of each letter in a stretch: its table of symbols, and the facts that go without saying."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import groupby, pairwise, permutations

from kepler_sym.meaning.arrays import is_foreign
from kepler_sym.meaning.declarations import SIGNS, sign_fact
from kepler_sym.meaning.frames import Frame, frame_facts, length_facts
from kepler_sym.meaning.kinds import Kinds
from kepler_sym.meaning.outline import Entry
from kepler_sym.meaning.paths import find_paths
from kepler_sym.meaning.propagation import propagate
from kepler_sym.meaning.sequences import is_n_whole, with_formulas
from kepler_sym.meaning.sorts import random_names, sequences
from kepler_sym.meaning.space import space_of
from kepler_sym.meaning.stretches import Stretch
from kepler_sym.meaning.table import Table, kin, name_of
from kepler_sym.meaning.usage import PI, E, N, subject
from kepler_sym.meaning.variation import Variation
from kepler_sym.notation import Name, Syntax, descend, factors, names_in
from kepler_sym.terms import (
    ZERO,
    ZERO_VECTOR,
    Abs,
    Call,
    Deriv,
    Dot,
    Formula,
    Mul,
    Rel,
    Sym,
    symbols,
    variables,
)

_OTHER_PAIRS = re.compile(r"(?:inner|scalar)[- ]product|bilinear|hilbert|common divisor|gcd|coprime")
_NEAR = 40
_FOREVER = 1 << 62
_CONSTANTS = (PI, Name("\\mathrm{e}"), Name("\\mathrm{i}"))


class Glossary:
    def __init__(self, stretch: Stretch, *, knows_euler: bool, imaginary: str = "") -> None:
        self.stretch = stretch
        self.kinds = kinds = Kinds(stretch, knows_euler=knows_euler, imaginary=imaginary)
        self.variation = variation = Variation(stretch, kinds)
        propagate(variation)
        usage, dependence = stretch.usage, variation.dependence
        partials = variation.partials()
        constants = {*_CONSTANTS, Name(kinds.imaginary), *([E] if kinds.euler else [])}
        subscripted = {name for name in usage.names if name.stem() in partials and self.is_partial(name)}
        for name in subscripted:
            dependence.arguments.pop(name, None)
        names = [
            name
            for name in (
                *usage.names,
                *variation.labels,
                *(each.name for _, each in stretch.declared if each.keyword not in ("coordinates", "small")),
            )
            if name not in constants
            and name not in subscripted
            and (variation.is_function(name) or dependence.varies(name))
        ]
        whole = [*stretch.named("integer"), *[N] * is_n_whole(stretch)]
        integers = {name for name in whole if not dependence.varies(name) and not name.mark}
        self.symbols = dependence.symbols(names, kinds.vectors, integers, stretch.known)
        defined = {
            subject(each.trees[0])
            for each in stretch.equations[: -1 if stretch.is_complete else None]
            if each.trees
        }
        kets = [each.label for each in usage.forms if each.form in ("ket", "bra")]
        self.table = Table(
            symbols=self.symbols,
            matrices=kinds.matrices,
            sure=kinds.operators | (kinds.matrices & defined if stretch.is_complete else set()),
            complex=kinds.complex - kinds.matrices,
            random=random_names(stretch),
            sequences=sequences(tree for each in stretch.equations for tree in each.trees)
            if stretch.is_complete
            else (),
            identity=self.has_identity(defined),
            qubits=not stretch.is_complete
            and bool(kets)
            and all(set(each) <= set("01") for each in kets if each.isdigit()),
            space=space_of(stretch, self.symbols, defined),
            applied=self.applied(),
            itself=variation.itself,
            instants=not stretch.is_complete,
            partials=partials,
            holds_fixed=bool(usage.held),
            primes=variation.primes,
            angles=() if stretch.is_complete else usage.angles,
            euler=kinds.euler,
            is_one_sided=not re.search(r"bilateral|two-sided|lagrangian|likelihood", stretch.words),
            imaginary=kinds.imaginary,
            paths=find_paths(variation),
        )
        self.defined = {self.table.symbol(name) for name in defined if name}
        self.sequences_with_formulas = with_formulas(stretch)
        self.has_other_pairs = bool(_OTHER_PAIRS.search(stretch.words))
        self.fixed = {name.latex for name in variation.fixed}
        self.guessed = {self.symbols[name] for name in variation.guessed if name in self.symbols}
        self.facts: defaultdict[Sym, list[tuple[Formula, int, int]]] = defaultdict(list)
        """For each symbol, its facts, each with the first and last formula that it holds for."""
        self.tables: dict[tuple[int, int], Table] = {}
        self.free = _free_variables(stretch.entries)
        self.lengths = {name: self.symbols[name] for name in kinds.lengths if name in self.symbols}
        for name, others in kinds.lengths.items():
            if others and (vector := self.symbols[name.marked("vec")]):
                # The letter has two meanings. The braces keep the symbols apart, and print as nothing.
                is_constant = name in variation.conserved
                self.lengths[name] = Sym(f"{{{name.latex}}}", of=() if is_constant else vector.of)
        self.shown: defaultdict[Sym, list[int]] = defaultdict(list)
        """The formulas that show each symbol to vary."""
        self.changing: defaultdict[int, set[Sym]] = defaultdict(set)
        """For each section, the symbols of which its prose says that they change."""
        self.note_evidence()
        self.note_geometry()
        self.note_words()

    def is_partial(self, name: Name) -> bool:
        own = self.variation.dependence.arguments[name.stem()]
        rest = name.subscript
        for variable in sorted((each.letter for each in own), key=len, reverse=True):
            rest = rest.replace(variable, "")
        return bool(name.subscript) and not rest.strip() and not name.mark

    def has_identity(self, defined: Collection[Name | None]) -> bool:
        """I is also a current, an intensity and a moment of inertia."""
        stretch, name = self.stretch, Name("I")
        if stretch.is_complete:
            has_matrices = bool(self.kinds.operators or stretch.usage.matrices or stretch.usage.has_matrix)
            is_entry = any(name in names_in(each) for each in stretch.usage.forms if each.form == "matrix")
            return has_matrices and name not in {*defined, *stretch.settled} and not is_entry
        is_shown = any(
            last.name == name and first.kind == "run" and is_foreign(first, self.kinds.matrices)
            for each in stretch.equations
            for first, last in pairwise(each.trees)
        )
        sums = (node for each in stretch.equations for node in each.nodes if node.kind == "sum")
        # In A − λI.
        is_shown |= any(
            not self.kinds.matrices.isdisjoint(names_in(first)) and names_in(last)[-1:] == [name]
            for node in (sums if name in stretch.usage.names else ())
            for first, last in permutations(node.parts, 2)
        )
        is_said = "identity" in stretch.words and (
            bool(self.kinds.matrices)
            or any(
                each.subjects() == [name] and stretch.text.noun(each.number)[:1] == ["identity"]
                for each in stretch.entries
            )
        )
        return (is_said or (is_shown and name not in defined)) and "inertia" not in stretch.words

    def applied(self) -> set[Name]:
        """The names after which a bracket holds arguments.

        A name that also stands bare is a factor, unless the prose calls it a function. An independent
        variable takes no arguments, whatever bracket follows it.
        """
        stretch, dependence = self.stretch, self.variation.dependence
        called = {
            name
            for entry in stretch.entries
            if not entry.claims and stretch.text.noun(entry.number)[:1] == ["function"]
            for name in entry.subjects()
        }
        independent = {name for name in dependence.variables if name not in dependence.arguments}
        applied = {each.function for each in stretch.usage.applications}
        # The variable of f(s) plays no part in u = f(x − ct).
        applied |= {
            name
            for name in stretch.declared_as("function")
            if name in stretch.usage.names
            and stretch.usage.names.keys().isdisjoint(dependence.roots(name))
            and all(rate.by not in dependence.roots(name) for rate in stretch.usage.rates)
            and len(independent) > 1
        }
        return applied - (stretch.usage.bare - called) - independent

    def table_for(self, entry: Entry) -> Table:
        if (place := (entry.section, entry.unit)) not in self.tables:
            kinds = self.kinds
            own = {
                name: symbol
                for name, symbol in self.lengths.items()
                if entry.section not in kinds.lengths[name]
            }
            matrices = kinds.matrices_at(entry.unit)
            self.tables[place] = replace(
                self.table,
                symbols=self.symbols | own,
                matrices=matrices,
                complex=kinds.complex - matrices,
                free=self.free[entry.section],
            )
        return self.tables[place]

    def note_evidence(self) -> None:
        for entry in self.stretch.entries:
            usage = entry.usage
            names = [*usage.differentials, *usage.integrated, *(each.function for each in usage.applications)]
            names += [name for rate in usage.rates if rate.alone for name in kin(rate.names[0])]
            names += filter(None, (subject(tree) for each in entry.statements for tree in each.trees))
            for name in names:
                self.shown[self.table.symbol(name)].append(entry.number)

    def varies_elsewhere(self, symbol: Sym, formula: int) -> bool:
        """Whether only distant formulas show that a factor varies, as a rocket's do of every mass m."""
        name = name_of(symbol.name)
        is_variable = name in self.variation.dependence.variables
        if not symbol.of or symbol.vector or is_variable or name in self.lengths:
            return False
        return all(abs(number - formula) > _NEAR for number in self.shown.get(symbol, [formula]))

    def note_geometry(self) -> None:
        kinds = self.kinds
        present = {
            name: symbol
            for name, symbol in (self.symbols | self.lengths).items()
            if name not in kinds.matrices
        }
        free = [member for frame in kinds.frames if self.is_unusual(frame) for member in frame.members]
        framed = frame_facts(kinds.frames, present, free)
        apart = {name for name in present if not name.mark and name not in self.lengths} | kinds.estimates
        apart |= {name for name, _ in framed if name.marked("vec") not in present or name.subscript}
        apart |= {member for frame in kinds.frames if not frame.angle for member in frame.members}
        for name, fact in (*length_facts(present, apart), *framed):
            self.facts[present[name]].append((fact, 0, _FOREVER))

    def is_unusual(self, frame: Frame) -> bool:
        """Whether the text defines an axis, other than as (cos θ, sin θ) in the plane of the first two."""
        first_axes = [each.axes[0] for each in self.kinds.frames if not each.angle]
        for statement in self.kinds.statements:
            trees = statement.trees
            if len(trees) < 2 or subject(trees[0]) != frame.members[0] or trees[1].kind == "name":
                continue
            if not frame.angle:
                return True
            if any(node.kind == "call" for node in descend(trees[1])):
                return not _is_cosine_first(trees[1], first_axes)
        return False

    def note_words(self) -> None:
        stretch = self.stretch
        entries = {entry.number: entry for entry in stretch.entries}
        ends = {entry.unit: entry.number for entry in stretch.entries}
        section_ends = {entry.section: entry.number for entry in stretch.entries}
        for first, declaration in stretch.declared:
            symbol = self.table.symbol(declaration.name)
            if declaration.keyword in SIGNS and (not symbol.vector or declaration.keyword == "nonzero"):
                self.facts[symbol].append((sign_fact(declaration.keyword, symbol), first, _FOREVER))
        for name, said in stretch.said:
            entry = entries[said.formula]
            table = self.table_for(entry)
            symbol = table.symbol(name)
            last = ends[entry.unit] if entry.in_problem else _FOREVER
            first = said.formula
            facts: list[Formula] = []
            if said.is_conditional or name in table.matrices:
                continue
            if said.quality == "changing" and name not in self.variation.fixed:
                self.changing[entry.section].add(symbol)
            elif said.quality in SIGNS and not variables(symbol) and not symbol.vector:
                last = min(last, section_ends[entry.section])
                # "where k is positive" speaks of the formula before it.
                facts, first = [sign_fact(said.quality, symbol)], first - 1
            elif said.quality == "constant" and name in self.variation.conserved and symbol.of:
                zero = ZERO_VECTOR if symbol.vector else ZERO
                facts = [Rel("=", Deriv(symbol, variable), zero) for variable in variables(symbol)[:1]]
                first += 1
            elif said.quality == "angle" and all(each in entries for each in said.of):
                sides = [table.symbol(each) for number in said.of for each in entries[number].subjects()]
                if len(sides) == 2 and all(side.vector for side in sides) and not symbol.vector:
                    product = Mul((*map(Abs, sides), Call("cos", symbol)))
                    facts, first = [Rel("=", Dot(*sides), product)], first - 1
            self.facts[symbol] += [(fact, first, last) for fact in facts]

    def implicit(self, relation: Rel, entry: Entry) -> tuple[Formula, ...]:
        """The facts about the symbols of `relation`, and about the symbols of those facts."""
        found: dict[Formula, None] = {}
        waiting = list(symbols(relation))
        for symbol in waiting:
            for fact, first, last in self.facts.get(symbol, ()):
                if first <= entry.number <= last and fact not in found:
                    found[fact] = None
                    waiting += symbols(fact)
        return tuple(found)


def _free_variables(entries: Iterable[Entry]) -> dict[int, set[Name]]:
    """For each section that has derivatives by one name only, that name."""
    found = {}
    for section, own in groupby(sorted(entries, key=lambda each: each.section), lambda each: each.section):
        rates = [rate for entry in own for rate in entry.usage.rates]
        by = {rate.by for rate in rates if rate.by}
        found[section] = by - {rate.names[0] for rate in rates if rate.alone} if len(by) == 1 else set()
    return found


def _is_cosine_first(tree: Syntax, first_axes: Iterable[Name | None]) -> bool:
    """Whether the first component is the cosine, and the second the sine, each without a sign."""
    is_tuple = tree.kind == "bracket"
    terms = tree.parts if tree.kind == "sum" or is_tuple else ()
    calls = [[part.text for part in factors(term) if part.kind == "call"] for term in terms[:2]]
    if calls != [["cos"], ["sin"]]:
        return False
    return is_tuple or any(node.name in first_axes for node in descend(terms[0]))

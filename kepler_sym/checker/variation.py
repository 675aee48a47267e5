"""Which letters of a stretch vary, with what, and what a prime on each means."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from kepler_sym.checker.kinds import COMPONENTS, Kinds, subject
from kepler_sym.checker.lines import Cue
from kepler_sym.checker.outline import Entry
from kepler_sym.checker.statements import Statement
from kepler_sym.checker.stretches import Stretch
from kepler_sym.notation.calculus import differentials
from kepler_sym.notation.lexicon import words
from kepler_sym.notation.syntax import Name, Syntax, core, descend, factors, names_in, unbracketed
from kepler_sym.notation.table import Dependence, kin
from kepler_sym.notation.usage import PI, E, T, X, argument_name, is_argument_list, survey

_MOTION = words("position displacement velocity speed acceleration momentum force torque")
_STEADY = words(
    "angular initial final constant uniform fixed maximum minimum average mean terminal gravitational gravity light sound"
)
_EQUALS = ("=", ":=", "\\equiv")
_PASSES = 8


class Variation:
    def __init__(self, stretch: Stretch, kinds: Kinds) -> None:
        self.stretch, self.kinds, self.usage = stretch, kinds, stretch.usage
        self.dependence = Dependence()
        self.general = [
            statement
            for entry in stretch.entries
            for statement in entry.statements
            if statement.signs and statement.signs[0].text in _EQUALS and _is_general(entry, statement)
        ]
        self.labels = self.primed_symbols()
        """The primed names that are symbols of their own."""
        self.primes: dict[Name, Name] = {}
        self.differentiated = {
            rate.names[0]
            for rate in self.usage.rates
            if rate.alone and (rate.sign != "prime" or rate.names[0].primed(1) not in self.labels)
        }
        self.conserved = self.find_conserved()
        """What is said not to change. It is a function all the same if its derivative is written."""
        self.fixed = (self.conserved - self.differentiated) | set(stretch.declared_as("constant"))
        self.fixed |= {PI, Name(kinds.imaginary), *([E] if kinds.euler else [])}
        self.fixed |= {
            m for frame in kinds.frames if not frame.angle for m in frame.members if m in self.conserved
        }
        self.coordinates: set[Name] = set()
        """Independent variables of a function of several."""
        self.itself: set[tuple[Name, tuple[Name, ...]]] = set()
        self.guessed: set[Name] = set()
        """Names that vary by a guess, and might as well be constant."""
        self.from_notation()
        self.from_equations()

    def depend(self, name: Name, arguments: Iterable[Name]) -> bool:
        if name in self.fixed or name in self.dependence.arguments or name == T:
            return False
        return self.dependence.depend(name, arguments)

    def primed_symbols(self) -> dict[Name, None]:
        """A prime is a derivative where the text shows that it differentiates, and otherwise a label."""
        usage = self.usage
        primed = {rate.names[0]: None for rate in usage.rates if rate.sign == "prime" and rate.alone}
        certain = {each.function for each in usage.applications if each.primed}
        labelled: set[Name] = set()
        written: dict[Name, None] = {}
        differentiates = bool(certain) or any(rate.sign == "prime" and not rate.alone for rate in usage.rates)
        for entry in self.stretch.entries if primed else ():
            for statement in entry.statements:
                nodes = [node for tree in statement.trees for node in descend(tree)]
                written |= {
                    name: None for node in nodes if node.kind == "prime" and (name := argument_name(node))
                }
                differentiates |= any(node.kind == "prime" and node.value > 1 for node in nodes)
                differentiates |= _defined_prime(statement) is not None
                for node in nodes:
                    inner = node.parts[0] if node.kind in ("dot", "leibniz") else node
                    if inner.kind == "prime" and (node.kind == "dot" or core(inner).name.prefix):
                        labelled.add(core(inner).name)
        has_other_signs = {rate.names[0] for rate in usage.rates if rate.alone and rate.sign != "prime"}
        variables = {rate.by for rate in usage.rates if rate.by} - has_other_signs
        speaks_of_calculus = re.search(
            r"derivative|differentia|\bode\b|initial condition", self.stretch.words
        )
        transforms = T in primed or len(labelled) > 1
        dots = any(rate.sign == "dot" for rate in usage.rates)

        def is_label(name: Name) -> bool:
            if name in certain:
                return False
            if transforms or name in labelled or name in variables or name in self.kinds.matrices:
                return True
            return not differentiates and (dots or not speaks_of_calculus)

        labels = {name: None for name in written if name.primed(0) in primed and is_label(name.primed(0))}
        return labels | {rate.by: None for rate in usage.rates if rate.by and rate.by.primes}

    def find_conserved(self) -> set[Name]:
        found = {
            name
            for name, said in self.stretch.said
            if said.quality == "constant" and not (said.is_conditional and name in self.differentiated)
        }
        for statement in self.general:
            trees = statement.trees
            if any(side.is_constant for side in statement.sides):
                found.update(filter(None, map(subject, trees)))
            elif trees and any(
                tree.kind == "zero" or (tree.kind == "number" and not tree.value) for tree in trees
            ):
                rates = [
                    rate for tree in trees if _is_first_derivative(tree) for rate in survey([tree]).rates
                ]
                found.update(
                    rate.names[0]
                    for rate in rates
                    if rate.alone and (rate.names[0].mark or rate.names[0] in self.kinds.inferred)
                )
        found -= {rate.by for rate in self.usage.rates if rate.by}
        found -= {
            name for each in self.usage.applications if len(each.arguments) > 1 for name in each.arguments
        }
        vectors = [name for name in found if name.mark == "vec"]
        return found | {
            each for name in vectors for each in kin(name) if each.mark or each in self.kinds.lengths
        }

    def from_notation(self) -> None:
        usage, dependence = self.usage, self.dependence
        for _, declaration in self.stretch.declared:
            if declaration.keyword == "function":
                dependence.depend(declaration.name, declaration.arguments)
        by: defaultdict[Name, dict[Name, None]] = defaultdict(dict)
        partial: set[Name] = set()
        for names, alone, variable, sign in usage.rates:
            if variable and not variable.mark:
                dependence.variables[variable] = None
                if sign == "∂":
                    self.coordinates.add(variable)
                    partial.update(names if alone else ())
                if alone and names[0] != variable:
                    by[names[0]][variable] = None
        dependence.variables |= {name.primed(0): None for name in usage.integrated if not name.mark}
        for function, arguments, _ in usage.applications:
            own = [each for each in arguments if each and not each.mark]
            if len(own) == len(arguments) > 1 and not any(each.subscript == "0" for each in own):
                is_partial = function.subscript and function.stem() in dependence.arguments
                if not is_partial and self.is_function(function) and self.depend(function, own):
                    self.coordinates.update(own)
        for name, said in self.stretch.said:
            if said.quality == "varying":
                by[name][T] = None
        for name, twin in self.twins():
            if T in by.get(twin, ()) and name not in self.fixed:
                by[name][T] = None
        self.single_arguments(by)
        for name in sorted(by, key=lambda name: len(by[name])):
            own = list(by[name])
            if name not in partial and len(own) > 1:
                clock = T if T in own else min(own, key=lambda each: len(dependence.ancestors(each)))
                for other in own:
                    self.depend(other, [clock])
                own = [clock]
            self.depend(name, own)
        self.read_primes()

    def is_function(self, name: Name) -> bool:
        return not (name.is_word or name.letter in ("O", "o", "\\mathcal{O}")) or name in self.usage.bare

    def twins(self) -> Iterator[tuple[Name, Name]]:
        """Pairs that vary together: a vector, and its length or direction."""
        for name in self.usage.names:
            is_length = name in self.kinds.lengths
            if is_length or (name.mark == "hat" and name not in self.kinds.estimates):
                if (vector := name.marked("vec")) in self.usage.names:
                    yield name, vector
                    if not (is_length and self.kinds.lengths[name]):
                        yield vector, name

    def single_arguments(self, by: dict[Name, dict[Name, None]]) -> None:
        """f(x) makes f a function. A quantity written as both r(t) and r(θ) is the same at each."""
        usage, dependence = self.usage, self.dependence
        seen: defaultdict[Name, list[Name | None]] = defaultdict(list)
        for function, arguments, _ in usage.applications:
            if len(arguments) == 1 and self.is_function(function):
                seen[function].append(arguments[0])
        for function, written in seen.items():
            named = [each for each in written if each and each != function]
            is_quantity = function in usage.bare
            if named and named[0].mark:
                self.itself.add((function, (named[0],)))
            named = [each for each in named if not each.mark]
            varying = [
                each for each in named if dependence.varies(each) or each in by or each in usage.angles
            ]
            varying = [each for each in varying if not each.mark] or [
                each for each in named if each in (T, X)
            ]
            if function in dependence.variables and function not in by and not varying:
                continue
            if not varying and not by.get(function) and not is_quantity:
                varying = [each for each in named if not each.subscript and each not in self.fixed]
            own = by.setdefault(function, {}) if varying else {}
            if function in dependence.variables and not set(varying) & {T, *own}:
                continue
            for each in varying if is_quantity else varying[:1] if not own else ():
                own[each] = None
                self.itself.add((function, (each,)))

    def read_primes(self) -> None:
        usage, dependence = self.usage, self.dependence
        primed = [rate.names[0] for rate in usage.rates if rate.sign == "prime" and rate.alone]
        primed = [name for name in dict.fromkeys(primed) if name.primed(1) not in self.labels]
        defined = dict(filter(None, map(_defined_prime, self.kinds.statements)))
        told = next(iter(defined.values()), None)
        certain = {each.function for each in usage.applications if each.primed}
        for name in primed:
            own = dependence.arguments.get(name, ())
            if variable := defined.get(name) or (told if name not in certain else None):
                self.primes[name] = variable
                self.depend(name, [variable])
            elif written := [each[0] for function, each in sorted(self.itself, key=repr) if function == name]:
                # Whoever writes dots for time keeps the prime for the other variable.
                others = [each for each in written if each != T and not each.mark and dependence.varies(each)]
                if own == (T,) and others:
                    self.primes[name] = others[0]
        used = [
            self.primes.get(name) or dependence.arguments[name][0]
            for name in primed
            if name in dependence.arguments
        ]
        roots = [name for name in dependence.variables if name not in dependence.arguments]
        for name in primed:
            choices = [*used, *roots, *(each for each in (X, T) if each in usage.names), X, T]
            self.depend(
                name, [next(each for each in choices if each not in primed or each in used or each == T)]
            )

    def varying_in(self, tree: Syntax) -> list[Name]:
        """The names through which `tree` varies. A conserved quantity is not one, nor is x in x(0)."""
        if tree.kind == "name" or (tree.kind == "prime" and argument_name(tree) in self.labels):
            name = argument_name(tree) or PI
            name = (
                name.stem() if not self.dependence.varies(name) and name.stem() in self.partials() else name
            )
            return [name] if self.dependence.varies(name) and name not in self.conserved else []
        parts = list(tree.parts)
        if tree.kind in ("integral", "evaluation") and len(parts) > 1:
            return [name for part in parts[1:] for name in self.varying_in(part)]
        if tree.kind == "equals":
            return self.varying_in(parts[1])
        if tree.kind == "opaque" and any(part.text == "aside" for part in parts):
            return []
        if tree.kind == "run":
            for index in range(len(parts) - 1, 0, -1):
                bracket = parts[index]
                if bracket.text == "(" and core(parts[index - 1]).name in self.dependence.arguments:
                    own = (core(parts[index - 1]).name, tuple(map(argument_name, bracket.parts)))
                    if own not in self.itself and (
                        is_argument_list(bracket) or own[0] not in self.usage.bare
                    ):
                        del parts[index - 1]
        return [name for part in parts for name in self.varying_in(part)]

    def partials(self) -> set[Name]:
        names = self.usage.names
        several = (name for name, own in self.dependence.arguments.items() if len(own) > 1)
        return {
            name
            for name in several
            if not name.subscript and not name.mark and name.marked("vec") not in names
        }

    def follow(self, name: Name, sources: Iterable[Name]) -> bool:
        """Make `name` a function of the independent variables that `sources` vary with."""
        dependence = self.dependence
        sources = [each for each in sources if each != name and dependence.varies(each)]
        roots = list(dict.fromkeys(root for each in sources for root in dependence.roots(each)))
        if name in self.coordinates or (name in dependence.variables and len(roots) > 1):
            return False
        return self.depend(name, roots)

    def from_equations(self) -> None:
        for _ in range(_PASSES):
            count = len(self.dependence.arguments)
            timed, coefficients = self.coefficients()
            self.from_kinship(timed)
            self.from_descriptions(timed)
            met: set[Name] = set()
            for statement in self.general:
                self.from_equation(statement, timed, coefficients, met)
                met.update(name for tree in statement.trees for name in names_in(tree))
            if len(self.dependence.arguments) == count and not self.from_differentials():
                break
        self.from_kinship(self.coefficients()[0])

    def from_kinship(self, timed: set[Name]) -> None:
        dependence = self.dependence
        for name, twin in self.twins():
            if twin not in self.conserved and not dependence.varies(name):
                self.follow(name, [twin])
        for frame in self.kinds.frames:
            for axis in frame.members[:2] if frame.angle else ():
                if dependence.varies(angle := frame.angle or PI) or self.follow(angle, [axis]):
                    self.depend(axis, [angle])
        for name in (*self.usage.names, *self.labels):
            if dependence.varies(name) or name in timed:
                continue
            if name.primes:
                self.follow(name, [name.primed(0)])
            elif (
                name.subscript in COMPONENTS
                and not name.mark
                and name.stem().marked("vec") not in self.conserved
            ):
                self.follow(name, [name.stem().marked("vec")])
        for function, arguments in sorted(self.itself, key=repr):
            self.follow(function, arguments)
        for name, said in self.stretch.said:
            if said.quality in ("function", "angle"):
                sources = [
                    each
                    for entry in self.stretch.entries
                    if entry.number in said.of
                    for each in entry.subjects()
                ]
                if said.quality == "function" and sources and not self.coordinates:
                    self.depend(name, sources[:1])
                elif said.quality == "angle":
                    self.follow(name, [each for each in sources if each not in self.conserved])

    def from_descriptions(self, timed: set[Name]) -> None:
        """Where time passes, what the prose calls a velocity or a force changes with it."""
        for entry in self.stretch.entries if self.dependence.varies(T) else ():
            for name in entry.subjects()[:1] if not entry.claims else ():
                called = set(self.stretch.text.noun(entry.number))
                is_general = not name.subscript or name.subscript in COMPONENTS
                if is_general and called & _MOTION and not called & _STEADY and name not in timed:
                    if not self.dependence.varies(name) and self.depend(name, [T]) and not name.mark:
                        self.guessed.add(name)

    def coefficients(self) -> tuple[set[Name], set[Name]]:
        """The names that multiply an independent variable, and those that multiply anything that varies."""
        dependence = self.dependence
        timed: set[Name] = set()
        coefficients: set[Name] = set()
        for statement in self.kinds.statements:
            for run in (node for tree in statement.trees for node in descend(tree) if node.kind == "run"):
                names = [(part.parts[0] if part.kind == "power" else part).name for part in run.parts]
                names += [name for part in run.parts if part.kind == "fraction" for name in names_in(part)]
                if T in names and dependence.varies(T):
                    timed.update(names)
                if any(map(dependence.varies, names)):
                    coefficients.update(names)
        return timed, coefficients

    def from_equation(
        self, statement: Statement, timed: set[Name], coefficients: set[Name], met: set[Name]
    ) -> None:
        trees, dependence = statement.trees, self.dependence
        varying = [self.varying_in(tree) for tree in trees]
        sources = [name for names in varying for name in names]
        if not sources:
            return
        is_explicit = any(
            name not in dependence.arguments or name in dependence.variables for name in sources
        )
        is_pinned = all(subject(tree) for tree, names in zip(trees, varying, strict=True) if names)
        for index, (tree, own) in enumerate(zip(trees, varying, strict=True)):
            name = subject(tree.parts[0] if tree.kind == "power" and tree.parts[1].kind == "number" else tree)
            name = name or (argument_name(tree) if argument_name(tree) in self.labels else None)
            if (
                tree.kind == "run"
                and name
                and (name, tuple(map(argument_name, tree.parts[1].parts))) not in self.itself
            ):
                continue
            if name and (not index or statement.signs[-1].text != "="):
                is_at_instant = name.subscript[:1] == "0" or (name in timed and T not in sources)
                others = [each for each in sources if each != name]
                if not is_at_instant and self.follow(name, others) and not is_explicit:
                    self.guessed.update([name] if len(set(others)) > 1 else [])
            elif not own and is_pinned:
                if trees[0] is not tree and subject(trees[0]) and not name:
                    angles = [
                        each for each in names_in(tree) if each in self.usage.angles and not each.subscript
                    ]
                    if len(set(angles)) == 1:
                        self.follow(angles[0], sources)
                    self.follow_lone_vector(tree, sources, timed)
            elif not own and not self.follow_lone_vector(tree, sources, timed):
                is_rate = any(_is_first_derivative(each) for each in trees)
                new = [name] if name and is_rate else _new_factors(tree, met)
                if len(new) == 1 and new[0] not in timed and new[0] not in coefficients:
                    self.guess(new[0], sources)
            elif own and not varying[0] and subject(trees[0]) in self.conserved:
                # In L = m v r, with L conserved and r not, it is the new letter that makes up for r.
                is_plain = all(each.kind in ("name", "power") for each in factors(tree))
                if is_plain and len(set(own)) == 1 and len(new := _new_factors(tree, met)) == 1:
                    self.guess(new[0], own)

    def guess(self, name: Name, sources: list[Name]) -> None:
        if name.subscript[:1] != "0" and not self.dependence.varies(name) and self.follow(name, sources):
            self.guessed.add(name)

    def follow_lone_vector(self, tree: Syntax, sources: list[Name], timed: set[Name]) -> bool:
        """In F⃗ = m a⃗, it is the vector that varies."""
        if tree.kind in ("sum", "signed"):
            return sum(self.follow_lone_vector(part, sources, timed) for part in tree.parts) > 0
        vectors = [part.name for part in factors(tree) if part.kind == "name" and self.kinds.is_vector(part)]
        axes = [member for frame in self.kinds.frames for member in frame.members]
        if len(vectors) != 1 or vectors[0] in (*timed, *axes) or vectors[0].subscript[:1] == "0":
            return False
        return vectors[0].mark != "hat" and self.follow(vectors[0], sources)

    def from_differentials(self) -> bool:
        """What stands under a d or a derivative must vary, even if nothing says with what."""
        dependence = self.dependence
        count = len(dependence.arguments)
        for statement in self.kinds.statements:
            loose = [found for tree in statement.trees for found in differentials(tree)]
            names = [name for found in loose for name in names_in(found) if name != PI]
            roots = [root for name in names for root in dependence.roots(name)]
            known = [name for name in dependence.variables if name not in dependence.arguments]
            clock = T if T in roots else (roots or (known if len(known) == 1 else [T]))[-1]
            for name in names:
                if name not in self.coordinates and not name.primes:
                    self.depend(name, [clock])
            if clock in names:
                dependence.variables[clock] = None
        for names_under, alone, by, _ in self.usage.rates:
            free = [name for name in dict.fromkeys(names_under) if name not in self.fixed]
            if by and not by.mark and not alone and not any(map(dependence.varies, free)):
                for name in [each for each in free if each.mark] or free:
                    if self.depend(name, [by]) and not name.mark and len(free) > 1:
                        self.guessed.add(name)
        return len(dependence.arguments) > count


def _is_general(entry: Entry, statement: Statement) -> bool:
    """Whether a statement holds throughout, and not just at a point or in a list of cases."""
    is_local = entry.cues & (Cue.SPECIAL_CASE | Cue.QUESTION) and not entry.math.display
    is_short = sum(len(side.tokens) for side in statement.sides[1:2]) < 4
    return not statement.is_list and not (is_local and is_short)


def _new_factors(tree: Syntax, met: set[Name]) -> list[Name]:
    return [each.name for each in factors(tree) if each.kind == "name" and each.name not in met]


def _is_first_derivative(tree: Syntax) -> bool:
    return (tree.kind in ("dot", "prime") and tree.value == 1) or (
        tree.kind == "leibniz" and len(tree.parts) == 2
    )


def _defined_prime(statement: Statement) -> tuple[Name, Name] | None:
    """The name and the variable of x′ = dx/dθ."""
    trees = [unbracketed(tree) for tree in statement.trees]
    primed = {core(tree).name for tree in trees if tree.kind == "prime"}
    for tree in trees:
        if tree.kind == "leibniz" and tree.parts[0].kind == "name" and tree.parts[0].name in primed:
            return tree.parts[0].name, tree.parts[1].name
    return None

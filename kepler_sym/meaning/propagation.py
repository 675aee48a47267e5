"""Spreading variation: what is defined from something that varies, varies too.

To take a varying quantity for a constant freezes all that is tied to it, and the reverse gives a parameter a
derivative. So where neither is sure, the name is noted as `guessed`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from kepler_sym.meaning.lengths import COMPONENTS
from kepler_sym.meaning.usage import PI, E, T, argument_name, is_argument_list, subject
from kepler_sym.meaning.variation import Variation, order
from kepler_sym.notation import Name, Statement, Syntax, core, differentials, factors, names_in, words

_MOTION = words("position displacement velocity speed acceleration momentum force torque")
_STEADY = words(
    "initial final constant uniform fixed maximum minimum average mean terminal gravitational "
    "gravity light sound"
)
_PASSES = 8
_LOOK_AHEAD = 4


def propagate(variation: Variation) -> None:
    spread = _Spread(variation)
    arguments = variation.dependence.arguments
    for _ in range(_PASSES):
        count = len(arguments)
        spread.one_pass()
        if len(arguments) == count:
            spread.from_differentials()
        if len(arguments) == count:
            break


class _Spread:
    def __init__(self, variation: Variation) -> None:
        self.variation, self.dependence = variation, variation.dependence
        self.stretch, self.kinds, self.usage = variation.stretch, variation.kinds, variation.usage
        self.axes = {member for frame in self.kinds.frames for member in frame.members}
        self.partials: set[Name] = set()
        self.amplitudes: set[Name] = set()
        """Names that multiply an explicit function of the variable, as in gt and A cos ωt."""
        self.coefficients: set[Name] = set()
        """Names that multiply anything that varies."""
        self.met: set[Name] = set()
        """The names in the equations so far."""

        self.at = 0
        self.since: dict[Name, int] = {}
        """The equation that defined a name. Long before it, the letter may have meant something else."""

    def one_pass(self) -> None:
        self.partials, self.met = self.variation.partials(), set()
        self.find_coefficients()
        self.from_kinship()
        self.from_words()
        for index, statement in enumerate(self.stretch.general):
            self.at = index
            self.from_equation(statement)
            self.from_constraint(statement)
            self.met.update(node.name for node in statement.nodes)

    def follow(self, name: Name, sources: Iterable[Name]) -> bool:
        """Make `name` a function of the independent variables that `sources` vary with."""
        dependence = self.dependence
        roots = dict.fromkeys(root for each in sources if each != name for root in dependence.roots(each))
        if name in self.variation.coordinates or (name in dependence.variables and len(roots) > 1):
            return False
        if len(roots) > 1 and any(name in each.members for each in self.kinds.frames if not each.angle):
            # Cartesian axes may turn with time, but they are the same at every place.
            return False
        return self.variation.depend(name, roots)

    def guess(self, name: Name, sources: Iterable[Name]) -> None:
        is_parameter = "0" in name.subscript or name in self.amplitudes
        # An author who declares the functions has declared them all.
        is_parameter |= self.stretch.is_complete or bool(self.stretch.declared_as("function"))
        if not is_parameter and not self.dependence.varies(name) and self.follow(name, sources):
            self.variation.guessed.update([] if name.mark else [name])

    def find_coefficients(self) -> None:
        for run in (node for each in self.stretch.equations for node in each.nodes if node.kind == "run"):
            names = [(part.parts[0] if part.kind == "power" else part).name for part in run.parts]
            names += [name for part in run.parts if part.kind == "fraction" for name in names_in(part)]
            waves = [p for p in run.parts if p.kind == "call" or (p.kind == "power" and p.parts[0].name == E)]
            explicit = [*(name for wave in waves for name in names_in(wave)), *({T} & set(names))]
            if any(self.dependence.roots(name) == [name] for name in explicit):
                self.amplitudes.update(names)
            if any(map(self.dependence.varies, names)):
                self.coefficients.update(names)

    def from_kinship(self) -> None:
        """Lengths, directions, components, primed copies and polar axes."""
        dependence, variation = self.dependence, self.variation
        for name, twin in variation.twins():
            if twin not in variation.conserved and not dependence.varies(name):
                self.follow(name, [twin])
        for frame in self.kinds.frames:
            for axis in frame.members[:2]:
                if frame.angle and (dependence.varies(frame.angle) or self.follow(frame.angle, [axis])):
                    variation.depend(axis, [frame.angle])
        for name in (*self.usage.names, *variation.labels):
            whole = name.primed(0) if name.primes else name.stem().marked("vec")
            is_part = name.primes or (name.subscript in COMPONENTS and not name.mark)
            is_free = not dependence.varies(name) and name not in self.amplitudes
            if is_part and is_free and whole not in variation.conserved:
                self.follow(name, [whole])
        for function, arguments in variation.itself:
            self.follow(function, arguments)

    def from_words(self) -> None:
        """A function of x, an angle between moving vectors, and, where time passes, a speed or a force."""
        stretch, variation = self.stretch, self.variation
        entries = {entry.number: entry for entry in stretch.entries}
        for name, said in stretch.said:
            sources = [each for number in said.of if number in entries for each in entries[number].subjects()]
            if said.quality == "function" and not variation.coordinates:
                variation.depend(name, sources[:1])
            elif said.quality == "angle":
                self.follow(name, [each for each in sources if each not in variation.conserved])
        for entry in stretch.entries if self.dependence.varies(T) else ():
            for name in () if entry.claims else entry.subjects()[:1]:
                called = set(stretch.text.noun(entry.number))
                # A frame or a rigid body most often turns steadily.
                is_steady = called & _STEADY or (name.mark and "angular" in called)
                if name.subscript in ("", *COMPONENTS) and called & _MOTION and not is_steady:
                    self.guess(name, [T])

    def varying_in(self, tree: Syntax) -> list[Name]:
        """The names through which `tree` varies. A conserved quantity is not one, nor is x in x(0)."""
        variation, parts = self.variation, tree.parts
        name = argument_name(tree)
        if name and (tree.kind == "name" or name in variation.labels):
            name = name.stem() if name.subscript and name.stem() in self.partials else name
            is_current = name not in variation.conserved and self.since.get(name, 0) <= self.at + _LOOK_AHEAD
            return [name] if is_current and self.dependence.varies(name) else []
        if tree.kind in ("integral", "evaluation", "equals"):
            parts = parts[1:] or parts
        elif tree.kind == "opaque" and any(part.text == "aside" for part in parts):
            parts = ()
        elif tree.kind == "run":
            following = (*parts[1:], tree)
            parts = tuple(a for a, b in zip(parts, following, strict=True) if not self.is_elsewhere(a, b))
        return [name for part in parts for name in self.varying_in(part)]

    def is_elsewhere(self, function: Syntax, bracket: Syntax) -> bool:
        """Whether this is a function taken at another point than its own."""
        name = core(function).name
        if bracket.text != "(" or name not in self.dependence.arguments:
            return False
        is_own = (name, tuple(map(argument_name, bracket.parts))) in self.variation.itself
        return not is_own and (is_argument_list(bracket) or name not in self.usage.bare)

    def lone_name(self, tree: Syntax) -> Name | None:
        """The name that a side is, or is a power of."""
        if tree.kind == "power" and tree.parts[1].kind == "number":
            tree = tree.parts[0]
        return (
            argument_name(tree)
            if tree.kind == "name" or argument_name(tree) in self.variation.labels
            else None
        )

    def from_equation(self, statement: Statement) -> None:
        trees = statement.trees
        varying = [self.varying_in(tree) for tree in trees]
        sources = [name for names in varying for name in names]
        # In r = R it is r that is pinned, and not R that is set free.
        is_pinned = all(subject(tree) for tree, names in zip(trees, varying, strict=True) if names)
        for index, (tree, own) in enumerate(zip(trees, varying, strict=True) if sources else ()):
            name = self.lone_name(tree)
            if name and (not index or statement.signs[-1].text != "="):
                self.from_definition(name, [each for each in sources if each != name], statement)
            elif own:
                self.from_conservation(tree, own, trees[0])
            elif not index and any(map(order, statement.nodes)) and (measured := self.measured(tree)):
                self.guess(measured, sources)
            elif (name and is_pinned) or subject(tree) != name or self.from_vectors(tree, sources):
                continue
            elif is_pinned:
                angles = {each for each in names_in(tree) if each in self.usage.angles and not each.subscript}
                if index and len(angles) == 1:
                    self.follow(angles.pop(), sources)
            else:
                new = [name] if name and any(order(each) == 1 for each in trees) else self.new_factors(tree)
                if len(new) == 1 and new[0] not in self.coefficients:
                    self.guess(new[0], sources)

    def from_constraint(self, statement: Statement) -> None:
        """In a step, the one undeclared letter of PV = nRT or 2r = t makes up for the variable."""
        if not self.stretch.is_complete:
            return
        names = dict.fromkeys(name for tree in statement.trees for name in names_in(tree))
        varying = [each for each in names if self.dependence.varies(each)]
        free = [each for each in names if each not in varying and each not in self.variation.fixed]
        is_explicit = not any(each in self.dependence.arguments for each in varying)
        is_plain = not any(node.kind == "integral" or order(node) for node in statement.nodes)
        if len(free) == 1 and is_explicit and is_plain and subject(statement.trees[0]) != T:
            self.follow(free[0], varying if self.reaches_calculus(free[0], varying) else ())

    def reaches_calculus(self, name: Name, variables: Sequence[Name]) -> bool:
        """It stands in an integral or a derivative, or in a function's formula without the `variables`."""
        for statement in self.stretch.equations:
            operands = [node.parts[0] for node in statement.nodes if node.kind == "integral" or order(node)]
            if subject(statement.trees[0]) in self.dependence.arguments:
                operands += [
                    each for each in statement.trees[1:] if set(names_in(each)).isdisjoint(variables)
                ]
            if any(name in names_in(each) for each in operands):
                return True
        return False

    def from_definition(self, name: Name, sources: Sequence[Name], statement: Statement) -> None:
        dependence = self.dependence
        if name in self.variation.coordinates and self.variation.coordinates.intersection(sources):
            # With ξ = x − ct, a function of both is a function of either pair, and not of all at once.
            both = [
                each for each, own in dependence.arguments.items() if name in own and set(own) & set(sources)
            ]
            self.variation.guessed.update(both)
        is_explicit = any(each not in dependence.arguments for each in sources)
        # In g = GM/r², after mgh, the letter is a parameter whose value is being worked out.
        is_old = name in self.met and name in self.coefficients and not name.mark
        is_parameter = name in self.amplitudes or (is_old and not any(map(order, statement.nodes)))
        if not self.stretch.is_complete and ("0" in name.subscript or (is_parameter and not is_explicit)):
            return
        if self.follow(name, sources):
            self.since[name] = self.at
            # A combination of several functions, or of one and its rate, may well be conserved.
            is_energy = statement.trees[-1].kind == "sum" and any(map(order, statement.nodes))
            is_formula = any(rate.sign == "∂" and rate.names[:1] == (name,) for rate in self.usage.rates)
            is_formula |= any(
                each.form == "by rate" and each.parts[1].name == name for each in self.usage.forms
            )
            if not is_explicit and not is_formula and (is_energy or len(set(sources)) > 1):
                self.variation.guessed.add(name)

    def from_conservation(self, tree: Syntax, own: list[Name], first: Syntax) -> None:
        """In L = m v r, with L conserved and r not, it is the new letter that makes up for r."""
        is_monomial = all(each.kind in ("name", "power") for each in factors(tree))
        new = self.new_factors(tree)
        if subject(first) in self.variation.conserved and is_monomial and len(set(own)) == len(new) == 1:
            self.guess(new[0], own)

    def measured(self, tree: Syntax) -> Name | None:
        """The one vector of |v⃗|² or v⃗·v⃗, or the new letter over the line of p/m."""
        names = [*dict.fromkeys(names_in(tree))]
        if len(names) == 1 and names[0].mark == "vec":
            return None if tree.kind == "name" or "0" in names[0].subscript else names[0]
        is_quotient = tree.kind == "fraction" or [each.text for each in tree.parts[1::2]] == ["/"]
        top = self.lone_name(tree.parts[0]) if is_quotient else None
        return top if top not in self.met else None

    def new_factors(self, tree: Syntax) -> list[Name]:
        return [each.name for each in factors(tree) if each.kind == "name" and each.name not in self.met]

    def from_vectors(self, tree: Syntax, sources: list[Name]) -> bool:
        """In F⃗ = m a⃗, it is the vector that varies."""
        if tree.kind in ("sum", "signed"):
            return sum(self.from_vectors(part, sources) for part in tree.parts) > 0
        vectors = [part.name for part in factors(tree) if part.kind == "name" and self.kinds.is_vector(part)]
        if len(vectors) != 1 or vectors[0] in self.amplitudes or vectors[0] in self.axes:
            return False
        return (
            vectors[0].mark != "hat" and "0" not in vectors[0].subscript and self.follow(vectors[0], sources)
        )

    def from_differentials(self) -> None:
        """What stands under a d or a derivative must vary, even if nothing says with what."""
        dependence, variation = self.dependence, self.variation
        for statement in self.stretch.equations:
            loose = [found for tree in statement.trees for found in differentials(tree)]
            names = [name for found in loose for name in names_in(found) if name != PI and not name.primes]
            if not names:
                continue
            roots = [root for name in names for root in dependence.roots(name)]
            known = [name for name in dependence.variables if name not in dependence.arguments]
            clock = T if T in roots else (roots or (known if len(known) == 1 else [T]))[-1]
            dependence.variables[clock] = None
            for name in names:
                # The dm of a mass element does not make a mass vary.
                is_element = name in self.coefficients and not dependence.varies(name) and not name.mark
                if name not in variation.coordinates and variation.depend(name, [clock]) and is_element:
                    variation.guessed.add(name)
        for under, alone, by, _ in self.usage.rates:
            free = [name for name in dict.fromkeys(under) if name not in variation.fixed]
            if by and not by.mark and not alone and not any(map(dependence.varies, free)):
                for name in [each for each in free if each.mark] or free:
                    if variation.depend(name, [by]) and not name.mark and len(free) > 1:
                        variation.guessed.add(name)

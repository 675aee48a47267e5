"""Which letters of a stretch vary, and with what, as far as the notation and the prose say outright."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from kepler_sym.meaning.kinds import Kinds
from kepler_sym.meaning.priming import prime_variables, primed_names, primed_symbols
from kepler_sym.meaning.space import coordinates_of, curved_coordinates_of, fields_of
from kepler_sym.meaning.stretches import Stretch
from kepler_sym.meaning.table import Dependence, kin, name_of
from kepler_sym.meaning.usage import PI, E, T, X, is_named_function, subject, survey
from kepler_sym.notation import Name, Syntax, core, descend, differentials, names_in

_PLACES = frozenset(map(Name, "abc"))
_Variables = defaultdict[Name, dict[Name, None]]
"""For each name, what it is differentiated by or applied to."""


def is_bare_derivative(tree: Syntax) -> bool:
    """d/dt with nothing to act on."""
    return (
        order(tree) == 1
        and tree.text == "d"
        and tree.parts[0].kind == "missing"
        and tree.parts[1].kind == "name"
    )


def order(tree: Syntax) -> int:
    """The order of a derivative, and 0 for anything else."""
    return (
        int(tree.value) if tree.kind in ("dot", "prime") else (len(tree.parts) - 1) * (tree.kind == "leibniz")
    )


class Variation:
    def __init__(self, stretch: Stretch, kinds: Kinds) -> None:
        self.stretch, self.kinds, self.usage = stretch, kinds, stretch.usage
        self.dependence = Dependence()
        self.labels = primed_symbols(stretch, kinds.matrices)
        """The primed names that are symbols of their own."""
        primed = [name for name in primed_names(self.usage) if name.primed(1) not in self.labels]
        rates = [rate for rate in self.usage.rates if rate.alone and rate.sign != "prime"]
        self.differentiated = {*primed, *(rate.names[0] for rate in rates)}
        self.conserved = self.find_conserved()
        """What is said not to change. It is a function all the same if its derivative is written."""
        axes = {member for frame in kinds.frames if not frame.angle for member in frame.members}
        self.fixed = (self.conserved - (self.differentiated - axes)) | set(stretch.declared_as("constant"))
        self.fixed |= {*stretch.known, *stretch.declared_as("integer")}
        self.fixed |= {PI, Name(kinds.imaginary), *([E] if kinds.euler else [])}
        self.coordinates: set[Name] = set()
        """Independent variables of a function of several."""
        self.independent = {T}
        """Those that nothing makes a function."""
        self.itself: dict[tuple[Name, tuple[Name, ...]], None] = {}
        self.guessed: set[Name] = set()
        """Names that vary by a guess, and might as well be constant."""
        self.read_functions()
        self.read_evaluations()
        self.primes = prime_variables(stretch, primed, self.dependence, self.itself)
        for name, variable in self.primes.items():
            self.depend(name, [variable])
        self.read_primed_brackets()

    def read_primed_brackets(self) -> None:
        """The only letter of [sin w]′ is the variable."""
        for rate in self.usage.rates:
            names = set(rate.names) - {PI, E}
            if rate.sign == "prime" and not rate.alone and len(names) == 1 and names.isdisjoint(self.fixed):
                (name,) = names
                if not name.mark and not self.dependence.varies(name) and name not in self.kinds.matrices:
                    self.dependence.variables[name] = None

    def depend(self, name: Name, arguments: Iterable[Name]) -> bool:
        if name in self.fixed or name in self.dependence.arguments or name in self.independent:
            return False
        return self.dependence.depend(name, arguments)

    def find_conserved(self) -> set[Name]:
        found = {
            name
            for name, said in self.stretch.said
            if said.quality == "constant" and not (said.is_conditional and name in self.differentiated)
        }
        for statement in self.stretch.general:
            trees = statement.trees
            if any(side.is_constant for side in statement.sides):
                found.update(filter(None, map(subject, trees)))
            elif any(tree.kind in ("zero", "number") and not tree.value for tree in trees):
                # A scalar's rate is often zero at one point only.
                still = [tree for tree in trees if order(tree) == 1 and self.kinds.is_vector(tree)]
                found.update(rate.names[0] for rate in survey(still).rates if rate.alone)
        found -= self.plainly_varying()
        vectors = [name for name in found if name.mark == "vec"]
        return found | {
            each for name in vectors for each in kin(name) if each.mark or each in self.kinds.lengths
        }

    def plainly_varying(self) -> set[Name | None]:
        """A variable, or what has a second derivative or oscillates, is constant in some cases at most."""
        variables = {rate.by for rate in self.usage.rates}
        found = {name for each in self.usage.applications if each.arguments[1:] for name in each.arguments}
        for statement in self.stretch.equations:
            found.update(core(node.parts[0]).name for node in statement.nodes if order(node) > 1)
            if len(trees := statement.trees) > 1 and (name := subject(trees[0])) in self.differentiated:
                inside = {n for node in descend(trees[-1]) if node.kind == "call" for n in names_in(node)}
                if inside & {T, X, *(variables - self.differentiated)}:
                    found.add(name)
        return found | variables

    def read_functions(self) -> None:
        dependence = self.dependence
        for name, symbol in self.stretch.known.items():
            dependence.variables.update({name: None} if symbol.variable else {})
            dependence.depend(name, filter(None, (name_of(argument.name) for argument in symbol.of)))
        for _, declaration in self.stretch.declared:
            if declaration.keyword == "function":
                dependence.depend(declaration.name, declaration.arguments)
        self.read_fields()
        self.read_state()
        by, partial = self.read_derivatives()
        self.several_arguments()
        for name in self.stretch.named("varying"):
            by[name][T] = None
        for name, twin in self.twins():
            if T in by.get(twin, ()) and name not in self.fixed:
                by[name][T] = None
        self.single_arguments(by)
        for name in sorted(by, key=lambda name: len(by[name])):
            own = list(by[name])
            if name not in partial and len(own) > 1:
                # One clock: with dr/dt and dr/dθ, both r and θ are functions of t.
                is_timed = any(T in dependence.ancestors(each) for each in own)
                clock = T if is_timed else min(own, key=lambda each: len(dependence.ancestors(each)))
                for other in own:
                    self.depend(other, [clock])
                own = [clock]
            elif name in partial and name not in self.coordinates:
                own += [each for each in dependence.variables if each in self.coordinates and each not in by]
            self.depend(name, own)

    def take_as_coordinates(self, names: Iterable[Name]) -> None:
        for name in names:
            self.dependence.variables[name] = None
            self.coordinates.add(name)
            self.independent.add(name)

    def read_fields(self) -> None:
        """In a document, x(t) keeps its meaning, and ∇ then has none."""
        stretch, axes = self.stretch, coordinates_of(self.stretch)
        paths = {rate.names[0] for rate in self.usage.rates if rate.alone}
        paths |= {each.function for each in self.usage.applications} | set(self.dependence.arguments)
        if (
            not axes
            or not paths.isdisjoint(axes)
            or any(each in self.fixed and each not in self.dependence.variables for each in axes)
        ):
            return
        self.take_as_coordinates(axes)
        applied = {each.function for each in self.usage.applications if not stretch.is_complete}
        is_timed = (
            stretch.declared_as("field")
            or T in self.usage.names
            or any(rate.by == T for rate in self.usage.rates)
        )
        for name in fields_of(stretch):
            if name not in applied and name not in self.kinds.matrices:
                self.depend(name, [*axes, *[T] * bool(is_timed)])
        for name in () if stretch.is_complete else curved_coordinates_of(stretch):
            if name not in axes and self.depend(name, axes):
                self.guessed.add(name)

    def read_state(self) -> None:
        """Any two quantities of state fix the rest, so those of one derivative serve as the variables."""
        stretch, arguments = self.stretch, self.dependence.arguments
        declared, held = stretch.declared_as("state"), self.usage.held
        lists = [[*names_in(each.derivative.parts[0]), each.by[0], *each.fixed] for each in held]
        names = declared or [
            name
            for each, some in zip(held, lists, strict=True)
            for name in some[-len(each.fixed) - 1 :] + some[: len(some) == len(each.fixed) + 2]
        ]
        if not names or not self.fixed.isdisjoint(names) or any(name in arguments for name in names):
            return
        claimed = stretch.entries[-1].usage.held if stretch.is_complete else []
        first = next(iter([*claimed, *held]), None)
        base = [first.by[0], *first.fixed] if first else declared[:2]
        if not declared:
            for statement in stretch.equations:
                steps = [found for tree in statement.trees for found in differentials(tree)]
                names += [name for each in steps for name in names_in(each) if steps[1:]]
                runs = (node.parts for node in statement.nodes if node.kind == "run" and len(node.parts) == 2)
                beside = [
                    a.name
                    for a, b in runs
                    if a.kind == "name" and b in steps and a.name not in (*names, *stretch.settled)
                ]
                names += beside
                self.guessed.update(beside)
        self.take_as_coordinates(base)
        for name in names:
            self.depend(name, base)

    def read_evaluations(self) -> None:
        """The variable of [F]ₐᵇ is the one that its limits name, or else the only symbol in F."""
        statements = (each for entry in self.stretch.entries for each in entry.statements)
        for node in (node for each in statements for node in each.nodes):
            if node.kind == "evaluation":
                named = [each.parts[0] for each in descend(node.parts[1]) if each.kind == "equals"]
                inside = {name for tree in named or node.parts[:1] for name in names_in(tree)} - {PI, E}
                if named or len(inside) == 1:
                    self.dependence.variables.update(dict.fromkeys(sorted(inside - self.fixed, key=repr)))

    def read_derivatives(self) -> tuple[_Variables, set[Name]]:
        """What each name is differentiated by, and which names have partial derivatives."""
        by: _Variables = defaultdict(dict)
        partial: set[Name] = set()
        for names, alone, variable, sign in self.usage.rates:
            if variable and not variable.mark and (not variable.primes or variable in self.labels):
                self.dependence.variables[variable] = None
                if sign == "∂":
                    self.coordinates.add(variable)
                    partial.update(names if alone else ())
                if alone and names[0] != variable:
                    by[names[0]][variable] = None
        self.dependence.variables |= {name.primed(0): None for name in self.usage.integrated if not name.mark}
        for statement in self.stretch.equations:
            # d/dt = ω d/dθ makes θ a function of t.
            bare = [node for node in statement.nodes if is_bare_derivative(node)]
            if len(bare) == 2:
                by[bare[1].parts[1].name][bare[0].parts[1].name] = None
        return by, partial

    def is_function(self, name: Name) -> bool:
        return not is_named_function(name) or name in self.usage.bare or name in self.differentiated

    def several_arguments(self) -> None:
        for function, arguments, _ in self.usage.applications:
            own = [
                each for each in arguments if each and not (each.mark or each.primes or each.subscript == "0")
            ]
            is_partial = function.subscript and function.stem() in self.dependence.arguments
            is_general = len(own) == len(arguments) > 1 and not is_partial
            if is_general and self.is_function(function) and self.depend(function, own):
                self.coordinates.update(own)

    def single_arguments(self, by: _Variables) -> None:
        """f(x) makes f a function. A quantity written as both r(t) and r(θ) is the same at each."""
        usage, dependence = self.usage, self.dependence
        seen: defaultdict[Name, list[Name]] = defaultdict(list)
        for function, (argument, *others), _ in usage.applications:
            is_open = function not in self.stretch.known and self.is_function(function)
            if argument and argument != function and not others and is_open:
                seen[function].append(argument)
        dotted = {name for rate in usage.rates if rate.sign == "dot" and rate.alone for name in rate.names}
        defined = {} if self.stretch.is_complete else self.defined_functions()
        for function, written in seen.items():
            is_quantity = function in usage.bare or function in dotted
            if written[0].mark:
                self.itself[function, (written[0],)] = None
            named = [each for each in written if not each.mark]
            varying = [
                each for each in named if dependence.varies(each) or each in by or each in usage.angles
            ]
            varying = varying or [each for each in named if each in (T, X)]
            own = by.get(function, {})
            if not varying and function in self.stretch.declared_as("function"):
                continue
            if not varying and not own and function in defined:
                varying = [each for each in named if each == defined[function]]
            if not varying and not own and not is_quantity:
                varying = [each for each in named if not each.subscript and each not in self.fixed]
                if (
                    self.stretch.is_complete
                    and varying
                    and _PLACES.issuperset(varying)
                    and X not in usage.names
                ):
                    # f′(a) = 0 speaks of one place.
                    by[function][X] = None
                    continue
            if not varying and not own:
                # A(t₁) and A(t₂) are values of A(t).
                varying = [
                    each.stem() for each in named if each.stem() == T or dependence.varies(each.stem())
                ]
            if function in dependence.variables and not set(varying) & {T, *own}:
                continue
            if is_quantity and len(set(varying)) > 1 and self.is_compared_at_two_places(function):
                is_quantity, varying = False, [each for each in varying if not own or each in own]
                own = {}
            for each in varying if is_quantity else varying[: not own]:
                by[function][each] = self.itself[function, (each,)] = None

    def is_compared_at_two_places(self, function: Name) -> bool:
        """In g(x) − g(y), it is not one quantity in two coordinates."""
        for statement in self.stretch.equations:
            applications = survey(statement.trees).applications
            places = {each.arguments[0] for each in applications if each.function == function}
            if sum(bool(name and not name.subscript) for name in places) > 1:
                return True
        return False

    def defined_functions(self) -> dict[Name, Name]:
        """The name and the variable of each B(z) = …, whose formula has z in it."""
        found = {}
        for statement in self.stretch.general:
            trees = statement.trees
            if len(trees) > 1 and (name := subject(trees[0])) and trees[0].kind == "run":
                argument, *others = (each.name for each in trees[0].parts[1].parts)
                is_free = not others and not argument.subscript and argument not in self.fixed
                if is_free and argument in names_in(trees[-1]) and name not in names_in(trees[-1]):
                    found[name] = argument
        return found

    def twins(self) -> Iterator[tuple[Name, Name]]:
        """Pairs of which the first varies if the second does: a vector, and its length or direction."""
        lengths = self.kinds.lengths
        for name in self.usage.names:
            is_direction = name.mark == "hat" and name not in self.kinds.estimates
            if (name in lengths or is_direction) and (vector := name.marked("vec")) in self.usage.names:
                yield name, vector
                if not lengths.get(name):
                    yield vector, name

    def partials(self) -> set[Name]:
        """The functions whose subscripts are partial derivatives, and not components."""
        several = (name for name, own in self.dependence.arguments.items() if len(own) > 1)
        plain = (name for name in several if not name.subscript and not name.mark)
        return {name for name in plain if name.marked("vec") not in self.usage.names}

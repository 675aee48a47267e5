"""What the letters of one step mean, from its declarations and its own notation."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

from kepler_sym.meaning.declarations import Declaration
from kepler_sym.meaning.frames import Frame, find_frames, frame_facts, length_facts
from kepler_sym.meaning.table import Dependence, Table, kin, name_of
from kepler_sym.meaning.usage import PI, E, T, Usage, X, is_named_function, survey
from kepler_sym.notation import (
    BadDeclaration,
    Name,
    Parsed,
    descend,
    factors,
    has_differentials_throughout,
    names_in,
    parse_chains,
)
from kepler_sym.terms import Formula, Sym

_I, _J = Name("i"), Name("j")
_CONSTANTS = (PI, Name("\\mathrm{e}"), Name("\\mathrm{i}"))
_PREFIXES = ("d", "\\delta", "\\Delta")


class Meanings:
    def __init__(
        self, sources: Sequence[str], declarations: Sequence[Declaration], known: Iterable[Sym]
    ) -> None:
        self.declarations = declarations
        self.known: dict[Name, Sym] = {}
        waiting = list(known)
        for symbol in waiting:
            if (name := name_of(symbol.name)) and name not in self.known:
                self.known[name] = symbol
                waiting += symbol.of
        self.declared = {each.name for each in declarations} | set(self.known)
        self.fixed = set(self.known) | {
            each.name for each in declarations if each.keyword in ("constant", "function", "integer")
        }
        self.fixed |= self.declared & {_I}
        self.doubts: list[str] = []
        self.plain: set[str] = set()
        self.parsed, self.usage = self.parse(sources)
        if plain := self.plain_letters():
            self.plain = plain
            self.parsed, self.usage = self.parse(sources)
        self.dependence = Dependence()
        self.frames: list[Frame] = []

    def parse(self, sources: Sequence[str]) -> tuple[list[Parsed], Usage]:
        parsed = [parse_chains(source, self.plain) for source in sources]
        return parsed, survey(side for each in parsed for side in each.sides)

    def plain_letters(self) -> set[str]:
        """Which of d, δ and Δ are symbols in their own right, and were not read so."""
        usage = self.usage
        alone = {
            letter for letter in _PREFIXES if Name(letter) in usage.names or Name(letter) in self.declared
        }
        found = alone & {name.prefix for name in usage.names if name not in self.declared}
        if usage.differentials:
            chains = [chain.sides for each in self.parsed for chain in each.chains]
            with_d = [sides for sides in chains if survey(sides).differentials]
            if "d" in alone or not all(map(has_differentials_throughout, with_d)):
                found.add("d")
        return found

    def table(self, *, imaginary: bool = False) -> Table:
        usage = self.usage
        is_complex = _I not in self.declared and (imaginary or _I in usage.exponents)
        if _J in usage.exponents and _J not in self.declared:
            self.doubts.append("j may be the imaginary unit")
        euler = usage.euler and E not in self.known
        constants = {*_CONSTANTS, *([E] if euler else []), *([_I] if is_complex else [])}
        self.declare_functions()
        labels = self.primed_symbols()
        self.infer_functions(labels)
        self.vary_together()
        arguments = self.dependence.arguments
        partials = {
            name for name, own in arguments.items() if len(own) > 1 and name.marked("vec") not in usage.names
        }
        names = [
            name
            for name in (*usage.names, *labels, *(each.name for each in self.declarations))
            if name not in constants
            and (name in self.declared or name.stem() not in partials or not name.subscript)
            and (name in usage.bare or name in self.declared or not is_named_function(name))
        ]
        vectors = {each.name: True for each in self.declarations if each.keyword == "vector"}
        integers = {each.name for each in self.declarations if each.keyword == "integer"}
        built = self.dependence.symbols(names, vectors, integers, self.known)
        for name in integers:
            if built[name].vector or built[name].of:
                raise BadDeclaration(f"{name.latex} cannot be an integer and also a vector or a function")
        if any(name.superscript == "*" or name.accent == "\\bar" for name in usage.names) and any(
            Name(name.letter) in usage.names for name in usage.names if name.superscript or name.accent
        ):
            self.doubts.append("a star or a bar may mark a complex conjugate")
        applied = {*(each.function for each in usage.applications), *self.without_variable()} - usage.bare
        return Table(
            symbols=built,
            matrices=self.matrices(),
            applied={name for name in applied if name not in built or built[name].of},
            partials=partials,
            euler=euler,
            imaginary="i" if is_complex else "",
        )

    def without_variable(self) -> list[Name]:
        """Functions whose variable plays no part in a step that has others, as for f(s) in u = f(x − ct)."""
        dependence, names = self.dependence, self.usage.names
        used = Counter(root for name in names for root in dependence.roots(name))
        used.update(rate.by for rate in self.usage.rates if rate.by)
        functions = [name for name in names if name in dependence.arguments and name not in self.known]
        alone = [name for name in functions if all(used[root] == 1 for root in dependence.roots(name))]
        return alone if len(used) > 1 else []

    def matrices(self) -> set[Name]:
        """Beside one matrix, every undeclared capital or hatted letter may be one."""
        usage = self.usage
        found = {name for name in usage.matrices if name not in self.declared}
        for chain in (chain for parsed in self.parsed for chain in parsed.chains) if usage.has_matrix else ():
            if survey(chain.sides).has_matrix:
                found |= {side.name for side in chain.sides if side.kind == "name"} - self.declared
        is_quantum = Name("\\hbar") in usage.names and any(name.mark == "hat" for name in usage.names)
        if found or usage.has_matrix or is_quantum:
            found |= {name for name in usage.names if name.letter.isupper() or name.mark} - self.declared
        return found

    def declare_functions(self) -> None:
        dependence = self.dependence
        constants = {each.name for each in self.declarations if each.keyword == "constant"}
        for name, symbol in self.known.items():
            if symbol.variable:
                dependence.variables[name] = None
            dependence.depend(name, filter(None, (name_of(argument.name) for argument in symbol.of)))
        for keyword, name, arguments in self.declarations:
            if keyword != "function":
                continue
            if name in constants or constants & set(arguments):
                culprit = name if name in constants else next(each for each in arguments if each in constants)
                raise BadDeclaration(f"{culprit.latex} is declared constant, but is also declared to vary")
            if dependence.arguments.get(name, arguments) != arguments:
                raise BadDeclaration(f"{name.latex} is declared twice, as a function of different variables")
            if not dependence.depend(name, arguments):
                raise BadDeclaration(f"{name.latex} is declared to be a function of itself")

    def primed_symbols(self) -> list[Name]:
        """A primed time is another time, so its fellows x′ and y′ are not derivatives either."""
        primed = [rate.names[0] for rate in self.usage.rates if rate.sign == "prime" and rate.alone]
        variables = [rate.by for rate in self.usage.rates if rate.by and rate.by.primes]
        if T in primed and T not in self.dependence.arguments:
            return [name.primed(1) for name in primed if name not in self.dependence.arguments] + variables
        return variables

    def make_function(self, name: Name, arguments: Iterable[Name]) -> None:
        if name not in self.fixed and name not in _CONSTANTS and name not in self.dependence.arguments:
            self.dependence.depend(name, arguments)

    def infer_functions(self, labels: Sequence[Name]) -> None:
        usage, dependence = self.usage, self.dependence
        by: dict[Name, list[Name]] = {}
        for rate in usage.rates:
            if rate.by:
                dependence.variables[rate.by] = None
                if rate.alone and rate.names[0] != rate.by:
                    by.setdefault(rate.names[0], []).append(rate.by)
        dependence.variables.update(dict.fromkeys(name.primed(0) for name in usage.integrated))
        for function, arguments, _ in usage.applications:
            own = [each for each in arguments if each]
            if len(own) == len(arguments) > 1 or (own and set(own) == set(by.get(function, ()))):
                self.make_function(function, own)
        partial = {rate.names[0] for rate in usage.rates if rate.sign == "∂" and rate.alone}
        for name in sorted(by, key=lambda name: len(set(by[name]))):
            own = list(dict.fromkeys(by[name]))
            if name not in partial and len(own) > 1:
                # One clock: with dr/dt and dr/dθ, θ varies with t.
                clock = T if T in own else min(own, key=lambda each: len(dependence.ancestors(each)))
                for other in own:
                    self.make_function(other, [clock])
                own = [max(own, key=lambda each: len(dependence.ancestors(each)))]
            self.make_function(name, own)
        primed = [r.names[0] for r in usage.rates if r.sign == "prime" and r.alone]
        primed = [name for name in primed if name.primed(1) not in (*labels, *self.declared)]
        for function, arguments, _ in usage.applications:
            self.infer_applied(function, arguments, function in primed)
        for name in (*primed, *usage.differentials):
            if not dependence.varies(name):
                self.make_function(name, [self.default_variable((*primed, *usage.differentials[-1:]))])
        for rate in usage.rates:
            if (
                not rate.alone
                and not any(dependence.varies(n) for name in rate.names for n in kin(name))
                and set(rate.names) - self.fixed - {PI, E}
            ):
                self.doubts.append("nothing under the derivative is declared to vary")
        self.infer_evaluated()

    def infer_applied(self, function: Name, arguments: tuple[Name | None, ...], primed: bool) -> None:
        usage, dependence = self.usage, self.dependence
        if dependence.varies(function) or function in self.fixed or is_named_function(function):
            return
        seen = [each.arguments for each in usage.applications if each.function == function]
        named = [each[0] for each in seen if len(each) == 1 and each[0]]
        if len(arguments) > 1 or (function in usage.bare and not primed and not named):
            return
        firsts = [factors(chain.sides[0]) for parsed in self.parsed[1:] for chain in parsed.chains]
        is_defined = any(len(first) == 2 and first[0].name == function for first in firsts)
        if not primed and (function in usage.bare or (len(set(seen)) > 1 and not is_defined)):
            self.doubts.append(f"{function.latex} is not declared to be a function")
        varying = [name for name in named if dependence.varies(name) or name in (T, X)]
        own = varying or (named if len(set(seen)) == 1 and not set(named) & self.fixed else [])
        fresh = [Name(letter) for letter in "txsuvw" if Name(letter) not in usage.names]
        self.make_function(
            function, own[:1] or ([self.default_variable([function])] if primed else fresh[:1])
        )

    def infer_evaluated(self) -> None:
        """The variable of [F]ₐᵇ is the one that its limits name, or else the only symbol in F."""
        for parsed in self.parsed:
            for node in (
                node for side in parsed.sides for node in descend(side) if node.kind == "evaluation"
            ):
                named = [each.parts[0] for each in descend(node.parts[1]) if each.kind == "equals"]
                inside = {name for tree in named or node.parts[:1] for name in names_in(tree)} - {PI, E}
                if named or len(inside) == 1:
                    self.dependence.variables.update(dict.fromkeys(sorted(inside - self.fixed, key=repr)))

    def default_variable(self, functions: Sequence[Name]) -> Name:
        dependence = self.dependence
        free = [name for name in dependence.variables if name not in dependence.arguments]
        choices = [*free, *(name for name in (X, T) if name in self.usage.names), X, T, Name("s")]
        return next(
            (name for name in choices if name not in functions and name not in self.fixed), Name("\\tau")
        )

    def vary_together(self) -> None:
        """A vector varies if its length or direction does, and they if it does; a polar frame turns."""
        dependence, names = self.dependence, {**self.usage.names, **dict.fromkeys(self.known)}
        if not any(name.mark for name in names):
            return
        self.frames = find_frames(names)
        for frame in self.frames:
            if frame.angle and dependence.varies(frame.angle):
                for axis in frame.members[:2]:
                    self.make_function(axis, [frame.angle])
        for name in names:
            if name.mark == "vec" or (name.mark and kin(name)[1] in self.declared):
                family = [each for each in kin(name) if each.mark or each not in self.declared]
                roots = [root for each in family for root in dependence.roots(each) if root != each]
                for each in family:
                    if each in names and not dependence.varies(each):
                        self.make_function(each, dependence.arguments.get(family[-2]) or roots)

    def implicit(self, table: Table) -> tuple[Formula, ...]:
        if not any(name.mark for name in table.symbols):
            return ()
        present = {name: symbol for name, symbol in table.symbols.items() if name not in table.matrices}
        stated = {chain.sides[0].name for parsed in self.parsed[1:] for chain in parsed.chains}
        frames = [frame for frame in self.frames if all(member in present for member in frame.members)]
        framed = frame_facts(frames, present, stated)
        apart = {name for name in self.declared if not name.mark}
        apart |= {name for name, _ in framed if kin(name)[1] not in present}
        facts = [*length_facts(present, apart), *framed]
        used = {table.symbol(name) for name in self.usage.names}
        return tuple(dict.fromkeys(fact for name, fact in facts if present[name] in used))

"""What kind of thing each letter of a stretch is: a vector, a matrix, a length, Euler's number."""

from __future__ import annotations

import re
from itertools import pairwise

from kepler_sym.meaning.arrays import defined_name, find_matrices
from kepler_sym.meaning.frames import find_frames
from kepler_sym.meaning.lengths import find_lengths
from kepler_sym.meaning.sorts import BINDERS, complex_names
from kepler_sym.meaning.space import coordinates_of
from kepler_sym.meaning.stretches import Stretch
from kepler_sym.meaning.usage import E, T, is_norm, operands, subject
from kepler_sym.notation import Name, Syntax, factors, names_in
from kepler_sym.terms import Sort

_PASSES = 6
_AXES = tuple("ijkxyznr")
"""Letters that, under a hat, are most often unit vectors."""
_REAL_QUANTITIES = {"rate", "interest", "yield", "current", "density", "inclination", "incidence", "angle"}
"""What prose calls an i or a j that is a real number."""


class Kinds:
    def __init__(self, stretch: Stretch, *, knows_euler: bool, imaginary: str = "") -> None:
        self.stretch, usage = stretch, stretch.usage
        self.statements = stretch.equations
        in_space = not stretch.is_complete and any(each.form in ("div", "curl") for each in usage.forms)
        self.frames = find_frames(usage.names, axes_first=not stretch.is_complete, in_space=in_space)
        self.imaginary = imaginary or self.imaginary_unit()
        self.euler = (usage.euler or knows_euler) and not self.is_e_plain()
        self.vectors: dict[Name, bool] = {}
        """The names whose mark does not show whether they are vectors."""
        self.complex = complex_names(stretch, bool(self.imaginary))
        self.operators = {*stretch.declared_as("matrix"), *stretch.declared_as("operator")}
        self.operators |= {name for name, symbol in stretch.known.items() if symbol.sort is Sort.OPERATOR}
        """Those that are declared. A hat on one changes nothing."""
        self.complex |= {name for name, symbol in stretch.known.items() if symbol.sort is Sort.COMPLEX}
        hatted = {name for name in usage.names if name.mark == "hat" and name.marked("") in self.operators}
        self.matrices = {*self.operators, *hatted}
        """Those that are matrices anywhere in the stretch."""
        self.places: dict[int, set[Name]] = {}
        self.estimates: set[Name] = set()
        if stretch.is_complete:
            self.matrices |= {*usage.matrices, *stretch.named("matrix")}
            self.suspect_matrices()
        else:
            self.read_hats()
            self.places = find_matrices(stretch, self.matrices, self.imaginary)
            self.matrices = self.matrices.union(*self.places.values())
            apart = self.matrices | self.estimates
            self.frames = [frame for frame in self.frames if not apart & set(frame.members)]
            self.spread_complex()
        self.inferred: set[Name] = set()
        """Unmarked vectors, whose letters may also serve for scalars."""
        self.normed: set[Name] = set()
        if not stretch.is_complete:
            self.infer_vectors()
        self.vectors |= dict.fromkeys((*self.inferred, *stretch.declared_as("vector")), True)
        self.matrices -= {*stretch.declared_as("vector"), *stretch.declared_as("complex")}
        axes = {member for frame in self.frames if not frame.angle for member in frame.members}
        self.lengths = {
            name: others
            for name, others in find_lengths(stretch, self.is_vector, axes).items()
            if name not in self.vectors and name.marked("vec") not in self.matrices
        }
        """For each plain letter that is a vector's length, the sections in which it is something else."""

    def is_e_plain(self) -> bool:
        """Whether e is given a value or a range, or is a coefficient, as Euler's number never is."""
        if self.stretch.is_complete:
            return E in self.stretch.known
        if E in self.stretch.settled:
            return True
        for statement in self.statements:
            trees = statement.trees
            is_euler = any(2.7 <= tree.value < 2.72 or tree.kind == "opaque" for tree in trees)
            if not is_euler and any(tree.kind == "name" and tree.name == E for tree in trees[:-1]):
                return True
            for node in (node for node in statement.nodes if node.kind == "run"):
                if any(
                    a.kind == "name" and a.name == E and b.kind == "call" for a, b in pairwise(node.parts)
                ):
                    return True
        return False

    def imaginary_unit(self) -> str:
        """The letter, i or j, that is used as a coefficient and never as a quantity or an index."""
        usage = self.stretch.usage
        nodes = [node for statement in self.statements for node in statement.nodes]
        taken = set(self.stretch.settled)
        taken |= {each.function for each in usage.applications if each.arguments == (T,)}
        taken |= {rate.names[0] for rate in usage.rates if rate.alone}
        valued = {subject(tree) for each in self.statements for tree in each.trees[:1]}
        valued |= {name for node in nodes if node.text == "aside" for name in names_in(node)}
        for entry in self.stretch.entries:
            if _REAL_QUANTITIES.intersection(self.stretch.text.noun(entry.number)):
                valued.update(entry.subjects())
        coefficients = {part.name for node in nodes if node.kind == "run" for part in node.parts}
        coefficients |= {
            each.name for node in nodes if node.text in ("\\pm", "\\mp") for each in operands(node)
        }
        squares = {
            each.trees[0].parts[0].name
            for each in self.statements
            if [tree.kind for tree in each.trees] == ["power", "signed"] and each.trees[1].parts[0].value == 1
        }
        is_complex = re.search(r"\b(?:complex|imaginary)\b", self.stretch.words)
        if not is_complex and not self.stretch.is_complete:
            taken |= {each.parts[0].parts[0].name for each in usage.forms if each.form in BINDERS}
        if self.stretch.is_complete:
            # Any other i or j is real in the first reading of a step, and imaginary in a second.
            return "i" if Name("i") in usage.exponents - taken else ""
        for letter in sorted("ij", key=lambda each: Name(each) not in usage.exponents):
            name = Name(letter)
            is_sure = name in usage.exponents or name in squares or (is_complex and letter == "i")
            if name in usage.names and name not in taken and (is_sure or name in coefficients - valued):
                return letter
        return ""

    def suspect_matrices(self) -> None:
        """With no prose to go by, beside one matrix every capital or marked letter may be one."""
        stretch, usage = self.stretch, self.stretch.usage
        nodes = (node for each in self.statements for node in each.nodes)
        if not any(node.kind == "abs" or node.text in ("\\cdot", "\\times") for node in nodes):
            framed = {member for frame in self.frames for member in frame.members}
            self.matrices |= {
                each for each in self.lone_hats() if each not in framed and each.letter not in _AXES
            }
        for statement in self.statements if usage.has_matrix else ():
            if any(map(self.is_array, statement.trees)):
                self.matrices |= {tree.name for tree in statement.trees if tree.kind == "name"}
        is_quantum = Name("\\hbar") in usage.names and any(name.mark == "hat" for name in usage.names)
        entries = {
            name for node in usage.forms if node.form in ("matrix", "determinant") for name in names_in(node)
        }
        if self.operators:
            self.matrices |= {name for name in usage.names if name.mark == "hat"}
        elif self.matrices - stretch.settled or usage.has_matrix or is_quantum:
            self.matrices |= {
                name for name in usage.names if (name.letter.isupper() or name.mark) and name not in entries
            }
        self.matrices -= stretch.settled - self.operators

    def is_array(self, tree: Syntax) -> bool:
        """Whether it holds a matrix or a ket, and not just a number that is made from them."""
        kets = [each.form for each in factors(tree) if each.form in ("bra", "ket")]
        if tree.kind == "opaque" or (kets[:1] == ["bra"] and kets[-1] == "ket"):
            return tree.text == "matrix"
        return tree.kind != "abs" and any(map(self.is_array, tree.parts))

    def lone_hats(self) -> list[Name]:
        """The undeclared names with a hat, if nothing else is marked or declared as a vector."""
        names, stretch = self.stretch.usage.names, self.stretch
        has_vectors = (
            stretch.declared_as("vector")
            or coordinates_of(stretch)
            or any(each.mark == "vec" or each.font for each in names)
        )
        return [] if has_vectors else [each for each in names if each.mark and each not in stretch.settled]

    def read_hats(self) -> None:
        """A hat marks a unit vector, an estimate or an operator, by the subject of the text."""
        text, names = self.stretch.words, self.stretch.usage.names
        framed = {member for frame in self.frames for member in frame.members}
        has_arrows = any(name.mark == "vec" and not name.font for name in names)
        spatial = has_arrows or bool(re.search(r"unit[- ]vector|unit normal|versor", text))
        is_statistics = not spatial and re.search(
            r"estimat|predict|fitted|fourier|laplace transform|regress", text
        )
        is_quantum = Name("\\hbar") in names or (
            re.search(r"operator|hamiltonian|commut", text) and not spatial
        )
        has_vectors = spatial or any(name.mark == "vec" for name in names)
        for name in names:
            if name.mark != "hat" or (name in framed and (has_vectors or not (is_statistics or is_quantum))):
                continue
            if is_quantum and not name.font:
                self.matrices.add(name)
            elif is_statistics or not (has_vectors or name.font or name.letter in _AXES):
                self.estimates.add(name)
                self.vectors[name] = bool(name.font)

    def is_unreal(self, tree: Syntax) -> bool:
        if tree.kind == "name":
            return tree.name in self.complex or tree.name == Name(self.imaginary or "\\mathrm{i}")
        if tree.kind in ("abs", "call", "opaque") or (tree.kind == "bracket" and len(tree.parts) == 2):
            return False
        return any(map(self.is_unreal, tree.parts[:1] if subject(tree) else tree.parts))

    def spread_complex(self) -> None:
        """What is set equal to a complex number is one too."""
        met: set[Name] = set()
        for entry in self.stretch.entries:
            for statement in (each for each in entry.statements if each.signs):
                if (name := defined_name(statement)) and name not in self.places[entry.unit]:
                    is_complex = any(node.name == Name(self.imaginary or "i") for node in statement.nodes)
                    is_real = name in (Name(self.imaginary), E) or name.mark or (is_complex and name in met)
                    if not is_real and any(map(self.is_unreal, statement.trees[1:])):
                        self.complex.add(name)
                met.update(node.name for node in statement.nodes)

    def matrices_at(self, unit: int) -> set[Name]:
        return self.places.get(unit, self.matrices) & self.matrices

    def is_vector(self, tree: Syntax) -> bool:
        match tree.kind:
            case "name":
                return self.vectors.get(tree.name, bool(tree.name.mark)) or tree.name in self.inferred
            case "bracket" if len(tree.parts) != 1:
                return (
                    len(tree.parts) == 3
                    and tree.text != "["
                    and all(part.text != "rest" for part in tree.parts)
                )
            case "run" if subject(tree):
                return self.is_vector(tree.parts[0])
            case "run" | "sum":
                return any(map(self.is_vector, tree.parts))
            case "product":
                count = sum(self.is_vector(factor) for part in tree.parts for factor in factors(part))
                return bool(count) and (count % 2 == 1 or all(part.text != "\\cdot" for part in tree.parts))
            case (
                "bracket" | "signed" | "fraction" | "dot" | "prime" | "leibniz" | "differential" | "integral"
            ):
                return self.is_vector(tree.parts[0])
        return tree.kind == "zero"

    def force(self, tree: Syntax) -> None:
        """`tree` is a vector. If that can be so in one way only, note it."""
        if tree.kind == "sum":
            for part in tree.parts:
                self.force(part)
        elif self.is_vector(tree):
            return
        elif name := subject(tree):
            if (
                name.marked("vec") not in self.stretch.usage.names
                and name not in self.matrices
                and not name.mark
            ):
                self.inferred.add(name)
        elif tree.kind in ("bracket", "signed", "fraction", "dot", "prime", "leibniz"):
            self.force(tree.parts[0])
        elif tree.kind == "run" and len(named := [part for part in tree.parts if names_in(part)]) == 1:
            self.force(named[0])

    def infer_vectors(self) -> None:
        stretch = self.stretch
        nodes = [(each.sides[-1].source, node) for each in self.statements for node in each.nodes]
        # An author who marks vectors marks them all.
        if sum(name.mark == "vec" for name in stretch.usage.names) < 2:
            for source, node in nodes:
                if is_norm(source, node):
                    self.force(node.parts[0])
                    self.normed.add(node.parts[0].name)
            if self.inferred or re.search(r"(?:cross|vector|dot|scalar) product", stretch.words):
                self.inferred |= {name for name in stretch.named("vector") if not name.mark} - self.matrices
                self.infer_from_crosses()
            self.infer_from_equations(_PASSES if self.inferred else 0)
        for statement in self.statements:
            if any(
                tree.kind == "bracket" and tree.parts[2:] and self.is_vector(tree) for tree in statement.trees
            ):
                self.force(statement.trees[0])

    def infer_from_crosses(self) -> None:
        for node in (node for each in self.statements for node in each.nodes if node.kind == "product"):
            for left, sign, right in zip(node.parts, node.parts[1:], node.parts[2:], strict=False):
                near = factors(left)[-1], factors(right)[0]
                if (
                    sign.kind == "operator"
                    and sign.text in ("\\times", "\\wedge")
                    and all(map(names_in, near))
                ):
                    for whole, part in zip((left, right), near, strict=True):
                        if not self.is_vector(whole):
                            self.force(part)

    def infer_from_equations(self, passes: int) -> None:
        for _ in range(passes):
            count = len(self.inferred)
            for statement in self.statements:
                if statement.signs[0].text == "=" and any(map(self.is_vector, statement.trees)):
                    for tree in statement.trees:
                        self.force(tree)
            if len(self.inferred) == count:
                break

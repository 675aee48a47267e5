"""What kind of thing each letter of a stretch is: a vector, a matrix, a length, Euler's number."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from kepler_sym.checker.statements import Statement
from kepler_sym.checker.stretches import Stretch
from kepler_sym.notation.frames import find_frames
from kepler_sym.notation.lexicon import words
from kepler_sym.notation.syntax import Name, Syntax, core, descend, factors, names_in, unbracketed
from kepler_sym.notation.usage import PI, E, is_argument_list

_MAGNITUDES = words("magnitude magnitudes length norm modulus speed distance radius size")
_QUANTITIES = words(
    "area volume axis period mass amplitude pressure power energy charge density temperature coefficient "
    "parameter coordinate component probability time height width number frequency potential index"
)
_ARTICLES = words("the a an of is and its to in by for be as called this that with vector")
COMPONENTS = ("x", "y", "z", "r", "\\theta", "\\phi", "\\varphi", "\\rho", "\\perp", "\\parallel")
_PASSES = 6
_NEAR = 5


def subject(tree: Syntax) -> Name | None:
    """The name that a side gives a value to: x of x, or of x(t)."""
    first, *rest = factors(unbracketed(tree))
    is_applied = len(rest) == 1 and rest[0].kind == "bracket" and is_argument_list(rest[0])
    return first.name if first.kind == "name" and first.name != PI and (not rest or is_applied) else None


def equations(stretch: Stretch) -> Iterator[Statement]:
    for entry in stretch.entries:
        yield from (each for each in entry.statements if each.signs and each.signs[0].text != "\\ne")


class Kinds:
    def __init__(self, stretch: Stretch, *, knows_euler: bool) -> None:
        self.stretch, usage = stretch, stretch.usage
        self.statements = list(equations(stretch))
        self.frames = find_frames(usage.names)
        self.imaginary = self.imaginary_unit()
        self.euler = (usage.euler or knows_euler) and not self.is_e_plain()
        self.vectors: dict[Name, bool] = {}
        """The names whose mark does not show whether they are vectors."""
        self.matrices = set(usage.matrices) | set(stretch.named("matrix"))
        self.estimates: set[Name] = set()
        self.read_hats()
        self.spread_matrices()
        self.inferred: set[Name] = set()
        """Unmarked vectors, whose letters may also serve for scalars."""
        self.infer_vectors()
        self.vectors |= dict.fromkeys((*self.inferred, *stretch.declared_as("vector")), True)
        self.matrices -= set(stretch.declared_as("vector"))
        self.lengths = self.find_lengths()
        """For each plain letter that is the length of a vector, the sections in which it is something else."""

    def is_e_plain(self) -> bool:
        """Whether e is given a value or a range, or is a coefficient, as Euler's number never is."""
        if any(each.name == E for _, each in self.stretch.declared):
            return True
        for statement in self.statements:
            trees = statement.trees
            if any(tree.kind == "name" and tree.name == E for tree in trees[:-1]):
                if not any(2.7 <= tree.value < 2.72 or tree.kind == "opaque" for tree in trees):
                    return True
            for node in (node for tree in trees for node in descend(tree) if node.kind == "run"):
                if any(
                    a.kind == "name" and a.name == E and b.kind == "call" for a, b in pairwise(node.parts)
                ):
                    return True
        return False

    def imaginary_unit(self) -> str:
        stretch = self.stretch
        is_complex = bool(re.search(r"\b(?:complex|imaginary)\b", stretch.words))
        declared = {each.name for _, each in stretch.declared}
        for letter in "ij":
            name = Name(letter)
            squared = any(
                [part.name for part in each.trees[0].parts[:1]] == [name] and each.trees[-1].text == "-"
                for each in self.statements
                if each.trees
            )
            is_used = name in stretch.usage.exponents or squared or (is_complex and letter == "i")
            if is_used and name in stretch.usage.names and name not in declared:
                return letter
        return ""

    def read_hats(self) -> None:
        """A hat marks a unit vector, an estimate or an operator, by the subject of the text."""
        text, names = self.stretch.words, self.stretch.usage.names
        framed = {member for frame in self.frames for member in frame.members}
        spatial = bool(re.search(r"unit[- ]vector|unit normal|versor", text))
        is_statistics = not spatial and re.search(r"estimat|predict|fitted|transform\b|regress", text)
        is_quantum = re.search(r"operator|hamiltonian|commut", text) and not spatial
        has_vectors = spatial or any(name.mark == "vec" for name in names)
        for name in names:
            if name.mark != "hat" or (name in framed and not is_statistics and not is_quantum):
                continue
            if is_quantum and not name.font:
                self.matrices.add(name)
            elif is_statistics or not (has_vectors or name.font or name.letter in tuple("ijkxyznr")):
                self.estimates.add(name)
                self.vectors[name] = bool(name.font)
        apart = self.matrices | self.estimates
        self.frames = [frame for frame in self.frames if not apart & set(frame.members)]

    def is_foreign(self, tree: Syntax) -> bool:
        match tree.kind:
            case "name":
                return tree.name in self.matrices or tree.name == Name(self.imaginary or "\\mathrm{i}")
            case "opaque":
                return tree.text == "matrix"
            case "abs" | "call":
                return False
            case "run" if subject(tree):
                return self.is_foreign(tree.parts[0])
            case "bracket" if len(tree.parts) == 2:
                return False
        return any(map(self.is_foreign, tree.parts))

    def spread_matrices(self) -> None:
        """What is set equal to a matrix or a complex number is one too."""
        is_linear_algebra = "matri" in self.stretch.words
        for statement in self.statements:
            trees = statement.trees
            if statement.signs[0].text == "\\in" and "\\times" in (t.text for t in statement.sides[1].tokens):
                self.matrices.update(filter(None, map(subject, trees[:1])))
            for node in (node for tree in trees for node in descend(tree)) if is_linear_algebra else ():
                pairs = pairwise(node.parts) if node.kind == "run" else ()
                capitals = [
                    (a.name, b.name) for a, b in pairs if a.name.letter.isupper() and b.name.letter.isupper()
                ]
                self.matrices.update(name for pair in capitals for name in pair)
                if node.kind == "power" and node.parts[1].text == "-" and node.parts[0].name.letter.isupper():
                    self.matrices.add(node.parts[0].name)
        for statement in self.statements:
            trees = statement.trees
            if trees and statement.signs[0].text in ("=", ":=", "\\equiv") and (name := subject(trees[0])):
                is_number = name in (Name(self.imaginary), E) or name.mark
                if not is_number and any(map(self.is_foreign, trees[1:])):
                    self.matrices.add(name)

    def is_vector(self, tree: Syntax) -> bool:
        match tree.kind:
            case "name":
                return self.vectors.get(tree.name, bool(tree.name.mark)) or tree.name in self.inferred
            case "bracket" if len(tree.parts) != 1:
                return len(tree.parts) == 3 and tree.text != "["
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
        names = stretch.usage.names
        if sum(name.mark == "vec" for name in names) > 1:
            # An author who marks vectors marks them all.
            return
        self.inferred |= {
            name for name in stretch.named("vector") if not name.mark and name not in self.matrices
        }
        nodes = [
            (each.sides[0].source, node)
            for each in self.statements
            for t in each.trees
            for node in descend(t)
        ]
        for source, node in nodes:
            if node.kind == "abs" and re.match(
                r"(?:\\left)?(?:\\\||\\l?Vert|\|\|)", source[node.start : node.start + 12]
            ):
                self.force(node.parts[0])
        crosses = bool(self.inferred) or bool(re.search(r"(?:cross|vector) product", stretch.words))
        if not crosses:
            return
        for _, node in nodes:
            for left, sign, right in zip(node.parts, node.parts[1:], node.parts[2:], strict=False):
                near = factors(left)[-1], factors(right)[0]
                if (
                    sign.kind == "operator"
                    and sign.text in ("\\times", "\\wedge")
                    and all(map(names_in, near))
                ):
                    for whole, part in zip((left, right), near, strict=True):
                        if not self.is_vector(whole) and "product" in stretch.words:
                            self.force(part)
        for _ in range(_PASSES):
            count = len(self.inferred)
            for statement in self.statements:
                if statement.signs[0].text == "=" and any(map(self.is_vector, statement.trees)):
                    for tree in statement.trees:
                        self.force(tree)
            if len(self.inferred) == count:
                break

    def find_lengths(self) -> dict[Name, set[int]]:
        """Beside r⃗, r is its length, unless the prose calls it something else or they never meet."""
        stretch = self.stretch
        names = stretch.usage.names
        twins = {
            name: name.marked("vec")
            for name in names
            if not (name.mark or name.prefix or name.subscript in COMPONENTS)
        }
        twins = {name: twin for name, twin in twins.items() if twin in names and twin not in self.matrices}
        called: defaultdict[Name, set[str]] = defaultdict(set)
        sections: defaultdict[Name, set[int]] = defaultdict(set)
        seen: dict[Name, tuple[int, int]] = {}
        near: set[Name] = set()
        count = 0
        for entry in stretch.entries if twins else ():
            count += entry.claims
            for name in entry.usage.names:
                sections[name].add(entry.section)
                seen[name] = entry.section, count
                section, last = seen.get(name.marked("" if name.mark else "vec"), (-1, 0))
                if section == entry.section and count - last <= _NEAR:
                    near.add(name.marked(""))
            for name in entry.subjects()[:1]:
                called[name].update(stretch.text.called(entry.number) if name.mark else ())
        votes: defaultdict[Name, dict[int, bool]] = defaultdict(dict)
        explained: set[Name] = set()
        for entry in stretch.entries if twins else ():
            for statement in entry.statements:
                for name, is_length in self.uses_as_length(statement, twins):
                    votes[name][entry.section] = is_length
            for name in entry.subjects()[:1] or entry.usage.differentials[:1]:
                if name in twins and not entry.math.display:
                    own = set(stretch.text.called(entry.number)) - _ARTICLES
                    if own & _MAGNITUDES and not own & _QUANTITIES:
                        votes[name].setdefault(entry.section, True)
                    elif own & _QUANTITIES - called[twins[name]]:
                        votes[name].setdefault(entry.section, False)
                    elif stretch.text.is_explained(entry.number) and not own & called[twins[name]]:
                        explained.add(name)
        lengths = {}
        for name in twins:
            own_votes = votes[name]
            if not own_votes and name not in explained and name in near:
                lengths[name] = set[int]()
            elif any(own_votes.values()):
                state = own_votes[min(own_votes)]
                lengths[name] = {
                    at for at in sorted(sections[name]) if not (state := own_votes.get(at, state))
                }
        return {name: others for name, others in lengths.items() if name not in self.vectors}

    def uses_as_length(self, statement: Statement, twins: dict[Name, Name]) -> Iterator[tuple[Name, bool]]:
        """Plain letters that stand with their vectors, as lengths do, or as the components of another vector."""
        present = {name for tree in statement.trees for name in names_in(tree)}
        axes = {member for frame in self.frames if not frame.angle for member in frame.members}
        is_vector_equation = any(map(self.is_vector, statement.trees))
        for name in (each for tree in statement.trees for each in names_in(tree) if each in twins):
            if (
                name.letter in ("x", "y", "z")
                and not name.subscript
                and Name("y") in self.stretch.usage.names
            ):
                yield name, False
            elif (
                twins[name] in present
                or name.marked("hat") in present - axes
                or (is_vector_equation and not present & axes and core(statement.trees[0]).name != name)
            ):
                yield name, True

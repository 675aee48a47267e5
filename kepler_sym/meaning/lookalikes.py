"""Ways of writing a step that read as plain algebra, but may well mean something else."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from kepler_sym.meaning.glossary import Glossary
from kepler_sym.meaning.outline import Entry
from kepler_sym.meaning.products import has_word_subscript
from kepler_sym.meaning.table import kin
from kepler_sym.meaning.usage import PI, E, is_named_function, subject
from kepler_sym.notation import Name, Syntax, descend, factors, names_in, read_unit

_BARE_WORD = re.compile(
    r"(?<![\\a-zA-Z_])(?<!_\{)(pi|phi|psi|rho|tau|sin|cos|tan|ln|log|abs|inf)(?![a-zA-Z])"
)
_TIMES = re.compile(r"[0-9] *x *[0-9]")
_SPIKE = re.compile(r"\\delta\s*(\^\S+?)?\s*(\\left)?\(")
_SIFTS = re.compile(r"\\i+nt[^=]*\\delta")
_LETTER = re.compile(r"\\[a-zA-Z]+|[a-zA-Z]")
_INDICES = "nkmij"
_TERM_NUMBER = r"(?:[0-9]+|[0-9]*{0}(?:[-+][0-9]+)?)"


def lookalikes(formulas: Sequence[Entry]) -> Iterator[str]:
    """The doubts about a claim, which comes last, and its givens."""
    for entry in formulas:
        nodes = [node for side in entry.trees for node in descend(side)]
        letters = {node.start for node in nodes if node.kind == "name" and len(node.name.letter) == 1}
        for word in _BARE_WORD.finditer(entry.math.latex):
            if word.start() in letters:
                yield f"{word[0]} has no backslash, so it is a product of letters"
        if any(map(_is_integer_part, nodes)):
            yield "square brackets round a decimal may mean its integer part"
        if _SPIKE.search(entry.math.latex) and not _SIFTS.search(entry.math.latex):
            yield "δ may be Dirac's, which is understood only under an integral"
        if _TIMES.search(entry.math.latex):
            yield "an x between two numbers may be a times sign"
        units = [_italic_unit(entry.math.latex, side) for side in entry.trees]
        if all(units) and len(set(units)) > 1:
            yield f"{units[0]} may be a unit, which is written \\mathrm{{{units[0]}}}"
    names = [name for entry in formulas for side in entry.trees for name in names_in(side)]
    for entry in formulas[:-1]:
        if term := _general_term([name for side in entry.trees for name in names_in(side)], names):
            yield f"what is given of the sequence {term.stem().latex} may be meant for every index"


def _is_integer_part(tree: Syntax) -> bool:
    if tree.kind != "bracket" or tree.text != "[" or len(tree.parts) != 1:
        return False
    inner = tree.parts[0]
    return (inner.parts[0] if inner.kind == "signed" else inner).value.denominator > 1


def _italic_unit(source: str, side: Syntax) -> str:
    """The letters after a number and a space, if they spell a unit."""
    number = next(node for node in descend(side) if node.kind not in ("product", "run"))
    rest = re.fullmatch(r"(?:\s|~|\\[,;: ])+([a-zA-Z][a-zA-Z/^{}0-9 -]*)", source[number.end : side.end])
    is_unit = number.kind == "number" and rest and read_unit(rest[1]).powers is not None
    return rest[1] if rest and is_unit else ""


def _general_term(given: Sequence[Name], everywhere: Sequence[Name]) -> Name | None:
    """A term such as aₙ that a given speaks of for any n, while the step has other terms too."""
    for index in _INDICES:
        pattern = re.compile(_TERM_NUMBER.format(index))
        terms = [name for name in everywhere if pattern.fullmatch(re.sub(r"[\s{}]", "", name.subscript))]
        general = [name for name in terms if index in name.subscript and name in given]
        others = {
            name.stem() for name in everywhere if name not in given and set(name.subscript) & set(_INDICES)
        }
        is_tensor = re.compile(f"[{_INDICES}]{{2,}}").fullmatch
        for term in given:
            is_general = (is_tensor(term.subscript) and not has_word_subscript(term)) or (
                term in general and Name(index) in given
            )
            if is_general and term.stem() in others:
                return term
        if Name(index) in given or any(name.subscript != index for name in general):
            for term in general:
                if any(name.stem() == term.stem() and name not in given for name in terms):
                    return term
    return None


def has_rectangular_form(formulas: Sequence[Entry], unit: Name) -> bool:
    """Whether `unit` is a factor of some terms of a sum and absent from others, as in a + ib."""
    for node in (node for entry in formulas for side in entry.trees for node in descend(side)):
        if node.kind == "sum":
            terms = [term.parts[0] if term.kind == "signed" else term for term in node.parts]
            is_factor = any(part.name == unit for term in terms for part in factors(term))
            if is_factor and any(unit not in names_in(term) for term in terms):
                return True
    return False


def undeclared(glossary: Glossary) -> Iterator[str]:
    """The doubts that a declaration would settle."""
    usage, settled, dependence = (
        glossary.stretch.usage,
        glossary.stretch.settled,
        glossary.variation.dependence,
    )
    if Name("j") in usage.exponents - settled:
        yield "j may be the imaginary unit"
    marked = [name for name in usage.names if name.superscript == "*" or name.accent == "\\bar"]
    if any(Name(name.letter) in usage.names.keys() - glossary.kinds.complex for name in marked):
        yield "a star or a bar may mark a complex conjugate"
    if Name("\\delta") in usage.names and any(name.prefix == "\\delta" for name in usage.names):
        yield "δ may be a variation"
    for name in usage.names:
        if re.fullmatch(r"\(\w\)", name.superscript) and not dependence.varies(replace(name, superscript="")):
            yield f"{name.latex} may be a derivative"
    for rate in usage.rates:
        is_still = not any(dependence.varies(each) for name in rate.names for each in kin(name))
        if not rate.alone and is_still and set(rate.names) - glossary.variation.fixed - {PI, E}:
            yield "nothing under the derivative is declared to vary"
    yield from (
        f"{name.latex} may be meant as a constant"
        for name in usage.names
        if name in glossary.variation.guessed
    )
    kets = {each.label for each in usage.forms if each.form in ("ket", "bra")}
    is_normed = any(
        each.form == "bra" for entry in glossary.stretch.entries[:-1] for each in entry.usage.forms
    )
    if any(re.search(r"[0-9+-]|arrow|^[jklmn]$", each) for each in kets) and (
        not is_normed or any(re.search(r"[a-z] *[+-]", each) for each in kets)
    ):
        yield "kets with such labels may be meant as an orthonormal basis"
    operators = [each.name.letter for _, each in glossary.stretch.declared if each.keyword == "operator"]
    if any(
        "hat" in each or any(each != name and name in _LETTER.findall(each) for name in operators)
        for each in kets
    ):
        yield "an operator in the label of a ket may act on it"
    defined = {subject(entry.trees[0]) for entry in glossary.stretch.entries[:-1]}
    for function, *_ in usage.applications:
        seen = {each.arguments for each in usage.applications if each.function == function}
        is_plain = function in glossary.variation.differentiated or (
            len(seen) == 1 and function not in usage.bare
        )
        is_plain |= function in defined and function not in usage.bare
        if (
            function not in settled
            and not is_plain
            and not is_named_function(function)
            and function != Name("\\delta")
        ):
            yield f"{function.latex} is not declared to be a function"

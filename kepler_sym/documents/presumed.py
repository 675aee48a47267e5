"""Macros that are defined nowhere, but whose name and every use leave only one meaning."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from kepler_sym.documents.macros import Macro

_EULER = re.compile(r"\\(?:e|ee|eu|me|rme|ue|euler)(?![A-Za-z])")
_IMAGINARY = re.compile(r"\\(?:i|ii|im|iu|mi|rmi|ui|imag|j|jj|ju|rmj)(?![A-Za-z])")
_DIFFERENTIAL = re.compile(r"\\d[rstuwxyz](?![A-Za-z])")

_RAISED = re.compile(r"\s*\^")
_SCRIPTED = re.compile(r"\s*[_']")
_NEGATIVE_MULTIPLE = re.compile(r"\s*\^\s*\{\s*-[^{}]{0,40}[A-Za-z]")
_NO_OPERAND = re.compile(r"\s*(?:[})=,+]|\\right|\Z)")
_COEFFICIENT = re.compile(r"(?:[-+0-9]|\\pm|\\pi)\s*\Z")
_IN_EXPONENT = re.compile(rf"(?:(?<![A-Za-z\\])e\}}?|{_EULER.pattern})\s*\^\s*\{{[^{{}}]*\Z")
_ENDS_TERM = re.compile(
    rf"(?:\s|\\[,;! ])*(?:[-+=<>.,;&)}}\]]|\\\\|\\right|\\q?quad|{_DIFFERENTIAL.pattern}|\Z)"
)
_INTEGRAND = re.compile(r"\\(?:i+|oi+)nt(?![A-Za-z])[^=]*\Z")
_REACH = 300


class Presumption(NamedTuple):
    macro: Macro
    meaning: str


def presume(formulas: Sequence[str]) -> dict[str, Presumption]:
    """By name. `formulas` are all those of a document, with its own macros expanded."""
    found = {}
    for name, uses in _uses(_EULER, formulas):
        # An ε or a basis vector would also stand bare, or with an index.
        if all(_after(_RAISED, use) for use in uses) and any(_after(_NEGATIVE_MULTIPLE, use) for use in uses):
            found[name] = Presumption(Macro(r"\mathrm{e}"), "Euler's number")
    units = [name for name, uses in _uses(_IMAGINARY, formulas) if _is_imaginary_unit(uses)]
    if len(units) == 1:
        # Two such names would be indices, or the units of quaternions.
        found[units[0]] = Presumption(Macro(r"\mathrm{i}"), "the imaginary unit")
    for name, uses in _uses(_DIFFERENTIAL, formulas):
        if all(_before(_INTEGRAND, use) and _after(_ENDS_TERM, use) for use in uses):
            found[name] = Presumption(Macro(rf"\,\mathrm{{d}}{name[-1]}"), f"the differential of {name[-1]}")
    return found


def _is_imaginary_unit(uses: Sequence[re.Match[str]]) -> bool:
    """It is a factor in a phase, and also ends a term, as an imaginary part or an image could not."""
    return (
        any(_before(_IN_EXPONENT, use) and not _after(_NO_OPERAND, use) for use in uses)
        and any(_before(_COEFFICIENT, use) and _after(_NO_OPERAND, use) for use in uses)
        and not any(_after(_SCRIPTED, use) for use in uses)
    )


def _uses(names: re.Pattern[str], formulas: Sequence[str]) -> Iterable[tuple[str, list[re.Match[str]]]]:
    uses: dict[str, list[re.Match[str]]] = {}
    for formula in formulas:
        for use in names.finditer(formula):
            uses.setdefault(use[0], []).append(use)
    return uses.items()


def _after(pattern: re.Pattern[str], use: re.Match[str]) -> bool:
    return bool(pattern.match(use.string, use.end()))


def _before(pattern: re.Pattern[str], use: re.Match[str]) -> bool:
    return bool(pattern.search(use.string, max(use.start() - _REACH, 0), use.start()))

"""A line of a derivation that a plain Python function states."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from kepler_sym import kernel, symbolic
from kepler_sym.chain.errors import DerivationError
from kepler_sym.chain.step import Page, Source, Step
from kepler_sym.meaning import Written
from kepler_sym.programs import Reading, constants_of, float_meaning, read_code, require_own, symbol_for
from kepler_sym.terms import Rel, Sym, Term


def include(
    page: Page,
    function: Any,
    value: Written,
    reason: str,
    using: Sequence[Source],
    names: Mapping[str, Written],
) -> Step:
    """Write the line `value` = the function's formula. All that the function needs is proved too."""
    try:
        code = read_code(function)
        require_own(code, names)
    except (ValueError, ImportError) as error:
        raise DerivationError(str(error)) from None
    lines = page.lines(using)
    known = {
        symbolic.plain_name(name): each for name, each in page.context.symbols.items() if not each.vector
    }
    meanings: dict[Sym, Term] = {}
    for name, blank in code.arguments.items():
        if term := page.reader.term(names[name]) if name in names else symbol_for(name, known):
            meanings[blank] = term
        elif name not in code.defaults:
            raise DerivationError(f"{name}, of {code.name}, is no symbol here: say what it is with names=")
    for blank, each in constants_of(code, meanings).items():
        is_told = each.name is not None and each.name in names
        meanings[blank] = page.reader.term(names[str(each.name)]) if is_told else float_meaning(each.value)
    reading = Reading(code, meanings)
    claim = Rel("=", page.reader.term(value), reading.value)
    # The line rests on whatever the function's guards and roots need, so they are proved along with it.
    proofs = [page.prove(each, lines) for each in (claim, *reading.needs)]
    theorem = kernel.split(kernel.conjoin(*proofs))[0] if reading.needs else proofs[0]
    return page.write(theorem, reason or "as the code has it", lines)

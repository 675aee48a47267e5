"""Cut a book down to one result and the steps that lead to it."""

from __future__ import annotations

from dataclasses import replace
from difflib import get_close_matches

from kepler_sym.chain import BookRecord, DerivationRecord, Reference, StepRecord
from kepler_sym.render.blocks import RenderError
from kepler_sym.terms import symbols


def excerpt(book: BookRecord, name: str) -> BookRecord:
    """Only `name` keeps its figures and tables. Each derivation that is drawn on keeps its result."""
    derivations = {derivation.name: derivation for derivation in book.derivations()}
    if name not in derivations:
        hint = "".join(f"; did you mean {near}?" for near in get_close_matches(name, derivations, 1))
        raise RenderError(f"there is no result named {name!r}{hint}")
    steps = {Reference(each.name, step.key): step for each in derivations.values() for step in each.steps}
    steps |= {Reference(each.name): each.conclusion for each in derivations.values()}

    needed: dict[Reference, StepRecord] = {}
    pending = [Reference(name)]
    while pending:
        source = pending.pop()
        if (step := steps.get(source)) and (line := Reference(source.derivation, step.key)) not in needed:
            needed[line] = step
            boxed = derivations[source.derivation].result.boxed
            pending += [*step.uses, *(Reference(source.derivation, key) for key in (None, *boxed))]

    def cut(derivation: DerivationRecord) -> DerivationRecord:
        body = (
            item
            for item in derivation.body
            if (
                Reference(derivation.name, item.key) in needed
                if isinstance(item, StepRecord)
                else derivation.name == name
            )
        )
        return replace(derivation, body=tuple(body))

    chapters = [
        replace(chapter, derivations=kept, prose="")
        for chapter in book.chapters
        if (kept := tuple(part for part in map(cut, chapter.derivations) if part.body))
    ]
    written = {symbol for step in needed.values() for symbol in symbols(step.formula)}
    meanings = (meaning for meaning in book.symbols if written.issuperset(symbols(meaning.symbol)))
    return replace(
        book,
        title=derivations[name].title,
        chapters=tuple(chapters),
        introduction="",
        symbols=tuple(meanings),
    )

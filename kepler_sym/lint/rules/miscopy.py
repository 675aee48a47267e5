"""`miscopy`"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from kepler_sym.documents import Cue
from kepler_sym.engine import Witness
from kepler_sym.kernel import Rejected
from kepler_sym.lint.context import Premise, as_one
from kepler_sym.lint.phrases import Phrases, Site, Variant
from kepler_sym.lint.rulings import Rule, Ruling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.meaning import Line

RULE = Rule(
    "miscopy",
    "A phrase is written several times, and here with one change.",
    "A side or a bracket of a displayed equation is written nowhere else, and several other sides agree on "
    "it but for one sign, function or dropped exponent. The line need not be understood. It is a warning if "
    "the copies are few or short.",
    r"$$P = \frac{k (a^2 + 2 a b)}{m c}$$"
    "\n\n"
    r"$$Q = q + \frac{k (a^2 + 2 a b)}{m c}$$"
    "\n\n"
    r"$$R = r - \frac{k (a^2 - 2 a b)}{m c}$$",
)
MOST_CITED = 3
BY_CHANCE = 2
"""How many letters and numbers two phrases may share without one being a copy. Each further one is a vote."""
WRONG, WARNING = 8, 6
"""The votes that make a line wrong, and that give it a warning. A side that restates it votes twice."""


def check(phrases: Phrases, lines: Sequence[Line]) -> Ruling | None:
    """`lines` are one that was not seen to follow, and the next."""
    line = lines[0]
    links = [each.relation for each in lines if each.chain == line.chain and each.relation]
    if not line.display or line.cues & Cue.QUESTION or any(each.op not in "=~" for each in links):
        return None
    counted = [(each.site, votes) for each in phrases.variants(line) if (votes := _votes(each))]
    site, votes = max(counted, key=lambda each: sum(each[1].values()), default=(None, {}))
    if site is None or sum(votes.values()) < WARNING:
        return None
    with suppress(Rejected):
        if any(Witness(as_one(each)).holds() for each in links):
            return None
    best = sorted(votes, key=votes.__getitem__, reverse=True)
    written = f"`{''.join(site.words)}`" if site.words else "nothing"
    places = [each.side.line for each in best if each.side.formula == each.side.line.formula]
    uses = tuple(Premise(each.relation, each) for each in places if each.relation)[:MOST_CITED]
    where, meant = ", as in {lines}," * bool(uses), "".join(best[0].words)
    message = f"It has {written} where {len(votes)} other copies of the phrase{where} have `{meant}`."
    token = site.side.tokens[site.end - 1]
    ruling = Ruling(Verdict.UNDECIDED, message, uses, rule=RULE, fault=(token.start, token.end))
    if sum(votes.values()) < WRONG:
        return ruling
    mended = (token.start, token.end), "\\" * (site.kind == "function") + best[0].words[-1]
    return replace(ruling, verdict=Verdict.WRONG, spellings=(mended,) if site.words else ())


def _votes(variant: Variant) -> dict[Site, int]:
    """Those of the best copy in each side. There are none if the change may be meant."""
    site, line = variant.site, variant.site.side.line
    if any(site.match(each) >= BY_CHANCE for each in variant.repeats):
        return {}
    ranked = sorted(variant.copies, key=site.match)
    near = [*{each.side: each for each in ranked if site.match(each) >= BY_CHANCE}.values()]
    if any(_is_a_contrast(site, each) for each in near):
        return {}
    copies = [
        each
        for each in near
        if each.side.line.problem_number == line.problem_number
        or each.side.line.is_main_text
        or line.is_main_text
    ]
    are_earlier = {_place(each) < _place(site) for each in copies}
    same_head = [each for each in copies if site.side.head and each.side.head == site.side.head]
    restated = [each for each in same_head if site.is_all_that_differs(each)]
    if len(copies) < 2 or not (True in are_earlier or same_head):
        return {}
    # Numbers and exponents change as a matter of course, and so does a letter go when it is divided out.
    is_routine = site.kind in ("number", "letter") or (site.kind == "exponent" and site.words)
    if is_routine and not restated:
        return {}
    return {each: (site.match(each) - BY_CHANCE) * (1 + (each in restated)) for each in copies}


def _is_a_contrast(site: Site, copy: Site) -> bool:
    """Both forms stand in one side or face each other, or they are the formulas for two quantities."""
    ours, theirs = site.side, copy.side
    if ours.line.chain == theirs.line.chain and ours.formula == theirs.formula:
        return ours.line is theirs.line and (ours is theirs or not ours.head)
    return bool(ours.head and theirs.head) and ours.head != theirs.head and site.is_all_that_differs(copy)


def _place(site: Site) -> tuple[int, int]:
    return site.side.formula, site.side.tokens[0].start

"""A line with ± on both sides is two lines: one with the upper signs, and one with the lower."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import product

from kepler_sym.engine import Effort
from kepler_sym.kernel import Rejected
from kepler_sym.lint.consequence import proved, what_follows
from kepler_sym.lint.forms import has_figures
from kepler_sym.lint.inquiry import Inquiry, Justification
from kepler_sym.lint.rulings import Ruling
from kepler_sym.lint.verdicts import Verdict
from kepler_sym.terms import Opaque, Span, subtrees

MOST_SIGNS = 4
"""Each choice of them is tried."""
_SIGN = re.compile(r"(\\pm(?![a-zA-Z])|±)|\\mp(?![a-zA-Z])|∓")


class EitherSign:
    """`signs` is empty for any other line. With decimals, or twice on the left, ± may be an error bar."""

    def __init__(self, inquiry: Inquiry) -> None:
        self.inquiry, line, relation = inquiry, inquiry.line, inquiry.relation
        self.signs: list[re.Match[str]] = []
        has_choices = all(
            any(isinstance(each, Opaque) and _SIGN.search(each.text) for each in subtrees(side))
            for side in relation.children
        )
        left = relation.lhs.span if line.own_left and relation is line.relation else None
        self.span: Span = (min(left or line.span, line.span)[0], line.span[1])
        if has_choices and left and relation.op == "=" and not has_figures(relation):
            signs = list(_SIGN.finditer(line.source, *self.span))
            is_one_choice = sum(each.start() < left[1] for each in signs) == 1
            self.signs = signs if is_one_choice and len(signs) <= MOST_SIGNS else []

    def _chosen(self, uppers: Sequence[bool]) -> Inquiry | None:
        inquiry, line, choices = self.inquiry, self.inquiry.line, iter(uppers)

        def chosen(sign: re.Match[str]) -> str:
            return "-+"[next(choices) == bool(sign[1])].ljust(len(sign[0]))

        text = _SIGN.sub(chosen, line.source[slice(*self.span)])
        with suppress(Rejected):
            if line.reread and (relation := line.reread(self.span, text)) and not has_figures(relation):
                return Inquiry(line, relation, inquiry.context, inquiry.extra)
        return None

    def proof(self) -> Ruling | None:
        """Of both lines, with no condition: one that suits the upper signs may exclude the lower."""
        rulings = []
        for is_upper in (True, False) if self.signs else ():
            asked = self._chosen([is_upper] * len(self.signs))
            ruling = asked and what_follows(asked, Effort.SIGNS)
            if not ruling or ruling.verdict != Verdict.PROVED:
                return None
            rulings.append(ruling)
        used = tuple(dict.fromkeys(each for ruling in rulings for each in ruling.uses))
        return proved(Justification(used)) if rulings else None

    def failing(self) -> Inquiry | None:
        """The line with the upper signs, if no other choice would do: it may only list the same values."""
        choices = list(self._choices())
        if all(each and not each.holds_at_a_sample() for each in choices):
            return next(iter(choices), None)
        return None

    def _choices(self) -> Iterator[Inquiry | None]:
        for rest in product((True, False), repeat=len(self.signs) - 1) if self.signs else ():
            yield self._chosen((True, *rest))

"""Gathering the evidence: from a line and its chain, from the lines held against it, and from a repair."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from kepler_sym.documents import Cue
from kepler_sym.engine import Edit, quantities, unknown_functions
from kepler_sym.kernel import Rejected
from kepler_sym.lint.context import Premise, as_one
from kepler_sym.lint.evidence import Evidence, Found, those
from kepler_sym.lint.forms import (
    has_figures,
    is_closed,
    is_offered,
    is_worked_calculus,
    may_be_formal,
    pins,
    size,
)
from kepler_sym.lint.inquiry import Inquiry
from kepler_sym.lint.likeness import (
    is_alike,
    is_anagram,
    is_instance,
    is_parallel,
    is_written_in,
    puts_in_values,
)
from kepler_sym.lint.mending import brought
from kepler_sym.meaning import OF_VARIATION, Line
from kepler_sym.terms import (
    EULER,
    ONE,
    ZERO,
    Add,
    And,
    At,
    Call,
    Const,
    Deriv,
    Differential,
    Div,
    Integral,
    Limit,
    Matrix,
    Mul,
    Neg,
    Node,
    Num,
    Opaque,
    Operation,
    Pow,
    Rel,
    Root,
    Sort,
    Sum,
    Sym,
    Term,
    canonical,
    free_symbols,
    is_element,
    is_name,
    is_vector,
    operations,
    subtrees,
    symbols,
    variables,
    walk,
)

ADJACENT, DISTANT = 3, 25
"""Distances, in formulas."""
SHORT, LONG = 8, 20
"""Sizes of a relation, in nodes."""
FIRST_WORLDS = 3
"""Among how many sets of premises one that is favoured must turn up."""
PHRASE = 5
"""The size of the least term that is not written twice by chance."""
_SYSTEM = re.compile(r"\\begin\{(?:d?cases|array)\}|\\left\\\{")
_ROW_END = re.compile(r"\\\\|intertext")
_PROVISO = re.compile(r"[^=]*?(?<![a-zA-Z\\])(?:for|if|when)(?![a-zA-Z])[^=]*$")
_PARTS = ("\\mathrm{Re}", "\\mathrm{Im}")
"""How the names of the two parts of a complex letter begin."""
_REPAIRS = {
    "sign": Evidence.SIGN,
    "exponent": Evidence.POWER,
    "inversion": Evidence.POWER,
    "number": Evidence.NUMBER,
    "factor": Evidence.NUMBER,
    "function": Evidence.FUNCTION,
    "derivative": Evidence.FUNCTION,
    "symbol": Evidence.SYMBOL,
}


@dataclass(frozen=True)
class Circumstances:
    """`first` is the start of the line's chain, and `earlier` and `later` hold the lines around it."""

    inquiry: Inquiry
    first: Term
    earlier: Sequence[Line] = ()
    later: Sequence[Line] = ()
    is_sound_so_far: bool = False
    """The link before it was seen to follow."""
    is_renamed: bool = False
    """Its left side is taken for an older name. That is a guess, so the reading is in doubt."""

    @property
    def line(self) -> Line:
        return self.inquiry.line

    def asking(self, inquiry: Inquiry) -> Circumstances:
        return replace(self, inquiry=inquiry)

    @cached_property
    def of_line(self) -> Found:
        inquiry, line, relation = self.inquiry, self.line, self.inquiry.relation
        is_worked = is_worked_calculus(relation) or _is_worked_out(relation)
        goes_on = any(each.chain == line.chain for each in self.later[:1])
        is_opaque = any(isinstance(each, Opaque) for each in subtrees(relation))
        has_unknowns = is_opaque or any(map(is_element, subtrees(relation)))
        has_unknowns |= any(not each.variable for each in free_symbols(relation))
        is_all_known = not (has_unknowns or variables(relation))
        return those(
            {
                Evidence.LATER_LINK: line.link,
                Evidence.SAID_TO_FOLLOW: is_offered(line) and not line.link,
                Evidence.DISPLAY: line.display,
                Evidence.BROUGHT_IN: line.cues & (Cue.DEFINITION | Cue.WHERE) and not is_offered(line),
                Evidence.SPECIAL_CASE: line.cues & Cue.SPECIAL_CASE,
                Evidence.APPROXIMATE: line.cues & Cue.APPROXIMATE,
                Evidence.SOLUTION: inquiry.purpose == "solves",
                Evidence.TO_BE_FITTED: _sets_up_partial_fractions(relation)
                or (
                    inquiry.purpose == "solves"
                    and any(each.of and each in inquiry.strangers for each in symbols(relation.rhs))
                ),
                Evidence.PROVISO: any(_is_a_proviso(line, each) for each in self.later),
                Evidence.NORMALISATION: is_worked and has_unknowns and relation.rhs == ONE and not line.link,
                Evidence.OTHER_ALGEBRA: may_be_formal(line, relation),
                Evidence.UNWRITTEN_LIMITS: any(
                    isinstance(each, Integral)
                    and not each.limits
                    and each.var in symbols(each.body)
                    and set(symbols(relation.rhs)).issubset(symbols(relation.lhs))
                    and {each.var, *variables(each.var)}.isdisjoint(symbols(relation.rhs))
                    for each in subtrees(relation.lhs)
                ),
                Evidence.HIDDEN_LIMIT: _has_hidden_limit(relation),
                Evidence.DOUBTFUL_READING: line.unsure or self.is_renamed,
                Evidence.WORKED_OUT: is_worked,
                Evidence.NOTHING_UNKNOWN: is_all_known,
                Evidence.SET_TO_A_NUMBER: is_closed(relation.lhs) != is_closed(relation.rhs)
                and not (is_all_known or (is_worked and not has_unknowns))
                and not isinstance(relation.lhs, Limit),
                Evidence.NAMED: isinstance(relation.lhs, Sym | At) and not (line.link or is_all_known),
                Evidence.SHORT: size(relation) < SHORT,
                Evidence.POSED: not (is_offered(line) or is_worked or goes_on)
                and inquiry.purpose == "follows"
                and _is_differential_equation(inquiry.goal),
                Evidence.EQUATING: line.cues & Cue.EQUATING and self.is_renamed,
                Evidence.EXPLAINED: any(each.cues & Cue.WHERE for each in self.later[:1])
                and not line.link
                and inquiry.purpose == "follows",
                Evidence.INSTANCE: any(
                    each.line
                    and each.line.chain != line.chain
                    and size(each.relation) >= SHORT
                    and is_instance(relation, each.relation)
                    for each in inquiry.context.just_before(line)
                ),
                Evidence.NEXT_LINK_RECOVERS: (recovers := self._does_next_link_recover()),
                Evidence.GIVEN_BY_THE_NEXT: not recovers and self._holds_by_the_next_link(),
            }
        )

    def _lists_values(self) -> bool:
        """In a = b = 0, each quantity is given its value, and neither is worked out from the other."""
        ends = (each.relation for each in self.later[:1] if each.chain == self.line.chain)
        return any(each and is_closed(each.rhs) for each in ends) and all(
            _quantity_named(side) or _is_a_moment(side) for side in self.inquiry.relation.children
        )

    def _does_next_link_recover(self) -> bool:
        """Whether the next link holds from the side before this one, and not as it is written."""
        following = next((each for each in self.later[:1] if each.chain == self.line.chain), None)
        link = following and following.relation
        if not following or not link or link.op != "=" or self.inquiry.purpose != "follows":
            return False
        if self._lists_values():
            return False

        def holds_from(side: Term) -> bool:
            onward = Inquiry(following, replace(link, lhs=side), self.inquiry.context)
            return onward.holds_at_a_sample()

        with suppress(Rejected):
            return holds_from(self.inquiry.relation.lhs) and not holds_from(link.lhs)
        return False

    def _holds_by_the_next_link(self) -> bool:
        """In (p + q)² = p + q = 1, the first step uses the second."""
        inquiry = self.inquiry
        for following in (each for each in self.later[:1] if each.chain == self.line.chain):
            link = following.relation
            if link and link.op == "=" and is_closed(link.rhs) and link.rhs != ZERO and symbols(link.lhs):
                with suppress(Rejected):
                    value = Premise(as_one(link, inquiry.unreal), following)
                    worlds = islice(inquiry.favouring({value: 0.0}).worlds(), FIRST_WORLDS)
                    # With more premises, it may only be that the chain's head has that value too.
                    return any(each.premises == [value] and each.witness.holds() for each in worlds)
        return False

    def against(self, premises: Sequence[Premise], edit: Edit | None = None) -> Found:
        """All the evidence, if the line is refuted from these premises, and perhaps mended by an edit."""
        inquiry = self.inquiry
        used = [each for each in inquiry.resting_on(premises) if each.line]
        found = self.of_line | (self._of_premises(used) if used else self._on_its_own(bool(premises)))
        mended = edit.relation if edit else inquiry.relation
        spoken = quantities(inquiry.goal).union(*(each.names for each in used))
        neighbours = (
            each
            for each in inquiry.context.just_before(self.line)
            if each.line and self.line.formula - each.line.formula <= ADJACENT
        )
        given = [part for each in used for part in subtrees(each.relation)]
        left, right = (
            {each for each in subtrees(side) if isinstance(each, Opaque)} for side in mended.children
        )
        found |= those(
            {
                Evidence.LONE_QUANTITY: _ties_values(inquiry.relation, used),
                Evidence.NEW_LETTER: not (edit or premises or used)
                and _written_symbols(mended.rhs) - _written_symbols(mended.lhs),
                Evidence.EVALUATED: not edit
                and any(isinstance(each, At) and not is_name(each.arg) for each in subtrees(mended)),
                Evidence.LOOSE_DIFFERENTIALS: not edit
                and any(isinstance(each, Differential) for each in subtrees(mended))
                and variables(And((mended, *(each.relation for each in used))))[1:],
                Evidence.APPROXIMATED_SINCE: not edit and self._has_approximated(used),
                Evidence.OPAQUE: not (left ^ right).issubset(given) if edit else left or right,
                Evidence.UNUSED_NEIGHBOUR: any(
                    each.line
                    and each.line.chain != self.line.chain
                    and each not in used
                    and not each.sources
                    and each.names & spoken
                    for each in neighbours
                ),
                Evidence.PARALLEL: used
                and not has_figures(inquiry.relation)
                and any(
                    is_parallel(inquiry.relation, mended, each) for each in inquiry.context.written[-25:]
                ),
                Evidence.ARBITRARY_CONSTANT: any(
                    name in symbols(edit.old if edit else inquiry.relation)
                    for each in used
                    for name in _added_constants(each.relation)
                ),
            }
        )
        if edit and not (self.line.unsure_of_more_than_shape or self.is_renamed):
            # What is proved of matrices holds of numbers too, so the repair stands in either reading.
            found -= {Evidence.DOUBTFUL_READING}
        found |= self._of_edit(edit, used) if edit else frozenset()
        if used and not self.line.unsure and _leaves_nothing_to_solve(inquiry.relation, used):
            found = found - {Evidence.SET_TO_A_NUMBER, Evidence.NAMED} | {Evidence.VALUES_PUT_IN}
        if is_offered(self.line) and any(_is_a_fresh_value(each, self.line) for each in used):
            # It is what that value says of the constants in a formula.
            found -= {Evidence.SET_TO_A_NUMBER}
        cases = [each.line for each in used if each.special and each.line]
        if (
            is_offered(self.line)
            and cases
            and all(self.line.formula - each.formula <= ADJACENT for each in cases)
        ):
            # In "if x(0) = 1, then", the case is just what it is said of.
            found -= (
                {Evidence.SPECIAL_CASE, Evidence.SPECIAL_PREMISE} if Evidence.SPECIAL_CASE in found else set()
            )
        return found

    def _has_approximated(self, used: Sequence[Premise]) -> bool:
        """An ≈ is not kept in force, but its author goes on from it."""
        oldest = min((each.line.formula for each in used if each.line), default=self.line.formula + 1)
        spoken = {name for each in used for name in symbols(each.relation)}
        return any(
            each.formula >= oldest and each.relation.op == "~" and spoken.issuperset(symbols(each.relation))
            for each in self.earlier
            if each.relation
        )

    def _on_its_own(self, uses_notation: bool) -> Found:
        line, letters = self.line, set(free_symbols(self.inquiry.relation))
        relation = self.inquiry.relation
        is_balanced = len(letters) > 1 and all(
            letters == set(free_symbols(each)) for each in relation.children
        )
        is_balanced &= not line.cues & Cue.SYSTEM
        is_rewriting = line.link or Evidence.WORKED_OUT in self.of_line or is_balanced
        before = self.inquiry.context.just_before(line)[:2]
        spelt_out = {each.relation.lhs for each in self.inquiry.notation}
        found = those(
            {
                Evidence.REWRITING: is_rewriting,
                Evidence.SUBSTITUTED: puts_in_values(relation.lhs, relation.rhs),
                Evidence.ALIKE_SIDES: size(relation) >= SHORT and is_alike(relation.lhs, relation.rhs),
                Evidence.CALLED_AN_IDENTITY: line.cues & Cue.IDENTITY and not line.link,
                Evidence.UNKNOWN_FUNCTION: any(each.of and each not in spelt_out for each in letters)
                or any(map(is_element, subtrees(relation))),
                Evidence.CONSTRAINED: any(
                    each.line
                    and each.line.problem_number == line.problem_number
                    and each.line.chain != line.chain
                    and each.is_equation
                    and len(letters & set(symbols(each.relation))) > 1
                    and letters >= set(symbols(each.relation))
                    for each in self.inquiry.context.premises
                ),
                Evidence.LONE_QUANTITY: not uses_notation
                and (_has_lone_quantity(relation) or self._lists_values()),
                Evidence.PROPERTY: line.cues & Cue.PROPERTY and any(map(_is_abstract, subtrees(relation))),
                Evidence.BEING_SOLVED: not (is_rewriting or line.cues & Cue.IDENTITY)
                and any(letters & set(symbols(each.relation)) for each in before),
            }
        )
        is_general = Evidence.WORKED_OUT in self.of_line or Evidence.CALLED_AN_IDENTITY in found
        is_general |= line.link > 0 and len(letters) == 1 and all(map(free_symbols, relation.children))
        is_explicit = is_general and not found & {Evidence.UNKNOWN_FUNCTION, Evidence.CONSTRAINED}
        is_explicit &= not line.doubt.startswith(OF_VARIATION)
        return found | those({Evidence.EXPLICIT: is_explicit})

    def _of_premises(self, used: Sequence[Premise]) -> Found:
        line, context = self.line, self.inquiry.context
        lines = [each.line for each in used if each.line]
        unsaid = [each for each in lines if not set(each.labels) & set(line.cites)]
        gaps = [line.formula - each.formula for each in unsaid]
        others = [each for each in lines if each.chain != line.chain]
        relation = self.inquiry.relation
        left, right = set[Term](symbols(relation.lhs)), set[Term](symbols(relation.rhs))
        named = [each.relation.lhs for each in used if isinstance(each.relation.lhs, Sym)]
        involved = symbols(And((self.inquiry.relation, *(each.relation for each in used))))
        latest = max(each.formula for each in lines)
        by_the_head, is_bare = len(others) < len(lines), size(relation) < SHORT or is_name(relation.lhs)
        is_listed = any(_stand_in_one_list(each, line) for each in others)
        since = [each for each in self.earlier if each.formula > latest]
        is_rival = not line.link and any(
            each.relation.lhs == relation.lhs and right and right == set(symbols(each.relation.rhs))
            for each in used
        )
        conditions = _conditions(line, self.earlier)
        is_conditional = not any(each in conditions for each in lines) and any(
            each.relation and (each.relation.op == "=" or is_rival) for each in conditions if each in since
        )
        return those(
            {
                Evidence.UNUSED_CONDITION: is_conditional,
                Evidence.WORKED_ANEW: not line.link
                and any(
                    each.display and not each.link and each.relation and each.relation.lhs == relation.lhs
                    for each in since
                    if each.chain != line.chain and not each.cues & Cue.SOLUTION
                ),
                Evidence.DIGRESSION: any(
                    each.cues & Cue.DIGRESSION for each in (*since, line) if each.formula > latest
                ),
                Evidence.UNREAD_BETWEEN: any(each.display and not each.relation for each in since),
                Evidence.UNOFFERED: not (is_offered(line) or line.cues & Cue.SOLUTION),
                Evidence.LISTED: is_listed,
                Evidence.OTHER_ARITHMETIC: line.cues & Cue.OTHER_ARITHMETIC and not _has_analysis(relation),
                Evidence.MENDED_PREMISE: any(each.mended for each in used),
                Evidence.REARRANGEMENT: len(others) == len(used) == 1
                and set(symbols(used[0].relation)) == left | right
                and used[0].relation.lhs != relation.lhs,
                Evidence.ADJACENT: others and min(line.formula - each.formula for each in others) <= ADJACENT,
                Evidence.CITED: len(unsaid) < len(lines),
                Evidence.DISTANT: max(gaps, default=0) > DISTANT,
                Evidence.OTHER_SECTION: any(each.section != line.section for each in unsaid),
                Evidence.OTHER_PROBLEM: any(_is_of_another_problem(each, line) for each in unsaid),
                Evidence.DERIVATIVE_OF_A_FORMULA: not (line.link and is_closed(relation.rhs))
                and any(
                    (by_the_head or each in left)
                    and each in named
                    and not is_vector(each)
                    and (is_offered(line) or each not in right)
                    for each in _differentiated(self.first, any(each in lines for each in self.earlier[-1:]))
                ),
                Evidence.RIVAL_FORMULA: is_rival
                and is_offered(line)
                and not (is_conditional or line.cues & Cue.NEW_CASE),
                Evidence.NEW_CASE: unsaid
                and not line.link
                and max(each.formula for each in lines) < context.case_began,
                Evidence.SPECIAL_PREMISE: any(each.special for each in used),
                Evidence.DOUBTFUL_PREMISE: any(each.guessed for each in used),
                Evidence.UNCHECKED_PREMISE: any(each.unchecked for each in used),
                # One letter that is read in two ways has two meanings as well.
                Evidence.REDEFINED: any(self._is_redefined(each, lines) for each in used)
                or len({each.name for each in involved}) < len(involved),
                Evidence.OWN_CHAIN: not others or (by_the_head and is_bare),
                Evidence.BY_WAY_OF_THE_HEAD: others and by_the_head and not is_bare,
                Evidence.ANOTHER_VALUE: not (line.display or line.link)
                and is_name(relation.lhs)
                and any(
                    each.line
                    and not each.line.display
                    and line.formula - each.line.formula <= ADJACENT
                    and is_name(each.relation.lhs)
                    and symbols(each.relation.lhs) == symbols(relation.lhs)
                    and all(
                        is_closed(side) or is_name(_unsigned(side))
                        for side in (each.relation.rhs, relation.rhs)
                    )
                    for each in used
                ),
                Evidence.ALTERNATIVE: any(self._is_one_of_several(each) for each in used),
                Evidence.SAME_SENTENCE: not is_offered(line)
                and not line.display
                and any(line.formula - each.formula <= 1 and not each.display for each in others),
            }
        )

    def _is_one_of_several(self, premise: Premise) -> bool:
        """It gives a letter a value right after another was given: x = 2 or x = 3."""
        own, value = premise.line, premise.relation
        return pins(value) and any(
            each.relation.lhs == value.lhs and pins(each.relation) and each.relation.rhs != value.rhs
            for each in self.earlier
            if own and each.relation and each.chain != own.chain and 0 <= own.formula - each.formula <= 1
        )

    def _is_redefined(self, premise: Premise, lines: Sequence[Line]) -> bool:
        chains, name = {each.chain for each in (*lines, self.line)}, premise.relation.lhs
        return is_name(name) and any(
            each.line
            and each.line.chain not in chains
            and each.relation.lhs == name
            and not (each.sources or each.line.cues & Cue.SOLUTION)
            for each in self.inquiry.context.after(premise)
        )

    def _of_edit(self, edit: Edit, used: Sequence[Premise]) -> Found:
        kind = _kind_of(edit, self.line, bool(used) and not isinstance(self.first, Deriv))
        if kind is Evidence.VARIABLE and isinstance(edit.old, Sym) and edit.old.vector and used:
            # In a = b = c = 0, one side is easily turned into another.
            is_own = all(each.line and each.line.chain == self.line.chain for each in used)
            is_value = any(map(is_closed, self.inquiry.relation.children))
            kind = Evidence.SYMBOL if is_own or is_value else kind
        is_whole = len(edit.path) == 1 and edit.kind != "sign" and size(edit.relation) < 2 * SHORT
        is_derived = is_offered(self.line) and not self.line.cues & Cue.NEW_CASE
        written = self.inquiry.relation
        is_long = size(edit.relation) >= LONG and not any(pins(each.relation) for each in used)
        phrases = (pair for pair in reversed(edit.path) if min(map(size, pair)) >= PHRASE)
        _, new = next(phrases, (None, None))
        around = [*self.earlier, *self.later]
        is_solution = bool(self.line.cues & Cue.SOLUTION) and _is_an_unknown(self.first)
        lost = set(symbols(written)) - set(symbols(edit.relation))
        return those(
            {
                kind: True,
                Evidence.LONG: (is_long or has_figures(edit.relation))
                and all(each.line and each.line.chain != self.line.chain and not each.mended for each in used)
                and not (used and kind in (Evidence.SYMBOL, Evidence.FACTOR)),
                Evidence.IDENTITY: not used and _relates_known_functions(written, edit),
                Evidence.REPAIR_IS_WRITTEN: new and is_written_in(new, around),
                Evidence.TO_BE_FITTED: (
                    self.inquiry.purpose == "solves"
                    and isinstance(edit.old, Sym)
                    and isinstance(edit.new, Num)
                )
                or (is_solution and kind is Evidence.FACTOR and lost & self.inquiry.strangers),
                Evidence.VALUE_IN_WORDS: kind is Evidence.FACTOR and self._may_have_a_value(edit, used),
                Evidence.EQUAL_ALREADY: edit.kind == "symbol"
                and any(
                    each.relation.op == "=" and {*each.relation.children} == {edit.old, edit.new}
                    for each in self.earlier
                    if each.relation and each.problem_number == self.line.problem_number
                ),
                Evidence.NAMED_PART: isinstance(edit.old, Sym)
                and "_" in edit.old.name
                and isinstance(edit.new, Sym)
                and edit.new.name.startswith(_PARTS),
                Evidence.LONE_QUANTITY: not used
                and edit.kind == "derivative"
                and len(edit.path) == 1
                and _quantity_named(written.rhs if edit.on_left else written.lhs),
                Evidence.CALLED_A_SOLUTION: is_solution
                and self.line.display
                and not self.line.cues & Cue.APPROXIMATE
                and all(each.line and not _is_of_another_problem(each.line, self.line) for each in used)
                and kind is not Evidence.SYMBOL
                and size(edit.relation) >= SHORT,
                Evidence.WHOLE_SIDE: is_whole and not (is_derived and kind is not Evidence.FACTOR),
                Evidence.EARLIER_SIDE: edit.on_left and self.line.link,
                Evidence.MERE_COPY: canonical(edit.relation.lhs) == canonical(edit.relation.rhs)
                or any(isinstance(new, Deriv) and new.arg == new.var for _, new in edit.path)
                or (not (used or self.line.link) and is_anagram(written.lhs, written.rhs)),
                Evidence.SPECIAL_PREMISE: any(pins(each.relation) for each in used),
            }
        )

    def _may_have_a_value(self, edit: Edit, used: Sequence[Premise]) -> bool:
        """The right side lacks a letter altogether, and words have given a value or named a case since."""
        began = self.inquiry.context.case_began
        for letter in brought(edit) - set(symbols(self.inquiry.relation.rhs)):
            stated = [each.line.formula for each in used if each.line and letter in symbols(each.relation)]
            others = [each.line.formula for each in used if each.line]
            if self.line.cues & Cue.VALUE_IN_WORDS or (stated and max(stated) < began <= max(others)):
                return True
        return False


def _is_of_another_problem(earlier: Line, line: Line) -> bool:
    return earlier.problem_number != line.problem_number and not earlier.is_main_text


def _conditions(line: Line, before: Sequence[Line]) -> list[Line]:
    """The A and B of "if A and B, then", among the lines `before` one."""
    found: list[Line] = []
    for each in reversed(before) if not line.cues & Cue.WHERE else ():
        if each.formula < line.formula:
            is_a_case = each.cues & line.cues & Cue.SPECIAL_CASE and not (each.display or is_offered(each))
            if not is_a_case or (found or [line])[-1].formula - each.formula > 1:
                break
            found.append(each)
    return found


def _is_a_fresh_value(premise: Premise, line: Line) -> bool:
    """y(0) = 1, just before the line."""
    is_value = isinstance(premise.relation.lhs, At) and is_closed(premise.relation.rhs)
    return is_value and premise.line is not None and 0 < line.formula - premise.line.formula <= ADJACENT


def _is_a_proviso(line: Line, later: Line) -> bool:
    """Words after a line confine it to a case: "for m ≠ n", "if c = 0"."""
    case = later.relation
    if (
        later.formula != line.formula
        or not case
        or not _PROVISO.match(line.source, line.span[1], later.span[0])
    ):
        return False
    return case.op == "=" or (case.op == "!=" and all(isinstance(each, Sym) for each in case.children))


def _sets_up_partial_fractions(relation: Rel) -> bool:
    """Each fraction of a sum has a capital above the line that the other side lacks."""
    terms = map(_unsigned, relation.rhs.terms) if isinstance(relation.rhs, Add) else ()
    tops = [set(symbols(each.top)) - set(symbols(relation.lhs)) for each in terms if isinstance(each, Div)]
    return len(tops) > 1 and all(any(each.name[0].isupper() and not each.of for each in top) for top in tops)


def _differentiated(side: Term, is_next: bool) -> list[Term]:
    """dv also brings in a new v, to integrate by parts. So it counts only if it `is_next` after a formula."""
    kinds = (Deriv, Differential) if is_next else (Deriv,)
    plain = [each.arg for each in walk(side) if isinstance(each, kinds)]
    return [*plain, *(each.args[0] for each in operations(side, "by rate"))]


def _is_worked_out(relation: Rel) -> bool:
    """Only one side has a sum or a limit; or a determinant is written out, and set to more than a number."""
    left, right = (
        any(isinstance(each, Sum | Limit) for each in subtrees(side)) for side in relation.children
    )
    match relation.lhs:
        case Operation("det", (Matrix(),)) if not is_closed(relation.rhs):
            return set(symbols(relation.lhs)).issuperset(symbols(relation.rhs))
    return left != right


def _leaves_nothing_to_solve(relation: Rel, used: Sequence[Premise]) -> bool:
    """It works out a vector, a function's value or a determinant, whose letters were all given outright.

    Plain numbers are left to the rule `arithmetic`.
    """
    side, given = relation.lhs, [each.wide or each.relation for each in used]
    is_plain = not is_vector(side) and not any(isinstance(each, At | Operation) for each in subtrees(side))
    if is_plain or not is_closed(relation.rhs) or variables(relation):
        return False
    names = {each.lhs for each in given if isinstance(each.lhs, Sym)}
    letters = {each for each in free_symbols(And((relation, *given))) if not each.variable}
    return letters <= names and len(names) == len(given) and side not in names


def _relates_known_functions(written: Rel, edit: Edit) -> bool:
    """One side is a function with a name of its own, such as sinh, and the other spells it out."""
    side = written.lhs
    is_known = isinstance(side, Call) or (isinstance(side, Pow) and side.base == EULER)
    letters = {*free_symbols(written), *free_symbols(edit.relation)}
    is_plain = all(set(free_symbols(each)) == letters for each in edit.relation.children)
    is_plain &= bool(letters) and not any(each.of for each in letters)
    return is_known and is_plain and size(written.rhs) > size(side)


def _unsigned(term: Term) -> Term:
    return term.arg if isinstance(term, Neg) else term


def _is_an_unknown(term: Term) -> bool:
    """What a solution gives a formula for. A derivative or a boundary value is part of the problem."""
    return isinstance(term, Sym) or is_element(term)


def _quantity_named(side: Node) -> Sym | None:
    """The letter of a side that is no more than a name, a derivative, a value or a moment of one."""
    match side:
        case Deriv(arg) | At(arg) | Operation("mean" | "variance", (arg, *_)):
            return _quantity_named(arg)
    return side if isinstance(side, Sym) and not side.variable else None


def _has_lone_quantity(relation: Rel) -> bool:
    """No algebra leads from one side to the other: it gives a quantity a value."""
    sides = ((relation.lhs, relation.rhs), (relation.rhs, relation.lhs))
    return any(
        (name := _quantity_named(side)) and name not in _written_symbols(other) for side, other in sides
    )


def _ties_values(relation: Rel, used: Sequence[Premise]) -> bool:
    """It equates two values of functions that have no formula, as a boundary condition does."""
    named = {_quantity_named(side) if isinstance(side, At) else None for side in relation.children}
    return all(named) and not any(each.relation.lhs in named for each in used)


def _written_symbols(term: Term) -> set[Sym]:
    """A moment also lists the random letters of its stretch, which its author did not write in it."""
    if isinstance(term, Operation) and term.name in ("mean", "variance"):
        return _written_symbols(term.args[0])
    inner = (_written_symbols(each) for each in term.children if isinstance(each, Term))
    bound = {term.var} if isinstance(term, Sum | Limit) else set()
    return set[Sym]().union(*inner) - bound if term.children else set(symbols(term))


def _is_abstract(part: Node) -> bool:
    """A matrix, a function's value or a moment, which may have a property that no equation states."""
    if isinstance(part, Sym):
        return part.sort is Sort.OPERATOR
    if isinstance(part, At):
        return is_name(part)
    return _is_a_moment(part)


def _is_a_moment(part: Node) -> bool:
    return isinstance(part, Operation) and part.name in ("mean", "variance", "covariance")


def _has_hidden_limit(relation: Rel) -> bool:
    """Both sides are limits with unknowns, or one reckons with ∞, or it is not shown how a body varies."""
    limits = [[each for each in subtrees(side) if isinstance(each, Limit)] for side in relation.children]
    is_explicit = not any(
        isinstance(each, Opaque | At) or (isinstance(each, Sym) and each.of) for each in subtrees(relation)
    ) and all(each.variable or "_" not in each.name for each in free_symbols(relation))
    return (
        (all(limits) and not is_explicit)
        or any(isinstance(each, Opaque) and each.text in ("\\infty", "∞") for each in subtrees(relation))
        or any(
            isinstance(each.body, Sym) and each.var not in (each.body, *variables(each.body))
            for side in limits
            for each in side
        )
    )


def _kind_of(edit: Edit, line: Line, may_substitute: bool) -> Evidence:
    match edit.kind, edit.old:
        case "factor", _ if brought(edit):
            return Evidence.FACTOR
        case "symbol", Mul():
            return Evidence.MISSPELLING
        case "exponent", Pow(base) if base == EULER == edit.new:
            return Evidence.FACTOR
        case "exponent", Num() | Const():
            return Evidence.NUMBER
        case "symbol", Integral():
            return Evidence.VARIABLE
        case "symbol", Sym(variable=True) if not may_substitute:
            return Evidence.VARIABLE
        case "symbol", Sym(sort=Sort.VECTOR) if line.link:
            return Evidence.VARIABLE
    return _REPAIRS[edit.kind]


def _added_constants(relation: Rel) -> list[Sym]:
    """The C of an antiderivative."""
    last = (side.terms[-1] for side in (relation.lhs, relation.rhs) if isinstance(side, Add))
    return [each for each in last if isinstance(each, Sym) and each.name[0] in "CcKD" and not variables(each)]


def _is_differential_equation(relation: Rel) -> bool:
    """It has one function at two orders, and so may be what is to be solved."""
    orders = {(jet.head, jet.orders) for jet in unknown_functions(relation)}
    return len({head for head, _ in orders}) < len(orders)


def _stand_in_one_list(earlier: Line, line: Line) -> bool:
    """They are equations of one system, or stand side by side in one display."""
    if earlier.formula != line.formula or not line.display or line.cues & Cue.ARROW:
        return False
    between = line.source[earlier.span[1] : line.span[0]]
    is_braced = _SYSTEM.search(line.source, 0, earlier.span[0])
    is_announced = line.cues & Cue.SYSTEM and earlier.chain != line.chain and not line.link
    return bool(not _ROW_END.search(between) or is_braced or is_announced)


def _has_analysis(relation: Rel) -> bool:
    return any(isinstance(each, Div | Root | Call | Deriv | Integral | Const) for each in subtrees(relation))

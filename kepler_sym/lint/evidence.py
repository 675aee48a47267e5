"""The evidence for and against a slip in a refuted line, and what each piece weighs.

Notes do not say which lines are premises, so a refutation alone is no error: the line may be a new fact,
the next case, or the same law for a second body. `benchmarks/blame.py` fits the weights.
"""

from __future__ import annotations

from collections.abc import Iterable
from enum import Enum

WRONG, WARNING = 9, 6
"""The weight of evidence at which a line is called wrong, and that at which it gets a warning."""


class Evidence(Enum):
    """Each has a weight, and the words that finish "it is let off, because ..."."""

    # How the line is put forward.
    LATER_LINK = 3, "it goes on from the side before it"
    SAID_TO_FOLLOW = 2, "it is said to follow"
    DISPLAY = 3, "it is displayed"
    BROUGHT_IN = -1, "the words bring it in as a definition or a law"
    SPECIAL_CASE = -1, "it is said of one case"
    APPROXIMATE = -1, "the words allow for an approximation"
    SOLUTION = 7, "it is offered as a solution"
    CALLED_A_SOLUTION = 10, "the words call it a solution"
    EQUATING = 3, "it is said to come of equating the lines before it"
    EXPLAINED = -2, "its symbols are explained after it, as those of a new law are"
    DOUBTFUL_READING = -7, "it can be read in another way"
    # What it looks like.
    WORKED_OUT = 1, "it works out a derivative, an integral, a sum or a limit"
    NOTHING_UNKNOWN = 4, "it has no unknown"
    SET_TO_A_NUMBER = -3, "it may be an equation to solve, or a value that is given"
    NORMALISATION = -4, "it may be there to fix a constant"
    NAMED = -2, "it may define its left side"
    SHORT = -1, "so short a line may differ from another by chance"
    POSED = -5, "it may be a differential equation that is to be solved"
    INSTANCE = -8, "it is an earlier line with other terms for some letters"
    PROVISO = -14, "the words after it confine it to a case"
    OPAQUE = -5, "a part of it is not understood"
    EVALUATED = -6, "it is not clear how much of it is taken at a point"
    LOOSE_DIFFERENTIALS = -4, "it is not clear along what its differentials are taken"
    OTHER_ALGEBRA = -16, "its letters may not multiply as numbers do"
    UNWRITTEN_LIMITS = -8, "the limits of an integral may have been left out"
    HIDDEN_LIMIT = -14, "a limit in it may be infinite, or equal to another for a reason that is not seen"
    # Its chain.
    NEXT_LINK_RECOVERS = 5, "the next link is right again"
    GIVEN_BY_THE_NEXT = -14, "it holds with the value that the next link gives"
    # If it is false on its own.
    SUBSTITUTED = -8, "it may only put in a value for a part of its left side"
    REWRITING = 2, "it rewrites one expression as another"
    ALIKE_SIDES = 1, "its two sides look alike"
    CALLED_AN_IDENTITY = 3, "it is said to hold for all values"
    EXPLICIT = 4, "all its functions are written out"
    UNKNOWN_FUNCTION = -2, "it may be a law for the functions in it"
    CONSTRAINED = -1, "an earlier equation ties its letters together"
    BEING_SOLVED = -1, "it may be an equation that is being solved"
    LONE_QUANTITY = -10, "one side is a quantity of which only other lines could tell"
    NEW_LETTER = -3, "its right side has a letter that may stand for a part of the left"
    PROPERTY = -5, "it may rest on a property that is given in words"
    # The lines that it is held against.
    ADJACENT = 2, "it stands right after them"
    CITED = 2, "it cites them"
    DISTANT = -2, "the earlier lines stand far back"
    OTHER_SECTION = -1, "the earlier lines stand under another heading"
    OTHER_PROBLEM = -5, "the earlier lines belong to another example"
    NEW_CASE = -4, "the words have turned to another case since"
    UNUSED_CONDITION = -8, "it is stated under a condition of its own"
    WORKED_ANEW = -4, "its left side has been worked out anew since"
    APPROXIMATED_SINCE = -9, "an approximation has been made since the earlier lines"
    DIGRESSION = -2, "several sentences stand between it and the earlier lines"
    UNREAD_BETWEEN = -2, "a formula before it could not be read"
    UNOFFERED = -1, "no word or sign says that it follows"
    LISTED = -5, "it stands in one system with them"
    OTHER_ARITHMETIC = -3, "it may be meant of bits or of remainders"
    MENDED_PREMISE = -1, "an earlier line has a slip, which may be mended otherwise"
    REARRANGEMENT = 2, "it rearranges one earlier line"
    SPELT_OUT = 6, "all its matrices are written out"
    SPECIAL_PREMISE = -3, "an earlier line may hold in one case only"
    DOUBTFUL_PREMISE = -4, "an earlier line is itself in doubt"
    UNCHECKED_PREMISE = -2, "an earlier line could not be checked"
    REDEFINED = -2, "a letter has been given another meaning since"
    OWN_CHAIN = -6, "it only differs from an earlier link of its own chain"
    BY_WAY_OF_THE_HEAD = -2, "the start of its chain may have another value here"
    SAME_SENTENCE = -4, "it stands in one list with them"
    ANOTHER_VALUE = -6, "it may be another value in a list"
    ALTERNATIVE = -9, "an earlier value is one of several"
    PARALLEL = -3, "it runs parallel to an earlier line, as a second case would"
    DERIVATIVE_OF_A_FORMULA = 5, "it differentiates a function that has a formula"
    VALUES_PUT_IN = 4, "all that it speaks of has a formula or a value"
    RIVAL_FORMULA = 2, "it gives a second formula for one quantity"
    UNUSED_NEIGHBOUR = -1, "it may rest on another line near it"
    UNDETERMINED = -1, "the earlier lines do not settle it"
    ARBITRARY_CONSTANT = -14, "an arbitrary constant may take up the difference"
    # The repair.
    SIGN = 7, "a sign would mend it"
    POWER = 9, "an exponent would mend it"
    NUMBER = 4, "a number would mend it"
    FUNCTION = 5, "a function or a derivative would mend it"
    MISSPELLING = 12, "a backslash would mend it"
    VARIABLE = 10, "another variable or vector would mend it"
    SYMBOL = 3, "one symbol for another is how values are put in"
    FACTOR = 1, "a quantity that is put in or left out may have a value that is given in words"
    VALUE_IN_WORDS = -7, "the words may give the missing quantity a value"
    EQUAL_ALREADY = -14, "the repair only puts a quantity for its equal"
    NAMED_PART = -5, "a subscript may name a real or an imaginary part"
    WHOLE_SIDE = -2, "the repair changes a whole side"
    EARLIER_SIDE = -2, "the repair is in the side before it"
    MERE_COPY = -10, "the repair only copies one side into the other"
    IDENTITY = 5, "the repair is an identity of the functions in it"
    LONG = 5, "so long a line is not mended by chance"
    REPAIR_IS_WRITTEN = 1, "the repaired term is written nearby"
    TO_BE_FITTED = -8, "a constant or a function in it may be yet to be fitted"
    BORNE_OUT = 6, "a later line follows from the repair"
    # What else is refuted.
    WORKED_NUMBER = 8, "it works out a number"
    CONTRADICTION = 3, "the earlier lines exclude it"
    WRITTEN_OUT = 8, "it writes a sum out, and most of the terms agree"
    EXPANSION = 12, "a term of its series is wrong"

    def __init__(self, weight: int, words: str) -> None:
        self.weight, self.words = weight, words


Found = frozenset[Evidence]


def weight_of(found: Iterable[Evidence]) -> int:
    return sum(each.weight for each in found)


def those(tests: dict[Evidence, object]) -> Found:
    return frozenset(each for each, holds in tests.items() if holds)

"""What a document's English says: how each formula is introduced, and what its symbols are called."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from enum import Flag, auto
from itertools import takewhile
from typing import NamedTuple

_M = r"\x01[0-9]+\x02"
"""A formula in the text, by its number."""
_MARK = re.compile(r"\x01([0-9]+)\x02")
_LIST = rf"(?P<list>{_M}(?:(?:,| and|, and) {_M}){{0,8}})"
_SENTENCE_END = re.compile(
    r"(?<!\bEq)(?<!Eqs)(?<!Eqn)(?<!\beq)(?<!Fig)(?<!i\.e)(?<!e\.g)(?<!\bcf)[.!?][)”]?(?=\s)|\x03"
)
_NUMBER = r"[A-Z]?[0-9]+(?:\.[0-9]+)*[a-z]?"
_CITE = re.compile(
    rf"\\eqref\{{([^{{}}]*)\}}|\(({_NUMBER}|\*+)\)|"
    rf"\b(?:[Ee]qs?n?s?\.?|[Ee]quations?) ?({_NUMBER})(?: and ({_NUMBER}))?"
)
_REACH = 400


class Cue(Flag):
    """What the author's words and layout say about a line."""

    NONE = 0
    ARROW = auto()
    """It stands after ⇒, ⇔ or ∴."""
    CONSEQUENCE = auto()
    """The words before it derive it: therefore, substituting, rearranging, which gives."""
    DEFINITION = auto()
    """The words or the sign bring it in: let, define, where, by Newton's law, :=, ≡."""
    WHERE = auto()
    """It explains a symbol of the formula before it: where, with."""
    SPECIAL_CASE = auto()
    """It, or its sentence, holds in one case only: if, when, at, for a circle."""
    APPROXIMATE = auto()
    """The words allow for dropped terms: to first order, neglecting, for small x."""
    SOLUTION = auto()
    """It is offered as the solution of a differential equation."""
    QUESTION = auto()
    """It is not asserted: an equation to solve, or a formula called false."""
    TO_SOLVE = auto()
    """The words ask where it holds. That is said of its first link, and of one that ends in a number."""
    IDENTITY = auto()
    """The words make it hold for all values: expanding, the identity, for every x."""
    OTHER_ARITHMETIC = auto()
    """The words near it speak of bits or of remainders."""
    UNIT_IN_WORDS = auto()
    """A unit that is not the plain SI one follows it, outside the formula."""
    COMPLEX = auto()
    """The words before it speak of complex numbers."""
    NONCOMMUTING = auto()
    """The words before it speak of things whose order matters."""
    NEW_CASE = auto()
    """The words since the last relation turn to something else: instead, similarly, a second body."""
    EQUATING = auto()
    """It is said to come of setting two things equal."""
    ROOTS = auto()
    """It gives a root of the polynomial before it."""
    DIGRESSION = auto()
    """Several sentences stand between it and the last relation."""
    SYSTEM = auto()
    """The words announce several equations: a system, the components."""
    PROPERTY = auto()
    """The words near it give something a property: orthogonal, odd, periodic, independent."""
    VALUE_IN_WORDS = auto()
    """The words since the last relation give a value: unity, of unit mass, in natural units."""
    GENERAL = auto()
    """Special cases end before it: the words say "in general", or one example follows another."""
    OTHER_ALGEBRA = auto()
    """Its section speaks of things that do not multiply as numbers do: cosets, Grassmann variables."""


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{pattern})", re.IGNORECASE)


_CONSEQUENCE = _words(
    r"therefore|thus|hence|so\b(?!-| far| much| many)|then\b|consequently|it follows|gives?\b|giving|yield|"
    r"(?:we|one|you|to)(?: \w+){0,2} (?:get|obtain|find|arrive|deduce|conclude|derive|end up|recover)|"
    r"substitut|rearrang|simplif|solving|reduces?\b|lead(?:s|ing) to|result(?:s|ing) in|rewrit|plug|insert|"
    r"combining|equating|dividing|multiplying|squaring|integrating|differentiating|expanding|cancel|"
    r"vice versa|conversely|(?:^|(?<=^ )|(?<=^, ))such that|"
    r"becomes?\b|impl(?:y|ies)|(?:this|which) means|that is[,:]? *$|i\.e\.|equivalently|in other words"
)
_DEFINITION = _words(
    r"let\b(?!'s| us)|letting|defin(?!ite)|denot|(?:set|setting|put|putting|write|writing) ?\(?$|introduc|"
    r"call(?:ed)?\b|where\b|choos|given by|recall|suppose|assum|consider|known as|postulate|ansatz|notation"
)
_LAW = _words(r"laws?\b|principle|conservation of")
_APPROXIMATE = _words(
    r"approximat|(?:first|second|leading|lowest|linear)[- ]order(?! (?:\w+ ){0,3}(?:equation|ODE|system))|"
    r"neglect|negligible|ignor(?:e|ing)|for (?:very )?(?:small|large)|small[- ](?:angle|oscillation)|"
    r"lineari[sz]|roughly|taylor|in the limit|dropping|(?:is|are) (?:very )?small|truncat|"
    r"much (?:smaller|larger|less|greater)"
)
_SOLUTION = _words(r"solutions?\b|solved by|solving (?:this|the) (?:\w+ )?(?:differential|ODE)|integrates to")
_CONDITION = _words(
    r"if\b(?! (?:we|you|one) (?!set|take|assume|choose|let|have|are|suppose|fix|start))|when(?:ever)?\b|"
    r"unless|provided|correspond(?:s|ing) to"
)
_CASE = _words(
    r"in (?:the|this|that) (?:\w+ ){0,3}case|(?:special|particular) case|case (?:of|where)|"
    r"replac(?:e|ing) \x01|initial(?:ly| condition)|boundary condition|for (?:instance|example), (?:at|with)"
)
_NEW_CASE = _words(
    r"instead|another|an? (?:second|third|new|different)\b(?![- ](?:order|deriv))|one more|similar|likewise|"
    r"analog|this time|(?:now|next,?) (?:\w+ )?(?:consider|suppose|assume|look|try|turn|take)|(?:is|are) now|"
    r"alternativ|on the other hand|conversely|"
    r"whereas|(?:in|by) contrast|respectively|for (?:example|instance)|exercise|problem [0-9]|case\b|part \(|"
    r"suppose|if (?:it|they|there|the)\b|with (?:two|three|no)\b|without|doubl(?:es|ed)|halv(?:es|ed)|"
    r"tripl|final (?!ans|res|expr|form|step)|averag|(?:after|before) (?:the|it|a)\b|"
    r"opposite|revers|redefin|generali[sz]|modif|"
    r"(?-i:For) (?:an? [a-z]|(?:the )?[a-z]{3,}(?: \w+)?(?:,| the\b))"
)
_IDENTITY = _words(
    r"expand|expansion|identit(?:y|ies)(?! matrix| op)|for (?:all|every)|formula|factori[sz]|shift"
)
_OTHER_ARITHMETIC = _words(
    r"mod(?:ul[oa]r?)?\b|binary|q?u?bits?\b|bitwise|boolean|base \w|residue|finite field|xor|clock"
)
_UNIT_AFTER = re.compile(
    r"[ ~\u00a0]*(?:[kcmµμnpMG](?:m|s|N|J|W|V|A|C|F|H|T|Hz|Pa|eV|L|Ω)|"
    r"[mµμ]?g|eV|rpm|min|h|L|ft|lb|mph|atm|bar|"
    r"AU|pc|ly|(?:kilo|centi|milli|micro|nano|mega)(?!gram)\w+|grams?|minutes?|hours?|days?|years?|degrees?|"
    r"feet|inches|miles|percent|[%°])(?![A-Za-z-])"
)
_EQUATING = _words(r"equat(?:e|ing)\b|sett?(?:ing)?(?: \w+){1,3} equal\b|balancing")
_ROOTS = _words(r"(?:roots?|zeros|eigenvalues)(?: of (?:\w+|\x01[0-9]+\x02))? (?:is|are)(?: \w+)?:? *$")
_COMPLEX = _words(r"complex\b")
_NONCOMMUTING = _words(r"operators?\b|(?:anti)?commut|matrices|rotations|quaternion|linear maps")
_OTHER_ALGEBRA = _words(
    r"subgroups?\b|cosets?\b|homomorphism|conjugacy|dihedral|grassmann? |anti-?commut(?:ing|ativ)|"
    r"indicator function"
)
_SYSTEM = _words(
    r"(?:equations|conditions) (?:are|become|read)\b|components\b|componentwise|"
    r"(?:get|obtain|gives?|have|yields?|to|as) (?:\w+ ){0,3}(?:equations|system)\W*$"
)
_PROPERTY = _words(
    r"orthogonal|orthonormal|unitary|(?:anti-?|skew-?)?symmetr|hermitian|self-adjoint|triangular|idempotent|"
    r"traceless|periodic|independen(?:t|ce)\b(?! of| var)|iid\b|i\.i\.d|uncorrelated|"
    r"(?:is|are) (?:odd|even)\b|(?:odd|even) function"
)
_VALUE_IN_WORDS = _words(
    r"unity|unit (?:mass|length|radius|charge|speed|density|variance)|(?:natural|atomic|geometri\w+) units|"
    r"(?:equals?|equal to|set to|normali[sz]ed to) one\b"
)
_GENERAL = _words(r"in general\b|more generally|general case|otherwise,|elsewhere,|at (?:any )?other\b")
_PART_OF_A_SOLUTION = _words(r"steady|transient|complementary|homogeneous|asymptotic|outside|trial")
_CASE_OPENING = re.compile(
    r"\W*(?:(?:thus|so|then|but|and|now),? )?"
    r"(?:at\b(?! this| first| last| least)|for (?!(?:an? |the )?(?:general|arbitrary|any|all|each|every))"
    r"(?:an? |the |this |\x01|(?:\w+ )?\w+s\b))",
    re.IGNORECASE,
)
_CASE_BEFORE = re.compile(
    r"\b(?:at|for|fix(?:ing)?|at (?:\w+ ){1,2}and|(?:at|from|through|near)(?: \w+){1,3},? \(?where)[ (]*$",
    re.IGNORECASE,
)
_CASE_AFTER = re.compile(r"\s*(?:: [A-Za-z]|,? ?(?:if|when|at|for)\b(?! all| any| each| every| some| time))")
_WHERE = re.compile(
    r"[\s,(]*(?:(?:where|here|in which)\b(?! we (?!have def|def|set))|with *$)", re.IGNORECASE
)
_TO_SOLVE = _words(r"(?:^|(?<=^ ))solve\b(?! for)|solve *$|roots? of|set (?:this|it|that|them) equal")
_QUESTION = _words(
    r"tempt|(?:is it|it is not|not) true|true or false|incorrect|wrong|"
    r"mistake|erroneous|does not (?:hold|follow|imply|mean)|(?:cannot|can't|not) (?:say|write|conclude)|"
    r"whether|na[iï]ve|might (?:think|expect|guess)|contradict|false|"
    r"(?:when|requires?) *$"
)
_DENIED = re.compile(
    r"[^.]{0,40}\.? ?[^.]{0,40}\b(?:is (?:\w+ )?(?:not (?:correct|true|right|valid)|false|wrong|incorrect|"
    r"absurd|impossible|nonsense)|does not hold|a contradiction)|\s*\?"
)
_PROTASIS = re.compile(rf"\b(?:[Ww]hen|[Ii]f) {_M}$")
_APODOSIS = re.compile(r", *(?:we have *)?")
"""In "when A, we have B", B follows from A."""
SENTENCES_OF_A_DIGRESSION = 3
_JOINT = re.compile(r"[\s,;()]*(?:(?:and|or)[\s,;()]*)?")

_BE = r"(?:is|are|be|remains?|stays?)"
_ADVERBS = r"(?: (?:therefore|thus|also|all|both|then|now|just|always|indeed|still|a|an|the|some|any)){0,3}"
_GAP = r"(?:,? (?!(?:is|are|and|that|if|when|so)\b)[\w'-]+){0,6}?,?"
_NOUN = r"(?: (?!(?:of|and|is|in|to|so|then|for|if|with|when|at|we|times|by|on|as)\b)[\w'-]+)"
_ADJECTIVES = rf"(?:(?! (?:not|no|nearly|almost|held|kept|approximately)\b){_NOUN}){{0,2}}"
_SHAPES = rf"(?:(?! (?:not|no)\b){_NOUN}| {_M}){{0,4}}"
"""What may stand before "matrices": two real n × n."""
_CHANGES = r"(?:varies|vary|changes?|grows?|increases?|decreases?|decays?|shrinks?|evolves?|oscillates?)"
_CLOCKS = r"(?:the )?(?:time|position|place|space|distance|height|depth|altitude)\b"
_NUMBERS = r"(?: (?:real|constants?|numbers?|parameters?|integers?|quantit(?:y|ies))){1,2}"
_QUALITIES = {
    # Each quality has its words, and what may stand between them and the symbol after them.
    "constant": (r"(?:constants?|conserved)", rf"{_NOUN}{{0,2}}"),
    "positive": (r"positive", _NUMBERS),
    "negative": (r"negative", _NUMBERS),
    "nonnegative": (r"non-?negative", _NUMBERS),
    "nonzero": (r"non-?zero", _NUMBERS),
    "integer": (r"(?:integers?|natural numbers?)", ""),
    "vector": (r"vectors?", ""),
    "matrix": (
        r"(?:matrix|matrices|operators?|tensors?|complex numbers?|quaternions?|endomorphisms?|"
        r"linear (?:maps?|transformations?)|group elements?|elements? of (?:an?|the|some) group)",
        "",
    ),
    "changing": (
        r"(?:(?:time|position|space)[- ](?:dependent|varying)|varying|non-?constant)",
        rf"{_NOUN}{{0,2}}",
    ),
}
_PREDICATES = [
    (
        quality,
        re.compile(
            rf"{_LIST}{_GAP if quality == 'constant' else ''} (?:must )?{_BE}{_ADVERBS}"
            rf"{_SHAPES if quality == 'matrix' else _ADJECTIVES} {word}\b"
            r"(?! times| multiple| definite| or\b| along| on\b)"
        ),
    )
    for quality, (word, _) in _QUALITIES.items()
] + [
    ("constant", re.compile(rf"{_LIST} is (?:[\w'-]+ ){{1,9}}and (?:must )?{_BE}{_ADVERBS} constant")),
    ("constant", re.compile(rf"{_LIST} does not (?:change|vary)")),
    ("varying", re.compile(rf"{_LIST} (?:{_BE}{_ADVERBS} functions? of|(?:varies|vary|changes?) with) time")),
    (
        "changing",
        re.compile(
            rf"{_LIST}(?: of (?:the|an?) \w+)?(?: (?:now|also|may|can|will|itself|which|that))? "
            rf"(?:{_CHANGES}\b|(?:depends? on|{_BE}{_ADVERBS} functions? of) {_CLOCKS}|"
            rf"{_BE} (?:not|no longer)(?: a)? constant)"
        ),
    ),
    ("matrix", re.compile(rf"{_LIST} (?:{_BE}|denotes?|stands? for|means?) differentiation")),
]
_EPITHETS = [
    (quality, re.compile(rf"(?<![-\w]){word}{between},? {_LIST}(?![-\w])"))
    for quality, (word, between) in _QUALITIES.items()
] + [("constant", re.compile(rf"(?:onservation|onstancy) of(?: the)?{_NOUN}{{0,2}} {_LIST}"))]
_OBJECT = re.compile(r"\b(?:of|to|on|in|with|by|from|than|times|between|along)(?: the| an?)?(?: \w+){0,2} $")
"""What stands before a symbol that is not the subject of its sentence: the derivative of the area S."""
_FUNCTION_OF = re.compile(
    rf"{_LIST} (?:as|{_BE})(?: a| all| both)?{_NOUN}? functions? of (?P<of>{_M})(?! and|, \x01)"
)
_ANGLE = re.compile(
    rf"({_M}) (?:is|be|denotes?) the angle between(?: [\w-]+){{0,4}} ({_M}) and(?: [\w-]+){{0,4}} ({_M})"
)
_CALLED_BEFORE = re.compile(r"\b((?:[A-Za-z'-]+ ){0,6}[A-Za-z'-]+),? \(?$")
_CALLED_AFTER = re.compile(
    rf"(?:(?:,| and|, and) {_M}){{0,4}},? (?:is|are|be|denotes?) "
    r"(?:called )?(?:the|an?|its|our) ((?:[A-Za-z'-]+\b ?){1,6})"
)
_CHRISTENING = re.compile(
    r"(?:[Cc]all|[Dd]enote) (?:it|th(?:is|at)(?: (?!by)[a-z]{3,})?)(?: by)? "
    rf"(?:({_M})|([b-zA-Z])(?= ?[,.;]))"
)
_PREPOSITIONS = ("of", "in", "on", "at", "to", "for", "with", "by", "from")


def mark(number: int) -> str:
    return f"\x01{number}\x02"


BREAK = " \x03 "
"""Ends a sentence where no full stop does."""


def christenings(text: str) -> Iterator[tuple[list[int], int | str]]:
    """For each "call it c": the formulas shortly before, and the name as a formula or as a bare letter."""
    for found in _CHRISTENING.finditer(text):
        before = _MARK.findall(text, max(found.start() - 200, 0), found.start())
        yield list(map(int, before)), found[2] or int(found[1][1:-1])


def citations(text: str) -> list[str]:
    return [label for found in _CITE.findall(text) for label in found if label]


def _reason(after: str) -> str:
    """The words after a formula, if they give its reason: "by (3)", "where we used Eq. 2"."""
    words, later, _ = after[:100].partition("\x01")
    if later and not words.lstrip(" ,").startswith("where"):
        # They lead on to the next formula.
        return ""
    return words if re.match(r"\W*(?:by|using|from|where|since|because|in view)\b", words) else ""


def cues_of(words: str) -> Cue:
    """What the words just before a formula say of it."""
    cues = Cue.NONE
    derives = [found.end() for found in _CONSEQUENCE.finditer(words)]
    defines = [found.end() for found in _DEFINITION.finditer(words)]
    if derives:
        cues |= Cue.CONSEQUENCE
    # In "by the second law, we find", the later words decide.
    if max(defines, default=-1) > max(derives, default=0):
        cues = Cue.DEFINITION
    elif (law := _LAW.search(words)) and law.start() < max(derives, default=len(words)):
        cues |= Cue.DEFINITION
    if _CASE.search(words) or _CASE_BEFORE.search(words):
        cues |= Cue.SPECIAL_CASE
    if _WHERE.match(words) and len(words) < 120:
        cues |= Cue.WHERE | Cue.DEFINITION
    if _APPROXIMATE.search(words):
        cues |= Cue.APPROXIMATE
    return cues


def cues_within(words: str) -> Cue:
    """What words inside a formula say of the statement after them."""
    return cues_of(words) | (Cue.SPECIAL_CASE if _CONDITION.search(words) else Cue.NONE)


class Said(NamedTuple):
    """A quality that the prose gives the subject of a formula: "constant", or "function" `of` another."""

    quality: str
    formula: int
    is_conditional: bool
    of: tuple[int, ...] = ()


class Text:
    """A document's prose, with a `mark` for each formula. `claims` says which hold a relation."""

    def __init__(self, text: str, claims: Sequence[bool], displays: Sequence[bool]) -> None:
        self.text, self.claims, self.displays = text, claims, displays
        self.places = {int(found[1]): found.span() for found in _MARK.finditer(text)}
        self.stops = [0, *(found.end() for found in _SENTENCE_END.finditer(text)), len(text)]

    def before(self, formula: int) -> str:
        """The formula's sentence up to the formula, or the sentence before if the formula starts one."""
        start = self.places[formula][0]
        index = bisect_right(self.stops, start) - 1
        if (
            index
            and not self.text[self.stops[index] : start][:_REACH].strip()
            and self.text[self.stops[index] - 1] == "."
        ):
            index -= 1
        return self.text[max(self.stops[index], start - _REACH) : start]

    def lead(self, formula: int) -> str:
        """What `before` gives, from the last display on."""
        words = self.before(formula)
        ends = [found.end() for found in _MARK.finditer(words) if self.displays[int(found[1])]]
        return words[max(ends, default=0) :]

    def after(self, formula: int) -> str:
        end = self.places[formula][1]
        return self.text[end : min(self.stops[bisect_left(self.stops, end)], end + _REACH)]

    def between(self, first: int, last: int) -> str:
        return self.text[max(self.places[first][0] - _REACH, 0) : self.places[last][1] + _REACH].lower()

    def cues(self, formula: int, previous: Cue) -> Cue:
        """`previous` are those of the last formula with a relation, which "and" hands on."""
        sentence, after = self.before(formula), self.after(formula)
        display, lead = self.displays[formula], self.lead(formula)
        earlier = [found.end() for found in _MARK.finditer(sentence) if self.claims[int(found[1])]]
        clause = sentence[max(earlier, default=0) :]
        cues = previous & ~Cue.ARROW if earlier and _JOINT.fullmatch(clause) else cues_of(clause)
        if earlier and _APODOSIS.fullmatch(clause) and _PROTASIS.search(sentence[: max(earlier)]):
            cues = cues & ~Cue.QUESTION | Cue.CONSEQUENCE
        if earlier and previous & Cue.WHERE and not cues & Cue.CONSEQUENCE and not display:
            cues |= Cue.WHERE | Cue.DEFINITION
        is_own_sentence = not lead.rstrip().endswith(".")
        if not is_own_sentence:
            cues &= Cue.NONE if earlier else ~Cue.SPECIAL_CASE
        # A display holds in one case only if a formula says which. "When the origin is at a focus" does not.
        has_case = self.is_conditional(lead) and not (display and not earlier and _CONDITION.search(lead))
        if (is_own_sentence and has_case) or (not display and _CASE_AFTER.match(after)):
            cues |= Cue.SPECIAL_CASE
        if _APPROXIMATE.search(sentence) or _APPROXIMATE.search(after[:60]):
            cues |= Cue.APPROXIMATE
        if _SOLUTION.search(lead) and not _PART_OF_A_SOLUTION.search(lead):
            cues |= Cue.SOLUTION
        if _IDENTITY.search(lead[-120:]):
            cues |= Cue.IDENTITY
        if display and _SYSTEM.search(lead):
            cues |= Cue.SYSTEM
        around = self.between(formula, formula)
        for cue, words in ((Cue.OTHER_ARITHMETIC, _OTHER_ARITHMETIC), (Cue.PROPERTY, _PROPERTY)):
            if words.search(around):
                cues |= cue
        cues &= ~(Cue.NEW_CASE | Cue.GENERAL | Cue.DIGRESSION | Cue.UNIT_IN_WORDS)
        start = self.places[formula][0]
        for cue, words in ((Cue.COMPLEX, _COMPLEX), (Cue.NONCOMMUTING, _NONCOMMUTING)):
            if words.search(self.text, max(start - _REACH // 3, 0), start):
                cues |= cue
        if not display and _UNIT_AFTER.match(self.text, self.places[formula][1]):
            cues |= Cue.UNIT_IN_WORDS
        since = self.since_last_relation(formula)
        for cue, words in (
            (Cue.NEW_CASE, _NEW_CASE),
            (Cue.GENERAL, _GENERAL),
            (Cue.VALUE_IN_WORDS, _VALUE_IN_WORDS),
        ):
            if words.search(since):
                cues |= cue
        if sum(len(each.split()) > 2 for each in _SENTENCE_END.split(since)) >= SENTENCES_OF_A_DIGRESSION:
            cues |= Cue.DIGRESSION
        if _ROOTS.search(clause):
            cues |= Cue.ROOTS
        elif _TO_SOLVE.search(clause[-80:]):
            cues |= Cue.TO_SOLVE
        if _EQUATING.search(clause):
            cues |= Cue.EQUATING
        end = self.places[formula][1]
        if _QUESTION.search(clause[-80:]) or _DENIED.match(self.text[end : end + 140].partition("\x01")[0]):
            cues |= Cue.QUESTION
        return cues

    def cues_of_section(self, first: int, last: int) -> Cue:
        """What holds of all the formulas from one to another."""
        return Cue.OTHER_ALGEBRA if _OTHER_ALGEBRA.search(self.between(first, last)) else Cue.NONE

    def since_last_relation(self, formula: int) -> str:
        start = self.places[formula][0]
        words = self.text[max(start - _REACH, 0) : start]
        ends = [found.end() for found in _MARK.finditer(words) if self.claims[int(found[1])]]
        return words[max(ends, default=0) :]

    def is_conditional(self, sentence: str) -> bool:
        return bool(_CONDITION.search(sentence) or _CASE.search(sentence) or _CASE_OPENING.match(sentence))

    def cites(self, formula: int) -> list[str]:
        return citations(self.lead(formula)) + citations(_reason(self.after(formula)))

    def said(self) -> Iterator[Said]:
        for quality, pattern in (*_PREDICATES, *_EPITHETS):
            for found in pattern.finditer(self.text):
                before = self.text[max(found.start() - 60, 0) : found.start()]
                if found.start() == found.start("list") and _OBJECT.search(before):
                    continue
                for formula in map(int, _MARK.findall(found["list"])):
                    yield Said(quality, formula, self.is_conditional(self.before(formula)))
        for found in _FUNCTION_OF.finditer(self.text):
            for formula in map(int, _MARK.findall(found["list"])):
                yield Said("function", formula, False, (int(found["of"][1:-1]),))
        for found in _ANGLE.finditer(self.text):
            angle, *sides = (int(each[1:-1]) for each in found.groups())
            yield Said("angle", angle, False, tuple(sides))

    def called(self, formula: int) -> list[str]:
        """The words that may name a formula's subject: "the total area A", "p is the pressure"."""
        start, end = self.places[formula]
        after = _CALLED_AFTER.match(self.text, end, end + 100)
        before = _CALLED_BEFORE.search(self.text[max(start - 60, 0) : start])
        return (after[1] if after else before[1] if before else "").lower().split()

    def noun(self, formula: int) -> list[str]:
        """The part of `called` that is nearest the symbol: "object", in "the speed of object i"."""
        words = self.called(formula) if self.is_explained(formula) else self.called(formula)[::-1][:3]
        return list(takewhile(lambda word: word not in _PREPOSITIONS, words))

    def is_explained(self, formula: int) -> bool:
        return bool(_CALLED_AFTER.match(self.text, self.places[formula][1], self.places[formula][1] + 100))

"""Splitting a formula into statements: chains of sides, apart from the words and tags around them."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise, takewhile

from kepler_sym.notation.read import lexicon
from kepler_sym.notation.read.chains import top_level
from kepler_sym.notation.read.cursor import MAX_NESTING
from kepler_sym.notation.read.errors import Unreadable
from kepler_sym.notation.read.italics import is_spelt_unit, with_italic_unit, with_italic_words
from kepler_sym.notation.read.naming import is_name
from kepler_sym.notation.read.parser import STARTS_FACTOR, parse
from kepler_sym.notation.read.syntax import Syntax, descend
from kepler_sym.notation.read.tokens import BLANK, THIN, WIDE, Token, is_column, partners, tokenize
from kepler_sym.notation.read.units import read_unit

_TAG = re.compile(r"\(\s*([A-Z]?\.?[0-9]+(?:[.-][0-9]+)*[a-z]?|[ivx]+|\*+|\\(?:dagger|star|ast))\s*\)")
_CONSTANT = re.compile(r"(?:a |some )?(?:const(?:ant[es]?)?|cst|cte|konst)\.?", re.IGNORECASE)
_JOINTS = ("and", "or", "so")
_REASON = re.compile(
    r"\s*(?:[(\[].*[)\]]|.*[:,]|(?:by|using|since|because|from|so|then|thus|hence|i\.e|which)\b.*)\s*",
    re.IGNORECASE,
)
"""Words before a sign that say why the chain goes on, and are not a side of it."""
_NESTING = 40
"""Less than a step may have: a document's trees are walked in many more ways."""
_SYSTEMS = ("cases", "dcases", "rcases", "array", "matrix")
_MARKS_OF_A_TABLE = 4
"""A row with so many `&` sets its terms in columns, as one of a system of equations does."""
_PUNCTUATION = (",", ";", ".", ":", "?", "\\forall", "\\exists")
_BINARY = ("sign", "times", "relation")


@dataclass
class Side:
    """One expression of a chain. It has a `tree`, or else an `error`."""

    source: str
    tokens: list[Token]
    tree: Syntax | None = None
    error: Unreadable | None = None
    doubts: list[str] = field(default_factory=list)
    plain: Collection[str] = ()
    is_constant: bool = False
    """It is the word "constant"."""
    is_literal: bool = False
    """Its letters are symbols, even where they spell a word or a unit."""

    def parse(self, plain: Collection[str] = ()) -> None:
        self.plain, self.error = plain, None
        words = "".join(token.text for token in self.tokens[:10])
        self.is_constant = not self.is_literal and bool(_CONSTANT.fullmatch(words))
        if self.is_constant:
            return
        with_unit = with_italic_unit(self.source, self.tokens)
        tokens, nesting = (
            (self.tokens, MAX_NESTING) if self.is_literal else (with_italic_words(with_unit), _NESTING)
        )
        try:
            self.tree, self.doubts = parse(self.source, tokens, plain, nesting)
        except Unreadable as error:
            self.tree, self.error = None, error
        if with_unit is not self.tokens and (self.is_literal or not is_spelt_unit(with_unit[-1].text)):
            other = "a unit" if self.is_literal else "symbols, not a unit"
            self.doubts.append(f"the letters after the number may be {other}")


@dataclass
class Statement:
    """Sides with a sign between each two. The first side has no tokens if it stands in an earlier formula."""

    sides: list[Side]
    signs: list[Token]
    rows: list[int]
    """The row of each sign."""
    arrow: str = ""
    before: str = ""
    """The words that lead to it, within the formula."""
    subject: str = ""
    """Those of the words that stand in its own row."""
    margin: dict[int, str] = field(default_factory=dict)
    """The remarks after it, by row."""
    is_aside: bool = False
    """It stands among words, so a row that starts with a sign does not continue it."""
    is_list: bool = False
    """More values follow the last side: i = 1, 2, 3."""
    doubt: str = ""

    @property
    def goes_on(self) -> bool:
        """Whether its left side stands earlier, and is not the words or the citation before its sign."""
        is_worded = bool(self.subject) and not _REASON.fullmatch(self.subject)
        return bool(self.signs) and not (self.sides[0].tokens or is_worded or self.is_aside)

    @property
    def trees(self) -> list[Syntax]:
        return [side.tree for side in self.sides if side.tree]

    @cached_property
    def nodes(self) -> list[Syntax]:
        """Every node of every side. This is for use once the sides are parsed for good."""
        return [node for tree in self.trees for node in descend(tree)]


@dataclass
class Layout:
    statements: list[Statement] = field(default_factory=list)
    row_ends: list[int] = field(default_factory=list)
    tags: list[tuple[int, str]] = field(default_factory=list)
    """The tags typed by hand, as in `\\quad (14)`, each with its offset."""
    has_equals: bool = False
    """An equals sign stands outside all scripts, unlike that of a sum's lower limit."""


def split(source: str) -> Layout:
    """The statements of one formula, with their sides parsed. An expression alone has one side."""
    tokens = tokenize(source)
    splitter = _Splitter(source, _flattened(tokens))
    splitter.run()
    splitter.layout.has_equals = _has_equals(tokens)
    for statement in splitter.layout.statements:
        for side in statement.sides:
            side.parse()
    return splitter.layout


def _has_equals(tokens: Sequence[Token]) -> bool:
    partner, index = partners(tokens), 0
    while index < len(tokens):
        token = tokens[index]
        if token.kind in ("_", "^") and index + 1 in partner and tokens[index + 1].text == "{":
            index = partner[index + 1]
        elif token.kind not in ("label", "cite") and "=" in token.text:
            return True
        index += 1
    return False


def _flattened(tokens: list[Token]) -> list[Token]:
    """Without the braces round a system of equations, and without breaks inside brackets."""
    if not any(token.kind in ("\\\\", "&", "begin") or token.text == "{" for token in tokens):
        return tokens
    dropped: set[int] = set()
    unclosed = None
    for index, (token, following) in enumerate(pairwise(tokens)):
        if token.text == "\\right." and following.kind == "\\\\":
            unclosed = index
        elif token.text == "\\left." and unclosed is not None:
            dropped |= {unclosed, index}
            unclosed = None
        elif (token.text, following.text) == ("{", "}") and (
            not index or tokens[index - 1].kind not in ("_", "^")
        ):
            dropped |= {index, index + 1}
    tokens = [token for index, token in enumerate(tokens) if index not in dropped]
    partner, index = partners(tokens), 0
    kept: list[Token] = []
    closers: set[int] = set()
    while index < len(tokens):
        token, last = tokens[index], partner.get(index, index)
        starts = (
            not kept or kept[-1].kind in ("\\\\", "&", "arrow", "word", *_PUNCTUATION) or token.gap == WIDE
        )
        is_brace = token.text in ("\\{", "\\left.") and tokens[last].text in ("\\right.", "\\}")
        is_system = token.text in _SYSTEMS or (is_brace and (token.text, tokens[last].text) != ("\\{", "\\}"))
        if starts and is_system and any(each.kind == "relation" for each in tokens[index:last]):
            closers.add(last)
            last = index
        elif index not in closers:
            environments = 0
            for each in tokens[index : last + 1]:
                environments += (each.kind == "begin") - (each.kind == "end")
                if last == index or environments or each.kind not in ("&", "\\\\"):
                    kept.append(each)
        index = last + 1
    return kept


class _Splitter:
    def __init__(self, source: str, tokens: list[Token]) -> None:
        self.source = source
        self.layout = Layout()
        self.rows: list[list[list[Token]]] = [[]]
        """Each row's pieces: a token, or a bracket with all that is in it."""
        starts = [index for index, _ in top_level(tokens)]
        for start, stop in pairwise([*starts, len(tokens)]):
            if tokens[start].kind == "\\\\":
                self.layout.row_ends.append(tokens[start].end)
                self.rows.append([])
            elif tokens[start].kind == "label":
                self.layout.tags.append((tokens[start].start, tokens[start].text))
            else:
                self.rows[-1].append(tokens[start:stop])
        self.open: Statement | None = None
        self.main: Statement | None = None
        """What a row that starts with a sign continues."""
        self.row = self.in_row = 0
        self.arrow = self.words = self.subject = self.separator = ""
        self.in_margin = False
        """The rest of the row is a remark, with any mathematics in it."""

    def run(self) -> None:
        first = next((row[0][0] for row in self.rows if row), None)
        for number, row in enumerate(self.rows):
            self.row, self.subject = number, ""
            self.in_margin = self.is_intertext()
            pieces = self.aligned(row)
            if pieces and self.in_margin:
                interrupted, self.open = self.open, None
                self.read(pieces)
                self.open = interrupted
            elif pieces:
                # A row that starts at the mark is indented, unless the first row starts there too.
                is_indented = row[0][0].kind == "&" != (first and first.kind)
                is_table = sum(piece[0].kind == "&" for piece in row) >= _MARKS_OF_A_TABLE
                self.begin_row(pieces, is_indented=is_indented and not is_table)
                self.read(pieces)
        for statement in self.layout.statements:
            if statement.signs and not statement.sides[-1].tokens:
                # The right side is left to the prose, or to the next formula.
                del statement.sides[-1], statement.signs[-1], statement.rows[-1]

    def aligned(self, row: list[list[Token]]) -> list[list[Token]]:
        """An `&` beside a sign only aligns, unless it begins a range. Any other starts a new column."""
        pieces: list[list[Token]] = []
        after_mark = False
        for index, piece in enumerate(row):
            if piece[0].kind == "&":
                after_mark = True
                continue
            may_begin = after_mark and pieces and pieces[-1][-1].kind not in _BINARY
            if may_begin and (piece[0].kind not in _BINARY or _begins_a_range(row, index)):
                piece = [piece[0]._replace(gap=WIDE), *piece[1:]]
            pieces.append(piece)
            after_mark = False
        return pieces

    def begin_row(self, pieces: list[list[Token]], *, is_indented: bool) -> None:
        first, statement = pieces[0][0], self.open
        has_relation = any(piece[0].kind == "relation" for piece in pieces)
        crowded, self.in_row = self.in_row > 1, 0
        if first.kind == "relation" and self.main:
            self.words = ""
            self.open, self.in_row = self.main, 1
            if not self.main.sides[-1].tokens and self.main.signs:
                del self.main.sides[-1], self.main.signs[-1], self.main.rows[-1]
            if crowded:
                self.main.doubt = "it is not clear which statement this row continues"
            return
        if statement:
            side = statement.sides[-1].tokens
            runs_on = not side or side[-1].kind in _BINARY or first.kind == "times" or first.text == "+"
            if runs_on or (first.kind == "sign" and (is_indented or not (has_relation and statement.signs))):
                pieces[0] = [first._replace(gap=BLANK), *pieces[0][1:]]
                if statement.is_aside and self.main and side and side[-1].kind not in _BINARY:
                    self.main.doubt = statement.doubt = "it is not clear which statement this row continues"
                self.in_row = int(statement is self.main)
                return
            if not has_relation and first.kind in STARTS_FACTOR and first.kind != "word":
                statement.doubt = "the next row may go on with this one"
                self.open, self.separator = None, ""
                self.begin().doubt = "this row may go on with the one before"
                return
        self.open, self.separator = None, ""

    def read(self, pieces: Sequence[list[Token]]) -> None:
        last_relation = max((i for i, piece in enumerate(pieces) if piece[0].kind == "relation"), default=-1)
        for index, piece in enumerate(pieces):
            token = piece[0]
            following = pieces[index + 1][0] if index + 1 < len(pieces) else None
            side = self.open.sides[-1].tokens if self.open else []
            if token.kind == "arrow":
                had_claim = not self.in_row or bool(self.open and self.open.signs) or token.text != "\\to"
                self.open, self.arrow, self.separator = None, token.text if had_claim else "", "arrow"
                self.in_row, self.subject = self.in_row if self.in_margin else 0, ""
            elif token.kind in _PUNCTUATION:
                self.open, self.separator = None, token.kind
            elif token.kind == "cite" or (token.kind == "word" and _is_prose(token, side, following)):
                self.remark(f"\\eqref{{{token.text}}}" if token.kind == "cite" else token.text)
            elif token.text in ("(", "[") and self.is_remark(piece, side, following):
                self.bracketed_remark(piece)
            elif token.kind == "relation":
                statement = self.open or self.begin()
                statement.signs.append(token)
                statement.rows.append(self.row)
                statement.sides.append(Side(self.source, []))
            else:
                apart = token.kind in STARTS_FACTOR or (token.text == "-" and index < last_relation)
                is_unit = token.kind == "word" and read_unit(token.text).powers is not None
                is_differential = token.text == "d" and any(each.kind == "integral" for each in side[-200:])
                apart &= not (is_unit or is_differential)
                if side and index > last_relation:
                    apart &= is_column(self.source, side[-1].end, token)
                if token.gap == WIDE and side and side[-1].kind not in _BINARY and apart:
                    if self.open and index > last_relation and token.kind != "word":
                        self.open.doubt = "what stands after the gap may belong to it"
                    self.open, self.separator = None, ""
                if self.open is None and self.separator == "," and self.layout.statements:
                    rest = (each[0].kind for each in pieces[index : index + 40])
                    ending = next((kind for kind in rest if kind in ("relation", "word", *_PUNCTUATION)), "")
                    is_value = token.kind in ("number", "sign", "\\dots") or token.gap < WIDE
                    self.layout.statements[-1].is_list |= is_value and ending != "relation"
                (self.open or self.begin()).sides[-1].tokens += piece

    def begin(self) -> Statement:
        self.in_margin |= bool(self.in_row and self.subject) and self.subject.strip().lower() not in _JOINTS
        statement = self.open = Statement(
            [Side(self.source, [])], [], [], self.arrow, self.words, self.subject, is_aside=self.in_margin
        )
        if not statement.is_aside:
            self.main = statement
            self.in_row += 1
        self.layout.statements.append(statement)
        self.arrow = self.words = self.subject = self.separator = ""
        return statement

    def is_intertext(self) -> bool:
        end = self.layout.row_ends[self.row - 1] if self.row else len(self.source)
        return self.source.startswith(("\\intertext", "\\shortintertext"), end)

    def remark(self, text: str) -> None:
        if self.main and self.main.rows and self.main.rows[-1] == self.row:
            self.main.margin[self.row] = f"{self.main.margin.get(self.row, '')} {text}"[-400:]
        self.open, self.words, self.separator = None, f"{self.words} {text}"[-400:], ""
        self.subject = f"{self.subject} {text}"[-400:]

    def is_remark(self, piece: list[Token], side: list[Token], following: Token | None) -> bool:
        """Whether a bracket holds a tag, a reason or a condition, rather than a factor."""
        if len(piece) < 3 or (following and following.kind not in ("word", "cite", *_PUNCTUATION)):
            return False
        if side and side[-1].kind in (*_BINARY, "function", "_", "^"):
            return False
        if not side:
            return self.open is None and (bool(self.layout.statements) or piece[0].gap == WIDE)
        has_words = piece[1].kind == "word" and (piece[1].text.islower() or " " in piece[1].text)
        has_words &= side[-1].kind != "letter" or piece[0].gap >= THIN
        # Words that are added or multiplied are quantities.
        has_words &= _REASON.fullmatch(piece[1].text) is not None or not any(
            token.kind in ("sign", "times") for _, token in top_level(piece[1:-1])
        )
        is_condition = piece[0].gap >= THIN and any(
            token.kind == "relation" for _, token in top_level(piece[1:-1])
        )
        is_condition &= has_words or piece[1].kind != "word"
        return piece[0].gap == WIDE or is_condition or piece[1].kind == "cite" or has_words

    def bracketed_remark(self, piece: list[Token]) -> None:
        text = self.source[piece[0].start : piece[-1].end]
        if tag := _TAG.fullmatch(text):
            self.layout.tags.append((piece[0].start, tag[1]))
            self.open = None
        else:
            is_close = piece[0].gap < (WIDE if piece[0].text == "[" else THIN)
            if self.open and is_close and piece[1].kind == "word" and not _REASON.fullmatch(piece[1].text):
                self.open.doubt = "the words in brackets may be a factor"
            self.remark(text)
            self.words = self.subject = ""


def _is_prose(word: Token, side: list[Token], following: Token | None) -> bool:
    """Tells the words between formulas from those that are names or units."""
    text = word.text
    after_operand = bool(side) and side[-1].kind not in (*_BINARY, "mark", "_", "^", "function", "\\frac")
    if side and read_unit(text).powers is not None and (after_operand or side[-1].kind == "times"):
        return False
    if side and side[-1].kind in ("_", "^", "mark"):
        return False
    if _CONSTANT.fullmatch(text) and not after_operand:
        return False
    if not is_name(text):
        return True
    before_operand = following is not None and following.kind in STARTS_FACTOR
    if text.isupper() or text in lexicon.FIELD_OPERATORS or len(text) == 1:
        return False
    if after_operand:
        is_unit = side[-1].kind == "number" and word.gap < WIDE and " " not in text
        is_unit &= not (before_operand and following is not None and following.gap >= THIN)
        return word.gap >= THIN and not is_unit and not (following and following.kind == "open")
    return before_operand and following is not None and following.gap >= THIN and following.kind != "open"


def _begins_a_range(row: list[list[Token]], index: int) -> bool:
    """After an equation, a column such as −1 ≤ x ≤ 1."""
    if row[index][0].text != "-" or not any(piece[0].text == "=" for piece in row[:index]):
        return False
    column = takewhile(lambda piece: piece[0].kind != "&", row[index:])
    signs = [piece[0].text for piece in column if piece[0].kind == "relation"]
    return len(signs) == 2 and "=" not in signs

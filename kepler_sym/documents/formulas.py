"""The text between two delimiters, made into a `Math` block."""

from __future__ import annotations

import re
from array import array
from collections.abc import Sequence

from kepler_sym.documents import limits
from kepler_sym.documents.cursor import GAP
from kepler_sym.documents.expansion import Expander
from kepler_sym.documents.limits import Unreadable
from kepler_sym.documents.macros import Macro, take_definitions
from kepler_sym.documents.model import Label, Math, Passage
from kepler_sym.documents.tokens import Stream, Token, spell, tokenize
from kepler_sym.documents.unicode import PERCENT, to_latex

ENVIRONMENTS = (
    "equation|align|alignat|flalign|gather|multline|eqnarray|displaymath|math|dmath|IEEEeqnarray"
    "|x?xalignat|subeqnarray|empheq|(?:sub)?numcases|aligned|alignedat|gathered|split"
)
"""Those that make a formula with no other delimiter."""

_OUTER = re.compile(rf"\\begin\{{(({ENVIRONMENTS})\*?)\}}")
_WITH_COLUMNS = ("alignat", "xalignat", "xxalignat", "alignedat", "IEEEeqnarray")
_DELIMITERS = {"$": "$", r"\[": r"\]", r"\(": r"\)"}
_COMMENT = re.compile(r"\\.|%[^\n]*", re.DOTALL)
_CONTROL_WORD = re.compile(r"\\[A-Za-z]+\Z")
_SILENT = {r"\nonumber", r"\notag", r"\qedhere", r"\allowbreak", r"\nobreak"}
_TEXT = {r"\text", r"\textrm", r"\textit", r"\textbf", r"\textnormal", r"\mbox", r"\intertext"}
_OPENERS, _CLOSERS = {"{", "(", "["}, {"}", ")", "]"}
_TOO_LONG = f"the formula is over the limit of {limits.FORMULA_CHARACTERS:,} characters"


class FormulaReader:
    """Reads the formulas of one document. Definitions inside them are added to `macros`."""

    def __init__(self, macros: dict[str, Macro]) -> None:
        self.macros = macros
        self._expander = Expander(macros)

    def read(self, body: str, offset: int, passage: Passage, shell: Math) -> Math:
        """Fill `shell` from `body`, which stands at `offset` in `passage`."""
        try:
            if len(body) > limits.FORMULA_CHARACTERS:
                raise Unreadable(_TOO_LONG)
            if "%" in body:
                body = _COMMENT.sub(lambda m: GAP * len(m[0]) if m[0][0] == "%" else m[0], body)
            tokens = tokenize(take_definitions(body, self.macros), offset)
            _check_nesting(tokens)
            tokens = self._expander.expand(tokens)
            _check_nesting(tokens)
            return _write(tokens, passage, shell)
        except Unreadable as refusal:
            return Math("", shell.span, display=shell.display, cell=shell.cell, problem=str(refusal))


def _check_nesting(tokens: Sequence[Token]) -> None:
    depth = 0
    for token in tokens:
        if token.text in _OPENERS or token.text.startswith(r"\begin{"):
            depth += 1
            if depth > limits.NESTING:
                raise Unreadable(f"brackets are nested over the limit of {limits.NESTING} deep")
        elif depth and (token.text in _CLOSERS or token.text.startswith(r"\end{")):
            depth -= 1


def _without_labels(tokens: Sequence[Token]) -> tuple[list[Token], list[Label]]:
    """The labels come with the number of tokens kept before them."""
    stream = Stream(tokens)
    kept: list[Token] = []
    labels = []
    while stream:
        token = stream.pop()
        if token.text in (r"\label", r"\tag"):
            stream.take("*")
            name = stream.argument()
            if name is None:
                raise Unreadable(f"{token.text} lacks an argument")
            labels.append(Label(spell(name).strip("()$"), len(kept), token.text == r"\tag"))
        elif token.text not in _SILENT:
            kept.append(token)
    return kept, labels


def _unwrap(tokens: Sequence[Token]) -> tuple[int, int, str]:
    """The range inside all delimiters and environments that go right around, and the last one's name."""
    first, last, environment = 0, len(tokens), ""
    for _ in range(limits.NESTING):
        while first < last and tokens[first].text == " ":
            first += 1
        while first < last and tokens[last - 1].text == " ":
            last -= 1
        if last - first < 2:
            break
        opener = tokens[first].text
        outer = _OUTER.fullmatch(opener)
        closer = rf"\end{{{outer[1]}}}" if outer else _DELIMITERS.get(opener)
        end = last - 1
        while outer and tokens[end].text in (" ", ".", ",", ";"):
            end -= 1
        if tokens[end].text != closer or (outer and any(t.text == opener for t in tokens[first + 1 : end])):
            break
        first, last = first + 1, end
        if outer:
            environment = outer[2]
            first += _header(tokens[first:last], environment)
    return first, last, environment


def _header(tokens: Sequence[Token], environment: str) -> int:
    """How many tokens say how the environment is laid out: `[t]`, or the number of columns."""
    placed = 3 if spell(tokens[:3]) in ("[t]", "[b]", "[c]") and environment.endswith("ed") else 0
    if environment == "dmath" and spell(tokens[:1]) == "[":
        stream = Stream(tokens)
        stream.enclosed("[")
        return sum(token.end <= stream.end for token in tokens) if stream.end else 0
    if environment in _WITH_COLUMNS and spell(tokens[:1]) == "{":
        return next((count for count, token in enumerate(tokens, 1) if token.text == "}"), 0)
    return placed


def _write(expanded: Sequence[Token], passage: Passage, shell: Math) -> Math:
    tokens, labels = _without_labels(expanded)
    first, last, environment = _unwrap(tokens)
    pieces: list[str] = []
    starts, ends, from_macro = array("i"), array("i"), bytearray()
    offsets = []
    previous, text_depth = "", 0
    for token in tokens[first:last]:
        offsets.append(len(starts))
        if text_depth or previous in _TEXT:
            text_depth = max(text_depth + (token.text == "{") - (token.text == "}"), 0)
        piece = token.text if text_depth and token.text != PERCENT else to_latex(token.text)
        if piece[:1].isalpha() and _CONTROL_WORD.search(previous):
            # The blank that ends a command belongs to that command.
            pieces.append(" ")
            starts.append(starts[-1])
            ends.append(ends[-1])
            from_macro.append(from_macro[-1])
        pieces.append(piece)
        if not token.depth and piece == token.text and len(piece) == token.end - token.start:
            starts.extend(passage.starts[token.start : token.end])
            ends.extend(passage.ends[token.start : token.end])
        else:
            starts.extend([passage.starts[token.start]] * len(piece))
            ends.extend([passage.ends[token.end - 1]] * len(piece))
        from_macro.extend([token.depth > 0] * len(piece))
        previous = piece or previous
        if len(starts) > limits.FORMULA_CHARACTERS:
            raise Unreadable(f"{_TOO_LONG} once its macros are expanded")
    offsets.append(len(starts))
    placed = [
        Label(label.name, offsets[min(max(label.at, first), last) - first], label.tag) for label in labels
    ]
    return Math(
        latex="".join(pieces),
        span=shell.span,
        starts=starts,
        ends=ends,
        from_macro=bytes(from_macro),
        display=shell.display,
        environment=environment,
        labels=(*shell.labels, *placed),
        cell=shell.cell,
    )

"""What the scanners of Markdown and of LaTeX share: collecting blocks, and finding where a formula ends."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from kepler_sym.documents import limits
from kepler_sym.documents.cursor import GAP, Cursor
from kepler_sym.documents.formulas import FormulaReader
from kepler_sym.documents.model import Block, DocumentError, Label, Math, Passage, Prose, Span
from kepler_sym.documents.omissions import Omissions, has_claim

HINT = re.compile(r"\s*kepler-sym\s*:(.*)", re.DOTALL | re.IGNORECASE)
BLANK_LINE = re.compile(r"\n[ \t]*+\n")
REFERENCES = r"eqref|ref|[cC]ref|[vV]ref|autoref"
ONLY_IN_MATHS = r"[dt]?frac|sqrt|partial|sum|int"
"""Commands that show, in the text, that a formula was missed."""

_KINDS = {
    "example": "example examples eg exmp exam illustration",
    "exercise": "exercise exercises ex exer problem prob question activity homework",
    "solution": "solution solutions sol soln answer exsol",
    "theorem": "theorem thm lemma lem proposition prop corollary cor claim law axiom fact conjecture keyidea",
    "definition": "definition defi defn dfn notation assumption",
    "proof": "proof",
    "remark": "remark rem rmk note aside margin sidebar admonition tip hint warning important caution mnote",
    "caption": "caption figure",
    "footnote": "footnote footnotetext marginpar marginnote",
    "item": "item task",
}
_KIND_OF = {name: kind for kind, names in _KINDS.items() for name in names.split()}
_DOLLAR = re.compile(r"(?<!\\)(?:\\\\)*+\$")
_DOLLARS = re.compile(r"\\.|\$|[{}]", re.DOTALL)
_LAST_WORDS = re.compile(r"\n[ \t>]*+[*_]{0,2}[^\W\d_]{2,}[^\n\\=^{}]*+\s*+\Z")
_EQUATION = re.compile(r"(?!\s*+[^\W\d_]{2,}[\s,.:]++[^\W\d_]{2})[^$]{0,2000}?=[^$]{0,2000}+\$\$")
_OPEN_TEXT = re.compile(r"\\(?:text[a-z]*|[mh]box)\s?\{[^{}]*\Z")


def kind_of(name: str) -> str | None:
    """The kind of `Boundary` that an environment, command, directive or title of this name makes."""
    return _KIND_OF.get(name.lower().removeprefix("my").strip("*"))


@lru_cache(maxsize=256)
def any_of(*delimiters: str) -> re.Pattern[str]:
    """Matches delimiters that are not escaped. Group 1 is the delimiter."""
    choices = (re.escape(each) + "(?![A-Za-z])" * each[-1].isalpha() for each in delimiters)
    pattern = re.sub(r"(begin|end)(?=\\\{)", r"\1 ?", "|".join(choices))
    return re.compile(rf"(?<!\\)(?:\\\\)*?({pattern})")


def plain_lines(text: str) -> str:
    r"""The same length of text with `\n` for every line end."""
    return text.replace("\r\n", " \n").replace("\r", "\n")


class Scanner(Cursor):
    """Offsets here are in the passage; the blocks get those of the file."""

    def __init__(self, text: str, passage: Passage, formulas: FormulaReader, omissions: Omissions) -> None:
        super().__init__(text)
        self.passage = passage
        self.formulas = formulas
        self.omissions = omissions
        self.blocks: list[Block] = []
        self._words: list[str] = []
        self._words_start = 0
        self._unclosed = 0

    def span(self, start: int, end: int) -> Span:
        starts = self.passage.starts
        if start >= len(starts):
            return self.passage.ends[-1], self.passage.ends[-1]
        return starts[start], self.passage.ends[min(end, len(starts)) - 1] if end > start else starts[start]

    def omit(self, reason: str, at: int) -> None:
        self.omissions.add(reason, self.span(at, at)[0])

    def pass_over(self, place: str, start: int, end: int) -> None:
        if has_claim(self.text, start, end):
            self.omit(f"the mathematics in {place} was not checked", start)

    def stray(self, start: int) -> None:
        self.omit("mathematics stands outside every known kind of formula, and was not checked", start)

    def say(self, words: str) -> None:
        self._words.append(words)

    def flush(self, end: int) -> None:
        """End the prose that has been collected."""
        paragraphs = BLANK_LINE.split("".join(self._words))
        text = "\n\n".join(re.sub(r"\s+", " ", each.replace(GAP, "")) for each in paragraphs)
        text = re.sub(r" ?\n\n[ \n]*", "\n\n", text)
        if text.strip(" "):
            self.blocks.append(Prose(text, self.span(self._words_start, end)))
        self._words = []
        self._words_start = max(end, self.at)

    def add(self, block: Block, start: int) -> None:
        """Add a block that runs from `start` to the cursor."""
        self.flush(start)
        self.blocks.append(block)

    def add_formula(
        self, start: int, body: str, offset: int, *, display: bool, labels: Sequence[str] = ()
    ) -> None:
        named = tuple(Label(label, 0) for label in labels)
        shell = Math("", self.span(start, self.at), display=display, labels=named, cell=self.passage.cell)
        math = self.formulas.read(body, offset, self.passage, shell)
        if math.latex or math.problem:
            self.add(math, start)

    def add_unclosed(self, start: int) -> None:
        """Report the opener between `start` and the cursor. Scanning goes on right after it."""
        self._unclosed += 1
        if self._unclosed > limits.UNCLOSED_FORMULAS:
            raise DocumentError(f"more than {limits.UNCLOSED_FORMULAS:,} formulas are never closed")
        opener = self.text[start : self.at]
        problem = f"the formula opened by {opener} is never closed"
        self.omit(f"{problem}, and was not checked", start)
        self.add_unread(start, problem, display=opener != "$")
        if opener == "$$" and (lone := self.lone_dollar()):
            self.at = lone

    def add_unread(self, start: int, problem: str, *, display: bool) -> None:
        span = self.span(start, self.at)
        self.add(Math("", span, display=display, cell=self.passage.cell, problem=problem), start)

    def lone_dollar(self) -> int | None:
        """The end of a single `$` that was meant to close the display just opened."""
        first = self.search(_DOLLAR, self.at)
        if not first or self.text.startswith("$", first.end()):
            return None
        paragraph = self.search(BLANK_LINE, self.at)
        stop = min(paragraph.start() if paragraph else len(self.text), self.at + 2000)
        depth, lone = 0, []
        for found in _DOLLARS.finditer(self.text, self.at, stop):
            depth += (found[0] == "{") - (found[0] == "}")
            if found[0] == "$" and not depth:
                if self.text.startswith("$", found.end()):
                    break
                lone.append(found.end())
        return lone[0] if len(lone) % 2 and "%" not in self.text[self.at : lone[-1]] else None

    def closer(self, opener: str, closers: Sequence[str]) -> Span | None:
        """Where the formula just opened is closed, unless another like it opens first."""
        found = self.search(any_of(opener, *closers), self.at)
        if not found or found[1].replace(" ", "") not in closers:
            return None
        if opener == "$$" and (self.lone_dollar() or self._opens_next(*found.span(1))):
            return None
        return found.span(1)

    def _opens_next(self, start: int, end: int) -> bool:
        """Whether a `$$` has a line of words before it, and an equation after it."""
        words = _LAST_WORDS.search(self.text, max(self.at, start - 300), start)
        is_later = words and self.text[self.at : words.start()].strip()
        return bool(is_later and _EQUATION.match(self.text, end))

    def closing_dollar(self) -> int | None:
        r"""The next `$` of this paragraph that is not inside a `\text{…}`."""
        paragraph = self.search(BLANK_LINE, self.at)
        limit = paragraph.start() if paragraph else len(self.text)
        found = self.search(_DOLLAR, self.at)
        if not found or found.end() > limit:
            return None
        limit = min(limit, found.end() + 1000)
        for _ in range(20):
            end = found.end() - 1
            if not _OPEN_TEXT.search(self.text, max(self.at, end - 200), end):
                break
            inner = _DOLLAR.search(self.text, end + 1, limit)
            after = inner and _DOLLAR.search(self.text, inner.end(), limit)
            if not after:
                break
            found = after
        return found.end() - 1

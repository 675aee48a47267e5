"""What the scanners of Markdown and of LaTeX share: collecting blocks, and finding where a formula ends."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from kepler_sym.documents import limits
from kepler_sym.documents.cursor import GAP, Cursor
from kepler_sym.documents.formulas import FormulaReader
from kepler_sym.documents.model import Block, DocumentError, Label, Math, Passage, Prose, Span

HINT = re.compile(r"\s*kepler-sym\s*:(.*)", re.DOTALL | re.IGNORECASE)
BLANK_LINE = re.compile(r"\n[ \t]*+\n")
REFERENCES = r"eqref|ref|[cC]ref|[vV]ref|autoref"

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
_OPEN_TEXT = re.compile(r"\\(?:text[a-z]*|[mh]box)\s?\{[^{}]*\Z")


def kind_of(name: str) -> str | None:
    """The kind of `Boundary` that an environment, command, directive or title of this name makes."""
    return _KIND_OF.get(name.lower().removeprefix("my").strip("*"))


@lru_cache(maxsize=256)
def any_of(*delimiters: str) -> re.Pattern[str]:
    """Matches delimiters that are not escaped. Group 1 is the delimiter."""
    choices = (re.escape(each) + "(?![A-Za-z])" * each[-1].isalpha() for each in delimiters)
    return re.compile(rf"(?<!\\)(?:\\\\)*?({'|'.join(choices)})")


def plain_lines(text: str) -> str:
    r"""The same length of text with `\n` for every line end."""
    return text.replace("\r\n", " \n").replace("\r", "\n")


class Scanner(Cursor):
    """Offsets here are in the passage; the blocks get those of the file."""

    def __init__(self, text: str, passage: Passage, formulas: FormulaReader) -> None:
        super().__init__(text)
        self.passage = passage
        self.formulas = formulas
        self.blocks: list[Block] = []
        self._words: list[str] = []
        self._words_start = 0
        self._unclosed = 0

    def span(self, start: int, end: int) -> Span:
        starts = self.passage.starts
        if start >= len(starts):
            return self.passage.ends[-1], self.passage.ends[-1]
        return starts[start], self.passage.ends[min(end, len(starts)) - 1] if end > start else starts[start]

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
        span = self.span(start, self.at)
        self.add(Math("", span, display=opener != "$", cell=self.passage.cell, problem=problem), start)

    def closer(self, opener: str, closers: Sequence[str]) -> Span | None:
        """Where the formula just opened is closed, unless another like it opens first."""
        found = self.search(any_of(opener, *closers), self.at)
        return found.span(1) if found and found[1] in closers else None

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

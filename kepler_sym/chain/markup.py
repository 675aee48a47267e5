"""The Markdown that prose is written in, as markdown-it's tokens.

Only what is asked for on purpose is markup. HTML, headings, quotes, rules and indented code are plain text,
and so is what only looks like markup in a sentence about mathematics.
"""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.rules_block import StateBlock
    from markdown_it.rules_inline import StateInline
    from markdown_it.tree import SyntaxTreeNode

# As in Pandoc, maths has no space just inside its dollars and no digit just after: "$5 or $6" is text.
_MATHS = {
    "display": re.compile(r"\$\$((?:\\.|[^$\\])++)\$\$", re.DOTALL),
    "maths": re.compile(r"\$(?=[^\s$])((?:\\.|[^$\\])++)(?<!\s)\$(?!\d)", re.DOTALL),
}
_TIMES = re.compile(r"(?<=[A-Za-z0-9)])\*{1,2}(?=[A-Za-z0-9(])")
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


def parse_prose(prose: str, is_inline: bool = False) -> SyntaxTreeNode:
    """A formula is a node of the type `maths` or `display`. Inline prose has no paragraphs and no lists."""
    from markdown_it.tree import SyntaxTreeNode

    text = _UNPRINTABLE.sub(" ", prose)
    parser = _parser()
    return SyntaxTreeNode(
        parser.parseInline(" ".join(text.split())) if is_inline else parser.parse(inspect.cleandoc(text))
    )


def paragraphs(prose: str) -> Iterator[tuple[list[str], list[str]]]:
    """Of each: the words before, between and after its formulas, and the LaTeX of those."""
    for paragraph in (node for node in parse_prose(prose).walk() if node.type == "inline"):
        words, formulas = [""], []
        for node in paragraph.walk():
            if node.type in _MATHS:
                formulas.append(node.content)
                words.append("")
            elif not node.children:
                words[-1] += node.content if node.type == "text" else " "
        yield words, formulas


@cache
def _parser() -> MarkdownIt:
    from markdown_it import MarkdownIt

    class Prose(MarkdownIt):
        def validateLink(self, url: str) -> bool:
            """Whoever writes a link out decides which addresses it may have."""
            return True

    parser = Prose("zero").enable(["list", "fence", "newline", "escape", "backticks", "emphasis"])
    parser.enable(["link", "image", "autolink"])
    parser.block.ruler.at("list", _list, {"alt": ["paragraph"]})
    parser.inline.ruler.before("emphasis", "maths", _maths)
    parser.inline.ruler.before("emphasis", "times", _times)
    return parser


def _maths(state: StateInline, silent: bool) -> bool:
    for kind, pattern in _MATHS.items():
        if found := pattern.match(state.src, state.pos, state.posMax):
            if not silent:
                state.push(kind, "", 0).content = " ".join(found[1].split())
            state.pos = found.end()
            return True
    return False


def _times(state: StateInline, silent: bool) -> bool:
    """The stars of m*g*h and x**2."""
    if found := _TIMES.match(state.src, state.pos, state.posMax):
        state.pending += "" if silent else found[0]
        state.pos = found.end()
    return found is not None


def _list(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """A line that wraps just before a dash or a plus goes on with its sentence."""
    from markdown_it.rules_block import list_block

    before = state.src[: state.bMarks[start]].rstrip()
    is_mid_sentence = state.listIndent < 0 and not before.endswith((":", ".", "：", "。"))
    is_mid_display = before.rpartition("\n\n")[2].count("$$") % 2
    if silent and (is_mid_sentence or is_mid_display):
        return False
    return list_block(state, start, end, silent)

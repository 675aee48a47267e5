"""The scanner of Markdown, with the maths of GitHub, Jupyter, Jekyll, MyST and Pandoc."""

from __future__ import annotations

import html
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from kepler_sym.documents import limits
from kepler_sym.documents.configuration import front_matter_macros
from kepler_sym.documents.containers import CODE_INDENT, QUOTE, Containers, Line
from kepler_sym.documents.cursor import GAP, gaps
from kepler_sym.documents.fences import Fence, read_fence
from kepler_sym.documents.formulas import ENVIRONMENTS, FormulaReader
from kepler_sym.documents.macros import DEFINING, define
from kepler_sym.documents.model import Block, Boundary, Heading, Hint, Passage, Span
from kepler_sym.documents.omissions import Omissions
from kepler_sym.documents.scanner import (
    BLANK_LINE,
    HINT,
    ONLY_IN_MATHS,
    REFERENCES,
    Scanner,
    kind_of,
    plain_lines,
)
from kepler_sym.documents.unicode import PERCENT

_FRONT_MATTER = re.compile(r"\s*(---|\+\+\+) *\n( *[\w\"'-]++ *[:=].*?\n)(?:\1|\.\.\.) *$", re.S | re.M)
_PANEL = re.compile(r"!!!|\?\?\?|===[+!]{0,2} +\"")
"""The admonitions and tabs of MkDocs."""
_HTML_BLOCK = re.compile(r"<(?![!/]|img|br|hr|a\b)")
_HEADING = re.compile(r"(#{1,6})[ \t]+(.*)|<h([1-6])[^<>]*>(.*)")
_UNDERLINE = re.compile(r"\n(={3,}|-{3,})[ \t]*$", re.M)
_ONLY_FORMULA = re.compile(r"\$\$?[^$]*=[^$]*\$\$?[\s#]*")
_RULE = re.compile(r"([-*_])(?:[ \t]*+\1){2,}+[ \t]*+$", re.M)
_TITLE = re.compile(r"(?:\*\*|__)(\w*+)[^*_\n]{0,80}(?:\*\*|__)|(?:[*_]?)([A-Z][A-Za-z]+)[ \d.]{0,9}[.:]")
_OPTIONS = re.compile(r"(?:\n[ \t>]*+:[\w-]+:[^\n]*|\n[ \t]*---\s*?\n(?:[^\n]*\n){0,20}?[ \t]*---)*+")
_LABEL_OPTION = re.compile(r"\b(?:label|name):[ \t]*(\S+)")
_LABEL_AFTER = re.compile(r"[ \t]{0,4}(?:\(([\w:.-]{1,100})\)(?=[ \t]*$)|\{#([\w:.-]{1,100})\})", re.M)
_INLINE = re.compile(
    r"(?P<newline>\n)|(?P<comment><!--)|(?P<raw><(?P<element>code|pre|script|style|kbd|samp|tt)\b[^<>]{0,200}>)"
    r"|(?P<template>(?:\{%-?|\{\{[<%]) ?"
    r"(?P<block>math|m|katex|latex|highlight|codeblock|comment)\b[^{}\n]{0,80}\}\}?)"
    r"|(?P<code>(?:\{(?P<role>[\w:-]{1,30})\}|\$(?=`[^`\n]{1,2000}`\$))?(?P<ticks>`++))"
    rf"|(?P<formula>\$\$?|\\\\?[\[(]|\\begin ?\{{(?:{ENVIRONMENTS}|array|cases)\*?\}})"
    rf"|(?P<stray>\\(?:{ONLY_IN_MATHS})(?![A-Za-z]))|\\@ref\((?P<bookdown>[\w:/-]{{1,100}})\)"
    rf"|\\(?:{REFERENCES})\{{(?P<ref>[^{{}}\n]{{1,100}})\}}|\[[^\[\]\n]{{0,20}}\]\(#(?P<anchor>[^()\s]{{1,100}})\)"
    r"|(?<!\w)@(?P<cited>eq[-:][\w-]+)"
    rf"|(?P<define>{DEFINING.pattern})|\\(?P<escaped>[^\w\s])|(?P<entity>&#?\w{{1,8}};)|(?P<bar>\|)"
    r"|(?P<tag></?(?P<name>[A-Za-z][A-Za-z0-9]{0,20})(?:\s[^<>$]{0,500})?/?>)"
    r"|!\[[^\[\]\n]{0,500}\]|\]\([^()\s]{0,500}(?: \"[^\"\n]{0,200}\")?\)|https?://[^\s$<>]+|[*\[\]]|\b_+|_+\b"
)
_COMMENT_END = re.compile("-->")
_BLOCK_END = re.compile(r"\n[ \t>]*+(?:\n|(?:[-+*]|\d{1,9}[.)]|#{1,6})[ \t]|```|~~~)")
_COMPUTED = r"`(?:r|\{[a-z]+\}) [^`\n]{1,500}`"
_WITH_COMPUTED = re.compile(rf"(?:[^$`\n]{{0,500}}+{_COMPUTED}){{1,20}}+[^$`\n]{{0,500}}+(?<!\s)\$")
_MEANT_AS_MATHS = re.compile(r"(?!\s?\d)(?=[^$`\n]{0,200}=)[^$`\n]{0,200}(?:\\[A-Za-z]{2}|\^)")
_BOOKDOWN_LABEL = re.compile(r"\(\\#(eq:[\w/-]{1,100})\)")
_PERCENT = re.compile(r"(?<=\d)%(?![^\n]{0,200}(?<![\\A-Za-z{])[A-Za-z]{3})(?![ \t]*\n\s*\S)")
_TEXT = re.compile(r"\\(?:text[a-z]{0,6}|mbox)\{[^{}\n]{0,200}\}")
_HIDING_COMMENT = re.compile(r"(?<!\\)%[^\n]{0,200}=")
_TAG_KINDS = {"li": "item", "td": "cell", "th": "cell", "figcaption": "caption", "hr": "rule"}
# After a blank line, these show that a display was left open: words, a heading or a fence.
_TEXT_AGAIN = re.compile(r"\n[ \t>]*+\n[ \t>]*+(?:(?:[*_]{0,2}[^\W\d_]{2,}+[*_,.:]{0,3}\s+){2}|#{1,6} |```)")
_PRICE = re.compile(r"\s?\d[\d,.]*+[kKMB]?(?:[-–/]\Z|[)*_,.;:!?/-]{0,3}[^\W\d]{0,9}\s[^\\^_=<>]*\Z)")
_WORD = re.compile(r"[^\W\d]{2,}|[\s(/–-]\Z")
_ENDS_IN_WORD = re.compile(r"\s[^\W\d]{2,}[,.;:]?\s+\Z|[,.;:]\s+\Z")
_NEEDLESS_ESCAPE = re.compile(r"(?<!\\)\\(?=\*|_\{|_\w(?!\w))")


def scan_markdown(
    passage: Passage, formulas: FormulaReader, omissions: Omissions, suffix: str
) -> list[Block]:
    return _MarkdownScanner(passage, formulas, omissions, has_chunks=suffix in (".qmd", ".rmd")).scan()


@lru_cache(maxsize=64)
def _block_end(name: str) -> re.Pattern[str]:
    """The end of an HTML element, or of a block of Liquid or Hugo."""
    return re.compile(rf"</{name}>|\{{%-? ?e(?:nd)?{name} ?-?%\}}|\{{\{{[<%] ?/ ?{name} ?[>%]\}}\}}")


@lru_cache(maxsize=64)
def _fence_end(fence: str) -> re.Pattern[str]:
    return re.compile(rf"^[ \t>]*+{re.escape(fence[0])}{{{len(fence)},}}+[ \t]*$", re.M)


def _with_percents(text: re.Match[str]) -> str:
    """For MathJax, no comment starts among words."""
    return re.sub(r"(?<!\\)%", PERCENT, text[0])


def _row_break(blank: re.Match[str]) -> str:
    return "\\\\".ljust(len(blank[0]))


@lru_cache(maxsize=64)
def _ticks(count: int) -> re.Pattern[str]:
    return re.compile(rf"(?<!`)`{{{count}}}(?!`)")


@dataclass(frozen=True)
class _Directive:
    fence: str
    kind: str | None


class _MarkdownScanner(Scanner):
    def __init__(
        self, passage: Passage, formulas: FormulaReader, omissions: Omissions, *, has_chunks: bool
    ) -> None:
        super().__init__(plain_lines(passage.text), passage, formulas, omissions)
        self._has_chunks = has_chunks
        self._containers = Containers(self.text)
        self._directives: list[_Directive] = []
        self._line_start = 0
        self._in_table = False
        self._in_paragraph = False
        self._in_html = False
        """Indented lines are then its content, as they are a directive's."""

    def scan(self) -> list[Block]:
        if self.passage.cell is None and (front := _FRONT_MATTER.match(self.text)):
            self.formulas.macros.update(front_matter_macros(front[2]))
            self.at = front.end()
        self._line()
        while match := _INLINE.search(self.text, self.at):
            self.say(self.text[self.at : match.start()])
            self.at = match.end()
            self._inline(match)
        self.say(self.text[self.at :])
        self.flush(len(self.text))
        return self.blocks

    def _match(self, pattern: re.Pattern[str]) -> re.Match[str]:
        """Step over a pattern that can be empty."""
        match = pattern.match(self.text, self.at)
        assert match
        self.at = match.end()
        return match

    def _boundary(self, kind: str, start: int, closing: bool = False) -> None:
        self.add(Boundary(kind, self.span(start, self.at), closing), start)

    def _line(self) -> None:
        """Read what the start of a line says, and leave the cursor at its inline content."""
        line = self._containers.line(self.at)
        goes_on, self._in_paragraph, self._in_table = self._in_paragraph, False, False
        self._in_html &= goes_on or line.is_blank or line.indent > 0
        depth = line.depth
        is_item = self._open_containers(line, goes_on=goes_on)
        goes_on &= line.depth == depth
        start, content = line.at, self.text[line.at : line.end]
        self.at, self._line_start = line.end, start
        if not content or self._is_code(line, goes_on=goes_on):
            self._containers.close(line)
            self._indented(line)
        elif not self._leaf(line, content, goes_on=goes_on):
            # A paragraph goes on in its containers, even with no markers or indentation.
            if not goes_on:
                self._containers.close(line)
            self._in_paragraph, self._in_table = True, content.startswith("|")
            self._in_html |= bool(_HTML_BLOCK.match(content))
            title = None if goes_on or is_item else _TITLE.match(content)
            if title and (kind := kind_of(title[1] or title[2] or "") or (not title[2] and "title")):
                self.at = start
                self._boundary(kind, start)
            self.at = start
            if _PANEL.match(content):
                self._containers.open(line, line.indent + CODE_INDENT)

    def _is_code(self, line: Line, *, goes_on: bool) -> bool:
        return line.indent >= CODE_INDENT and not (goes_on or self._in_html or self._directives)

    def _open_containers(self, line: Line, *, goes_on: bool) -> bool:
        """Step over the markers that start quotes and items, and say whether an item starts."""
        is_item = False
        while not self._is_code(line, goes_on=goes_on) and line.depth < limits.NESTING:
            start, in_text = line.at, goes_on and line.depth == len(self._containers.widths)
            if line.take_quote():
                self._containers.open(line, QUOTE)
            elif not _RULE.match(self.text, start) and (width := line.take_item(in_text=in_text)):
                self._containers.open(line, width)
                self.at, is_item = line.at, True
                if self.text[start] not in ":~":
                    self._boundary("footnote" if self.text[start] == "[" else "item", start)
            else:
                break
            goes_on = False
        return is_item

    def _indented(self, line: Line) -> None:
        if self.text.startswith(("$$", "\\["), line.at):
            self.omit("the mathematics in an indented block, which is code, was not checked", line.at)
        else:
            self.pass_over("an indented block, which is code,", line.at, line.end)

    def _leaf(self, line: Line, content: str, *, goes_on: bool) -> bool:
        """Read a line that is no part of a paragraph, if this is one."""
        start = line.at
        if _RULE.match(content):
            self._boundary("rule", start)
        elif fence := read_fence(content, has_chunks=self._has_chunks):
            self._containers.close(line)
            self._fence(fence, line)
        elif heading := _HEADING.match(content):
            self._heading(heading[2] or heading[4] or "", len(heading[1] or "") or int(heading[3]), start)
        elif content[0] == "%":
            if hint := HINT.match(content.lstrip("%")):
                self.add(Hint(hint[1].strip(), self.span(start, self.at)), start)
            else:
                self.pass_over("a line that starts with %, which is a comment,", start, self.at)
            self._in_paragraph = goes_on
        elif not goes_on and "$" not in content and (under := _UNDERLINE.match(self.text, self.at)):
            self.at = under.end()
            self._heading(content, 1 if under[1][0] == "=" else 2, start)
        elif not (content.startswith("(") and content.rstrip().endswith(")=")):
            return False
        self._containers.close(line)
        return True

    def _heading(self, title: str, level: int, start: int) -> None:
        if _ONLY_FORMULA.fullmatch(title):
            # Some make a formula a heading to have it larger.
            self.at = self._line_start = self.at - len(title)
            return
        self.pass_over("a heading", start, self.at)
        words = re.sub(r"<[^<>]{0,200}>|[*`$]", "", title).strip("# ")
        self.add(Heading(words, level, self.span(start, self.at)), start)

    def _fence(self, fence: Fence, line: Line) -> None:
        start = line.at
        inner = self._directives[-1] if self._directives else None
        if inner and fence.is_bare and fence.mark.startswith(inner.fence):
            self._directives.pop()
            if inner.kind:
                self._boundary(inner.kind, start, closing=True)
        elif fence.holds == "math":
            self._math_fence(fence, line)
        elif fence.holds == "prose":
            self._match(_OPTIONS)
            subject, _, gate = fence.name.removeprefix("prf:").partition("-")
            kind = kind_of(subject)
            self._directives.append(_Directive(fence.mark, None if gate else kind))
            if kind:
                self._boundary(kind, start, closing=gate == "end")
            if subject in ("note", "tip", "warning", "important") and self.at == line.end:
                self.at -= len(fence.rest)
        else:
            end, closed = self._containers.fenced(line, fence.mark)
            if not closed:
                self.pass_over("a fence of code that is never closed", start, end)
            elif fence.name in ("eval-rst", "raw"):
                self.pass_over(f"a directive `{fence.name}`", start, end)
            self.at = closed or end
            self.say("\n\n")

    def _math_fence(self, fence: Fence, line: Line) -> None:
        inside = self.at - len(fence.rest)
        # A formula that is not indented as far as its item is still meant to be one.
        end = self.search(_fence_end(fence.mark), self.at)
        if not end:
            self.at = inside
            self.add_unclosed(line.at)
            return
        options = self._match(_OPTIONS)
        # A blank line parts two equations.
        rows = re.sub(
            r"(?<=[^\s\0])[ \t]*+\n[ \t\0]*+\n(?=[\s\0]*+[^\s\0])",
            _row_break,
            self._unquoted(self.at, end.start()),
        )
        body = fence.rest + gaps(options) + rows
        self.at = end.end()
        self._add_maths(line.at, body, inside, display=True, labels=_LABEL_OPTION.findall(options[0]))

    def _add_maths(
        self, start: int, body: str, offset: int, *, display: bool, labels: Sequence[str] = ()
    ) -> None:
        if re.search(_COMPUTED, body):
            self.add_unread(start, "it holds code, whose value is not known", display=display)
            return
        body, percents = _PERCENT.subn(PERCENT, _TEXT.sub(_with_percents, body))
        if percents:
            self.omit(r"% after a number was read as \%, but a page shows nothing from there on", start)
        if "\n" not in body and _HIDING_COMMENT.search(body):
            self.omit("% starts a comment, so the rest of the formula was not checked", start)
        labels = [*labels, *_BOOKDOWN_LABEL.findall(body)]
        self.add_formula(start, _BOOKDOWN_LABEL.sub(gaps, body), offset, display=display, labels=labels)

    def _unquoted(self, start: int, end: int) -> str:
        body = self.text[start:end]
        if quotes := self._containers.widths.count(QUOTE):
            body = re.sub(rf"(?<=\n)(?:[ \t]*+>){{1,{quotes}}}", gaps, body)
        return _NEEDLESS_ESCAPE.sub(GAP, body)

    def _inline(self, match: re.Match[str]) -> None:
        start = match.start()
        match match.lastgroup:
            case "newline":
                self.say("\n")
                self._line()
            case "formula":
                self._formula(match[0], start)
            case "code":
                self._code(match)
            case "comment" if end := self.search(_COMMENT_END, self.at):
                hint = HINT.match(self.text[self.at : end.start()])
                self.at = end.end()
                if hint:
                    self.add(Hint(hint[1].strip(), self.span(start, self.at)), start)
            case "raw" | "template":
                self._enclosed(match["element"] or match["block"], start)
            case "stray":
                self.stray(start)
            case "ref" | "anchor" | "cited" | "bookdown":
                self.say(rf"\eqref{{{match[match.lastgroup]}}}")
            case "define":
                define(match[0], self, self.formulas.macros)
            case "escaped":
                self.say(match["escaped"])
            case "entity":
                self.say(html.unescape(match[0]))
            case "bar" if self._in_table:
                self._boundary("cell", start)
            case "tag" if kind := _TAG_KINDS.get(match["name"].lower()):
                self._boundary(kind, start, closing=match[0][1] == "/")
            case "tag" if match["name"].lower() in ("br", "p", "div"):
                self.say(" ")

    def _enclosed(self, name: str, start: int) -> None:
        """An element or a template's block, which holds either code or a formula."""
        opener, inside = self.text[start : self.at], self.at
        is_maths = name in ("math", "m", "katex", "latex") or "math/tex" in opener
        if not (end := self.search(_block_end(name), self.at)):
            # Hugo's may stand alone, to switch mathematics on.
            if is_maths and not opener.startswith("{{"):
                self.add_unclosed(start)
            return
        body = self._unquoted(inside, end.start())
        if is_maths and body.replace("$$", "$").count("$") > 2:
            return
        self.at = end.end()
        if is_maths:
            display = "display" in opener or "\n" in body or (name == "math" and start == self._line_start)
            self._add_maths(start, body, inside, display=display)

    def _code(self, match: re.Match[str]) -> None:
        end = self.search(_ticks(min(len(match["ticks"]), 20)), self.at)
        paragraph = self.search(_BLOCK_END, self.at)
        if not end or (paragraph and paragraph.start() < end.start()):
            return
        inside, dollars = self.at, match[0][0] == "$"
        self.at = end.end() + dollars
        if dollars or match["role"] == "math":
            self._add_maths(match.start(), self._unquoted(inside, end.start()), inside, display=False)
        elif match["role"] in ("eq", "ref", "numref", "math:numref"):
            self.say(rf"\eqref{{{self.text[inside : end.start()].rpartition('<')[2].strip('> ')}}}")

    def _formula(self, opener: str, start: int) -> None:
        end = self._inline_end(start) if opener == "$" else self._end(opener)
        if end is None:
            # A lone dollar is money, and Markdown writes a plain bracket as \[ or \(.
            line = self.text[self.at : self.at + 200].partition("\n")[0]
            if opener == "$" or (opener[-1] in "[(" and line.strip() and not re.search(r"[=\\^_]", line)):
                self.say(opener[-1])
                if opener == "$" and _MEANT_AS_MATHS.match(self.text, self.at):
                    self.omit("a $ has no partner, so the mathematics after it was not checked", start)
            else:
                self.add_unclosed(start)
            return
        inside = (start, end[1]) if opener.startswith(r"\begin") else (self.at, end[0])
        body = self._unquoted(*inside)
        if opener.startswith("\\\\") and not re.search(r"(?<!\\)\\[A-Za-z]", body):
            body = body.replace("\\\\", GAP + "\\")
        elif "&" not in body and r"\begin" not in body:
            # GitHub needs the backslash of a thin space doubled.
            body = re.sub(r"(?<!\\)\\(?=\\[,;!])", GAP, body)
        self.at = end[1]
        label = _LABEL_AFTER.match(self.text, self.at) if opener == "$$" else None
        if label:
            self.at = label.end()
        # Jekyll writes inline maths with $$ too.
        in_sentence = start > self._line_start and self.text[self.at : self.at + 9].partition("\n")[0].strip()
        display = (
            opener[-1] != "(" and opener != "$" and not (opener == "$$" and in_sentence and "\n" not in body)
        )
        self._add_maths(
            start, body, inside[0], display=display, labels=[label[1] or label[2]] if label else ()
        )

    def _end(self, opener: str) -> Span | None:
        opener = opener.replace(" ", "")
        closer = opener.replace("begin", "end").replace("[", "]").replace("(", ")")
        end = self.closer(opener, (closer,))
        if end is None:
            return None
        text = self.search(_TEXT_AGAIN, self.at)
        if text and text.start() < end[0]:
            return None
        blank = self.search(BLANK_LINE, self.at)
        if opener == "$$" and blank and blank.start() < end[0] and self.text[end[0] - 1] == "\n":
            # A $$ that begins a paragraph and has maths after it opens the next formula.
            after = self.text[end[1] : end[1] + 200].partition("\n")[0]
            if "=" in after and BLANK_LINE.search(self.text, max(end[0] - 4, 0), end[0]):
                return None
        return end

    def _inline_end(self, start: int) -> Span | None:
        """Pandoc's rule for telling maths from money, relaxed for the many who write `$ x $`."""
        if computed := _WITH_COMPUTED.match(self.text, self.at):
            return computed.end() - 1, computed.end()
        end = self.closing_dollar()
        if end is None:
            return None
        body, following = self.text[self.at : end], self.text[end + 1 : end + 2]
        plain = not re.search(r"[\\^_=<>]", body)
        money = (
            (following.isdigit() and (plain or body[-1:].isspace()))
            or (_PRICE.match(body) and _WORD.search(body) and not body[-1].isalnum())
            or (self.text[start - 1 : start].isdigit() and plain and not body[:1].isalnum())
            or (body[-1:].isspace() and following.isalpha() and _ENDS_IN_WORD.search(body[-30:]))
        )
        return None if money or "`" in body else (end, end + 1)

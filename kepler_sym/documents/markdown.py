"""The scanner of Markdown, with the maths of GitHub, Jupyter, Jekyll, MyST and Pandoc."""

from __future__ import annotations

import html
import re
from dataclasses import dataclass
from functools import lru_cache

from kepler_sym.documents.configuration import front_matter_macros
from kepler_sym.documents.cursor import GAP, gaps
from kepler_sym.documents.formulas import ENVIRONMENTS, FormulaReader
from kepler_sym.documents.macros import DEFINING, define
from kepler_sym.documents.model import Block, Boundary, Heading, Hint, Passage, Span
from kepler_sym.documents.scanner import BLANK_LINE, HINT, REFERENCES, Scanner, kind_of, plain_lines

_FRONT_MATTER = re.compile(r"\s*(---|\+\+\+) *\n( *[\w\"'-]++ *[:=].*?\n)(?:\1|\.\.\.) *$", re.S | re.M)
_QUOTES = re.compile(r"(?: {0,8}> ?)*+")
_LINE = re.compile(r"([ \t]*+)([^\n]*)")
_ITEM = re.compile(r"(?:[-+*]|\d{1,3}[.)]|\(?[a-h]\)|\[\^[^\]\n]{1,40}\]:)[ \t]+")
_FENCE = re.compile(r"(`{3,}+(?=[^`]*\Z)|~{3,}+|:{3,}+)\s*(\{?)\.?([\w:-]*)\}?(.*)")
_HEADING = re.compile(r"(#{1,6})[ \t]+(.*)|<h([1-6])[^<>]*>(.*)")
_UNDERLINE = re.compile(r"\n(={3,}|-{3,})[ \t]*$", re.M)
_RULE = re.compile(r"(?:[-*_] ?){3,}+\s*\Z")
_TITLE = re.compile(r"(?:\*\*|__)(\w*+)[^*_\n]{0,80}(?:\*\*|__)|(?:[*_]?)([A-Z][A-Za-z]+)[ \d.]{0,9}[.:]")
_OPTIONS = re.compile(r"(?:\n[ \t>]*+:[\w-]+:[^\n]*|\n[ \t]*---\s*?\n(?:[^\n]*\n){0,20}?[ \t]*---)*+")
_LABEL_OPTION = re.compile(r"\b(?:label|name):[ \t]*(\S+)")
_LABEL_AFTER = re.compile(r"[ \t]{0,4}(?:\(([\w:.-]{1,100})\)(?=[ \t]*$)|\{#([\w:.-]{1,100})\})", re.M)
_INLINE = re.compile(
    r"(?P<newline>\n)|(?P<comment><!--)|(?P<raw><(?:code|pre|script|style)\b[^<>]{0,200}>)"
    r"|(?P<code>(?:\{(?P<role>[\w:-]{1,30})\}|\$(?=`[^`\n]{1,2000}`\$))?(?P<ticks>`++))"
    rf"|(?P<formula>\$\$?|\\\\?[\[(]|\\begin\{{(?:{ENVIRONMENTS})\*?\}})"
    rf"|\\(?:{REFERENCES})\{{(?P<ref>[^{{}}\n]{{1,100}})\}}|\[[^\[\]\n]{{0,20}}\]\(#(?P<anchor>[^()\s]{{1,100}})\)"
    r"|(?<!\w)@(?P<cited>eq[-:][\w-]+)"
    rf"|(?P<define>{DEFINING.pattern})|\\(?P<escaped>[^\w\s])|(?P<entity>&#?\w{{1,8}};)|(?P<bar>\|)"
    r"|(?P<tag></?(?P<name>[A-Za-z][A-Za-z0-9]{0,20})(?:\s[^<>$]{0,500})?/?>)"
    r"|!\[[^\[\]\n]{0,500}\]|\]\([^()\s]{0,500}(?: \"[^\"\n]{0,200}\")?\)|https?://[^\s$<>]+|[*\[\]]|\b_+|_+\b"
)
_COMMENT_END = re.compile("-->")
_RAW_END = re.compile(r"</(?:code|pre|script|style)>")
_TAG_KINDS = {"li": "item", "td": "cell", "th": "cell", "figcaption": "caption", "hr": "rule"}
_CODE_DIRECTIVES = re.compile(
    r"(?:source)?code.*|raw|literalinclude|eval-rst|mermaid|tikz|index|toctree|i?python3?|r|julia|(?:ba|z)?sh"
    r"|shell|console|sql|(?:la)?tex|c|cpp|rcpp|js|ojs|java(?:script)?|perl|ruby|stan|stata|octave|matlab|dot",
    re.IGNORECASE,
)
# After a blank line, these show that a display was left open: words, a heading or a fence.
_TEXT_AGAIN = re.compile(r"\n[ \t>]*+\n[ \t>]*+(?:(?:[*_]{0,2}[^\W\d_]{2,}+[*_,.:]{0,3}\s+){2}|#{1,6} |```)")
_PRICE = re.compile(r"\s?\d[\d,.]*+[kKMB]?(?:[-–/]\Z|[)*_,.;:!?/-]{0,3}[^\W\d]{0,9}\s[^\\^_=<>]*\Z)")
_WORD = re.compile(r"[^\W\d]{2,}|[\s(/–-]\Z")
_ENDS_IN_WORD = re.compile(r"\s[^\W\d]{2,}[,.;:]?\s+\Z|[,.;:]\s+\Z")
_NEEDLESS_ESCAPE = re.compile(r"(?<!\\)\\(?=\*|_\{|_\w(?!\w))")


def scan_markdown(passage: Passage, formulas: FormulaReader) -> list[Block]:
    return _MarkdownScanner(passage, formulas).scan()


@lru_cache(maxsize=64)
def _fence_end(fence: str) -> re.Pattern[str]:
    return re.compile(rf"^[ \t>]*+{re.escape(fence[0])}{{{len(fence)},}}+[ \t]*$", re.M)


@lru_cache(maxsize=64)
def _ticks(count: int) -> re.Pattern[str]:
    return re.compile(rf"(?<!`)`{{{count}}}(?!`)")


@dataclass(frozen=True)
class _Directive:
    fence: str
    kind: str | None


class _MarkdownScanner(Scanner):
    def __init__(self, passage: Passage, formulas: FormulaReader) -> None:
        super().__init__(plain_lines(passage.text), passage, formulas)
        self._directives: list[_Directive] = []
        self._line_start = 0
        self._quotes = 0
        self._in_table = False
        self._after_blank = True
        # Inside a list or an admonition, indented lines are its content; elsewhere they are code.
        self._in_container = False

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
        self._quotes = self._match(_QUOTES)[0].count(">")
        line = self._match(_LINE)
        start, content = line.start(2), line[2]
        after_blank, self._after_blank = self._after_blank, not content
        self._in_table = content.startswith("|")
        if not content:
            return
        indented = len(line[1].expandtabs(4)) >= 4
        if indented and after_blank and not (self._in_container or self._directives):
            self._after_blank = True
            return
        if after_blank and not line[1]:
            self._in_container = False
        self._in_container |= content.startswith(("!!!", "???", "<", ": "))
        if _RULE.match(content):
            self._boundary("rule", start)
            return
        if item := _ITEM.match(content):
            self._in_container = True
            self.at = start + item.end()
            self._boundary("footnote" if content[0] == "[" else "item", start)
            start, content = self.at, content[item.end() :]
            self.at = line.end()
        self._line_start = start
        if fence := _FENCE.match(content):
            self._fence(fence, start)
        elif heading := _HEADING.match(content):
            self._heading(heading[2] or heading[4] or "", len(heading[1] or "") or int(heading[3]), start)
        elif after_blank and "$" not in content and (under := _UNDERLINE.match(self.text, self.at)):
            self.at = under.end()
            self._heading(content, 1 if under[1][0] == "=" else 2, start)
        elif not (content.startswith("(") and content.rstrip().endswith(")=")):
            self.at = start
            title = _TITLE.match(content) if after_blank and not item else None
            if title and (kind := kind_of(title[1] or title[2] or "") or (not title[2] and "title")):
                self._boundary(kind, start)

    def _heading(self, title: str, level: int, start: int) -> None:
        words = re.sub(r"<[^<>]{0,200}>|[*`$]", "", title).strip("# ")
        self.add(Heading(words, level, self.span(start, self.at)), start)
        self._after_blank = True

    def _fence(self, match: re.Match[str], start: int) -> None:
        fence, braced, name, rest = match.groups()
        fence = fence[:100]
        inner = self._directives[-1] if self._directives else None
        if inner and not (name or braced) and fence.startswith(inner.fence):
            self._directives.pop()
            if inner.kind:
                self._boundary(inner.kind, start, closing=True)
        elif name == "math":
            self._math_fence(fence, rest, start)
        elif (braced or fence[0] == ":") and not _CODE_DIRECTIVES.fullmatch(name):
            line_end = self.at
            self._match(_OPTIONS)
            subject, _, gate = name.removeprefix("prf:").partition("-")
            kind = kind_of(subject)
            self._directives.append(_Directive(fence, None if gate else kind))
            if kind:
                self._boundary(kind, start, closing=gate == "end")
            if subject in ("note", "tip", "warning", "important") and self.at == line_end:
                self.at -= len(rest)
        else:
            end = self.search(_fence_end(fence), self.at)
            self.at = end.end() if end else len(self.text)
            self.say("\n\n")

    def _math_fence(self, fence: str, argument: str, start: int) -> None:
        inside = self.at - len(argument)
        options = self._match(_OPTIONS)
        end = self.search(_fence_end(fence), self.at)
        if not end:
            self.at = inside
            self.add_unclosed(start)
            return
        # A blank line parts two equations.
        rows = re.sub(r"(?<=\S)\n\n(?=[ \t]*\S)", r"\\\\", self._unquoted(self.at, end.start()))
        body = argument + gaps(options) + rows
        self.at = end.end()
        self.add_formula(start, body, inside, display=True, labels=_LABEL_OPTION.findall(options[0]))

    def _unquoted(self, start: int, end: int) -> str:
        body = self.text[start:end]
        if self._quotes:
            body = re.sub(rf"(?<=\n)(?:[ \t]*+>){{1,{min(self._quotes, 100)}}}", gaps, body)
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
            case "raw" if end := self.search(_RAW_END, self.at):
                self.at = end.end()
            case "ref" | "anchor" | "cited":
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

    def _code(self, match: re.Match[str]) -> None:
        end = self.search(_ticks(min(len(match["ticks"]), 20)), self.at)
        paragraph = self.search(BLANK_LINE, self.at)
        if not end or (paragraph and paragraph.start() < end.start()):
            return
        inside, dollars = self.at, match[0][0] == "$"
        self.at = end.end() + dollars
        if dollars or match["role"] == "math":
            self.add_formula(match.start(), self._unquoted(inside, end.start()), inside, display=False)
        elif match["role"] in ("eq", "ref", "numref", "math:numref"):
            self.say(rf"\eqref{{{self.text[inside : end.start()].rpartition('<')[2].strip('> ')}}}")

    def _formula(self, opener: str, start: int) -> None:
        end = self._inline_end(start) if opener == "$" else self._end(opener)
        if end is None:
            # A lone dollar is money, and Markdown writes a plain bracket as \[ or \(.
            line = self.text[self.at : self.at + 200].partition("\n")[0]
            if opener == "$" or (opener[-1] in "[(" and line.strip() and not re.search(r"[=\\^_]", line)):
                self.say(opener[-1])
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
        self.add_formula(
            start, body, inside[0], display=display, labels=[label[1] or label[2]] if label else ()
        )

    def _end(self, opener: str) -> Span | None:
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

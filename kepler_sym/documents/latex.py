"""The scanner of LaTeX files."""

from __future__ import annotations

import re
from collections.abc import Mapping
from heapq import heappop, heappush

from kepler_sym.documents.cursor import GAP
from kepler_sym.documents.formulas import ENVIRONMENTS, FormulaReader
from kepler_sym.documents.macros import DEFINING, Macro, Macros, define
from kepler_sym.documents.model import Block, Boundary, Heading, Hint, Passage, Span
from kepler_sym.documents.scanner import BLANK_LINE, HINT, REFERENCES, Scanner, any_of, kind_of, plain_lines

BEGIN_DOCUMENT = re.compile(r"\\begin ?\{document\}")

_NOT_TEXT = re.compile(
    r"(?P<comment>%[^\n]*)"
    r"|\\begin ?\{(?P<block>[vV]erbatim\*?|lstlisting|minted|comment|alltt|filecontents\*?)\}"
    r"|(?P<inline>\\(?:verb\*?|lstinline)(?P<mark>[^A-Za-z\s{\[])[^\n]{0,300}?(?P=mark)"
    r"|\\(?:url|href|lstinline)\{[^{}\n]{0,500}\})"
    r"|(?P<off>(?<![A-Za-z=])\\iffalse(?![A-Za-z]))|\\."
)
_CONDITIONAL = re.compile(r"%[^\n]*|\\(?:(if(?!f\b|thenelse)[A-Za-z@]*)|(fi|else)(?![A-Za-z])|.)")
_SPECIAL = re.compile(r"\\(?:begin|end) ?\{[A-Za-z*]+\}|\\[A-Za-z]+|\\.|\$\$?|[{}~&]|``|''", re.DOTALL)
_OPENS_SCOPE = re.compile(r"(?<![A-Za-z}\]*])\{\s*\\(?:renewcommand|def|let)(?![A-Za-z])")
_STAR = re.compile(r"\*")
_MARKUP = re.compile(r"\\(?:label|index)\{[^{}]*\}|\\[A-Za-z]+|[{}$\\]")
_FORMULA_ENVIRONMENT = re.compile(rf"\\begin\{{((?:{ENVIRONMENTS})\*?)\}}")
_WHOLE_FORMULA = re.compile(
    rf"(?:(\$\$|\\\[|\\begin\{{(?:{ENVIRONMENTS})\*?\}})|\$|\\\(|\\ensuremath)[^$]*(?:\$\$?|\\[\])]|\}})"
)
_CLOSERS = {"$$": "$$", r"\[": r"\]", r"\(": r"\)"}
_LEVELS = {"part": 1, "chapter": 1, "section": 2, "subsection": 3, "subsubsection": 4, "paragraph": 5}
_PICTURES = re.compile(r"tikzpicture|tikzcd|circuitikz|picture|pspicture|axis|asy|feynman|thebibliography")
_TABLES = re.compile(r"tabular[x*y]?|longtable")
# How many arguments of a command are not words of the text.
_SILENT = {
    **dict.fromkeys(("label", "index", "cite", "citep", "citet", "pageref", "includegraphics", "color"), 1),
    **dict.fromkeys(("vspace", "hspace", "textcolor", "colorbox", "phantom", "pagestyle", "parbox"), 1),
    **dict.fromkeys(("documentclass", "usepackage", "input", "include", "bibliography", "tikz"), 1),
    **dict.fromkeys(("setcounter", "setlength", "addtocounter", "multicolumn", "newtheorem"), 2),
    **dict.fromkeys(("addcontentsline", "definecolor"), 3),
}


def without_comments(source: str) -> tuple[str, list[tuple[str, Span]]]:
    """`source` with gaps for comments and verbatim text, and the hints that stood among them."""
    text = plain_lines(source)
    kept, hints, at, done = [], [], 0, 0
    while match := _NOT_TEXT.search(text, at):
        at = match.end()
        if match["comment"] and (hint := HINT.match(match[0].lstrip("%"))):
            hints.append((hint[1].strip(), match.span()))
        elif match["block"]:
            end = text.find(rf"\end{{{match['block']}}}", at)
            at = len(text) if end < 0 else text.index("}", end) + 1
        elif match["off"]:
            at = _end_of_branch(text, at)
        if match.lastgroup:
            kept += [text[done : match.start()], GAP * (at - match.start())]
            done = at
    return "".join(kept) + text[done:], hints


def _end_of_branch(text: str, start: int) -> int:
    depth = 0
    for match in _CONDITIONAL.finditer(text, start):
        if match[2] and not depth:
            return match.end()
        depth += bool(match[1]) - (match[2] == "fi")
    return len(text)


def scan_latex(passage: Passage, formulas: FormulaReader, brought: Mapping[int, Macros]) -> list[Block]:
    r"""`brought` holds the macros that each `\input` or `\usepackage` defines, by its offset."""
    return _LatexScanner(passage, formulas, brought).scan()


class _LatexScanner(Scanner):
    def __init__(self, passage: Passage, formulas: FormulaReader, brought: Mapping[int, Macros]) -> None:
        text, hints = without_comments(passage.text)
        super().__init__(text, passage, formulas)
        self._hints = hints[::-1]
        self._brought = brought
        self._macros = formulas.macros
        self._tables = 0
        self._group_ends: list[tuple[int, Macros]] = []
        """Where each open group ends that defines something, with the macros as they were before it."""
        self._endings: list[tuple[int, str]] = []
        self._aliases: dict[str, dict[str, None]] = {}
        self._note_aliases(self._macros)

    def scan(self) -> list[Block]:
        while match := _SPECIAL.search(self.text, self.at):
            self.say(self.text[self.at : match.start()])
            self.at = match.start()
            self._add_hints(self.at, self.at)
            self.at = match.end()
            self._read(match[0] if len(match[0]) == 2 else match[0].replace(" ", ""), match.start())
        self.say(self.text[self.at :])
        self.at = len(self.text)
        self._add_hints(self.at, self.at)
        self.flush(self.at)
        return self.blocks

    def _add_hints(self, before: int, prose_end: int) -> None:
        while self._hints and self._hints[-1][1][0] < before:
            text, span = self._hints.pop()
            self.add(Hint(text, self.span(*span)), prose_end)

    def _read(self, token: str, start: int) -> None:
        if start in self._brought:
            self._macros.update(self._brought[start])
            self._note_aliases(self._brought[start])
        self._keep_scopes(token, start)
        macro = self._macros.get(token)
        meaning = macro.body.strip() if macro and not macro.parameters else token
        if meaning in _CLOSERS or meaning == "$" or _FORMULA_ENVIRONMENT.fullmatch(meaning):
            self._formula(token, meaning, start)
        elif token in _CLOSERS or _FORMULA_ENVIRONMENT.fullmatch(token):
            self._formula(token, token, start)
        elif DEFINING.fullmatch(token):
            self.take(_STAR)
            self._note_aliases(define(token, self, self._macros))
        elif token.startswith((r"\begin{", r"\end{")):
            self._environment(token[token.index("{") + 1 : -1], token.startswith(r"\end"), start)
        elif token[0] == "\\" and token[1].isalpha():
            self._command(token[1:], macro, start)
        else:
            self._sign(token, start)

    def _keep_scopes(self, token: str, start: int) -> None:
        """A macro that is redefined in braces, which are no argument, has its old meaning after them."""
        while self._group_ends and self._group_ends[-1][0] <= start:
            self._macros.update(self._group_ends.pop()[1])
        if token == "{" and _OPENS_SCOPE.match(self.text, start):
            after, self.at = self.at, start
            if inside := self.peek_group():
                self._group_ends.append((inside[1], dict(self._macros)))
            self.at = after

    def _note_aliases(self, macros: Macros) -> None:
        r"""Remember macros such as `\ee`, which stand for the end of a formula."""
        for name, macro in macros.items():
            names = self._aliases.setdefault(macro.body.strip(), {})
            if not macro.parameters and len(names) < 10:
                names[name] = None

    def _formula(self, token: str, opener: str, start: int) -> None:
        environment = _FORMULA_ENVIRONMENT.fullmatch(opener)
        if opener == "$":
            dollar = self.closing_dollar()
            end = None if dollar is None else (dollar, dollar + 1)
        else:
            closer = rf"\end{{{environment[1]}}}" if environment else _CLOSERS[opener]
            end = self.closer(token, (closer, *self._aliases.get(closer, ())))
            paragraph = self.search(BLANK_LINE, self.at)
            # TeX ends a formula at a blank line. Only $$ needs that here: it would pair with the next opener.
            if end and opener == "$$" and paragraph and paragraph.start() < end[0]:
                end = None
        if end is None:
            self.add_unclosed(start)
            return
        whole = environment and token == opener and self.text.startswith(r"\end", end[0])
        inside = (start, end[1]) if whole else (self.at, end[0])
        self._add_hints(end[0], start)
        self.at = end[1]
        display = opener not in ("$", r"\(", r"\begin{math}")
        self.add_formula(start, self.text[slice(*inside)], inside[0], display=display)

    def _environment(self, name: str, closing: bool, start: int) -> None:
        if name == "document" and closing:
            self.at = len(self.text)
        elif name == "document":
            self.flush(start)
            self.blocks[:] = [block for block in self.blocks if isinstance(block, Hint)]
        elif _PICTURES.fullmatch(name):
            if not closing and (end := self.search(any_of(rf"\end{{{name}}}"), self.at)):
                self.at = end.end()
        elif _TABLES.fullmatch(name):
            self._tables = max(self._tables + (-1 if closing else 1), 0)
            if not closing:
                self.option()
                self.group()
            self.add(Boundary("cell", self.span(start, self.at), closing), start)
        elif kind := "item" if closing and name in ("itemize", "enumerate", "tasks") else kind_of(name):
            self.add(Boundary(kind, self.span(start, self.at), closing), start)
            if not closing and self.text.startswith("[", self.at) and (title := self.option()):
                self.say("" if kind == "caption" else _MARKUP.sub("", title) + ". ")
        elif not closing and self.text.startswith("[", self.at):
            self.option()

    def _command(self, name: str, macro: Macro | None, start: int) -> None:
        if name in _LEVELS:
            self.take(_STAR)
            self.option()
            title = " ".join(_MARKUP.sub("", self.group() or "").split())
            self.add(Heading(title, _LEVELS[name], self.span(start, self.at)), start)
        elif re.fullmatch(REFERENCES, name):
            self.take(_STAR)
            self.say(" ".join(rf"\eqref{{{label.strip()}}}" for label in (self.group() or "").split(",")))
        elif name in _SILENT:
            self.take(_STAR)
            self.option()
            for _ in range(_SILENT[name]):
                self.group()
        elif kind := kind_of(name) or self._run_in_title(name, start):
            self.add(Boundary(kind, self.span(start, self.at)), start)
            self.option()
            if kind in ("footnote", "caption") and (inside := self.peek_group()):
                heappush(self._endings, (inside[1], kind))
        elif name in ("ensuremath", "SI", "qty") and not macro:
            self._call(Macro("$ $", (None,) * (1 if name == "ensuremath" else 2)), start)
        elif macro:
            self._call(macro, start)
        elif name == "par":
            self.say("\n\n")

    def _call(self, macro: Macro, start: int) -> None:
        """A macro in the text matters if it is a whole formula, or if it throws its arguments away."""
        body = macro.body.strip()
        formula = _WHOLE_FORMULA.fullmatch(body) if len(body) < 2000 else None
        if formula or not body:
            for default in macro.parameters:
                self.group() if default is None else self.option()
        if formula:
            self.add_formula(start, self.text[start : self.at], start, display=bool(formula[1]))

    def _run_in_title(self, name: str, start: int) -> str | None:
        before = self.text[max(start - 40, 0) : start].replace(r"\noindent", "").rstrip(" \t{")
        if name != "textbf" or not (before.endswith("\n") or not before) or not (inside := self.peek_group()):
            return None
        title = self.text[inside[0] : min(inside[1] + 2, inside[0] + 80)]
        word = re.match(r"[A-Za-z]*", title)
        opens_paragraph = not before or BLANK_LINE.search(before[-4:])
        closed = re.search(r"[.:]\}|\}[.:]", title)
        return ((word and kind_of(word[0])) or "title") if opens_paragraph or closed else None

    def _sign(self, token: str, start: int) -> None:
        if self._endings and self._endings[0][0] <= start:
            self.add(Boundary(heappop(self._endings)[1], self.span(start, self.at), closing=True), start)
        elif token in ("&", "\\\\") and self._tables:
            self.add(Boundary("cell", self.span(start, self.at)), start)
        elif token in ("``", "''"):
            self.say('"')
        elif token[0] == "\\" and token[1] in "%$&#_":
            self.say(token[1])
        elif token not in ("{", "}") and token[-1] not in "'`\"^-/":
            self.say(" ")

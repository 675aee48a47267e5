"""The scanner of LaTeX files."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import lru_cache
from heapq import heappop, heappush

from kepler_sym.documents.formulas import ENVIRONMENTS, FormulaReader
from kepler_sym.documents.macros import DEFINING, STAR, VERBATIM, Macro, Macros, define
from kepler_sym.documents.model import Block, Boundary, Heading, Hint, Passage
from kepler_sym.documents.omissions import Omissions
from kepler_sym.documents.scanner import BLANK_LINE, ONLY_IN_MATHS, REFERENCES, Scanner, any_of, kind_of
from kepler_sym.documents.scopes import Scopes
from kepler_sym.documents.verbatim import end_of_branch, without_comments

BEGIN_DOCUMENT = re.compile(r"\\begin ?\{document\}")

_SPECIAL = re.compile(r"\\(?:begin|end) ?\{[A-Za-z*]+\}|\\[A-Za-z]+|\\.|\$\$?|[{}~&]|``|''", re.DOTALL)
_AFTER_COMMAND = re.compile(r"(?:\\[A-Za-z@]+\*?|[}\]])([\s\0]*)\Z")
_NAME_DEFINED = re.compile(r"\s*\{?\s*(\\[A-Za-z]+)")
_DELIMITER = re.compile(rf"\\(?:begin|end)\{{(?:{ENVIRONMENTS})\*?\}}|\$\$|\\.")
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


def scan_latex(
    passage: Passage, formulas: FormulaReader, omissions: Omissions, brought: Mapping[int, Macros]
) -> list[Block]:
    r"""`brought` holds the macros that each `\input` or `\usepackage` defines, by its offset."""
    return _LatexScanner(passage, formulas, omissions, brought).scan()


def _closer_of(opener: str) -> str:
    return _CLOSERS.get(opener) or opener.replace("begin", "end", 1)


@lru_cache(maxsize=1024)
def _unpaired(body: str) -> str:
    """The outermost delimiter of a display that a macro's body opens or closes, but not both."""
    found = [each for each in _DELIMITER.findall(body) if len(each) > 2 or each in ("$$", r"\[", r"\]")]
    if found == ["$$"]:
        return "$$"
    opens = [each.startswith((r"\begin", r"\[")) for each in found if each != "$$"]
    if found and len(opens) == len(found) and len(set(opens)) == 1:
        return str(found[0] if opens[0] else found[-1])
    return body.strip()


class _LatexScanner(Scanner):
    def __init__(
        self, passage: Passage, formulas: FormulaReader, omissions: Omissions, brought: Mapping[int, Macros]
    ) -> None:
        typeset = without_comments(passage.text)
        super().__init__(typeset.text, passage, formulas, omissions)
        for consequence, at in typeset.unclosed:
            self.omit(consequence, at)
        self._hints = typeset.hints[::-1]
        self._brought = brought
        self._macros = formulas.macros
        self._tables = 0
        self._scopes = Scopes(self._macros)
        self._braces: list[bool] = []
        """Whether each open brace makes a group."""
        body = BEGIN_DOCUMENT.search(self.text)
        self._body_start = body.start() if body else 0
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
        meaning = _unpaired(macro.body) if macro else token
        if meaning in _CLOSERS or meaning == "$" or _FORMULA_ENVIRONMENT.fullmatch(meaning):
            self._formula(token, meaning, start)
        elif token in _CLOSERS or _FORMULA_ENVIRONMENT.fullmatch(token):
            self._formula(token, token, start)
        elif DEFINING.fullmatch(token):
            self._define(token, start)
        elif token.startswith(r"\begin{") and meaning.startswith((VERBATIM, r"\comment", r"\Verbatim")):
            self._skip_environment(token)
        elif meaning == r"\iffalse" and macro:
            self._skip_branch(token)
        elif token.startswith((r"\begin{", r"\end{")):
            self._environment(token[token.index("{") + 1 : -1], token.startswith(r"\end"), start)
        elif token[0] == "\\" and token[1].isalpha():
            self._command(token[1:], macro, start)
        else:
            self._sign(token, start)

    def _keep_scopes(self, token: str, start: int) -> None:
        if token == "{":
            # The braces of an argument make no group.
            after = _AFTER_COMMAND.search(self.text, max(start - 40, 0), start)
            self._braces.append(not after or (bool(after[1]) and start > self._body_start))
        is_group = token in ("{", "}") and bool(self._braces) and self._braces[-1]
        if token == "}" and self._braces:
            self._braces.pop()
        if is_group or token in (r"\begingroup", r"\endgroup"):
            (self._scopes.open if token in ("{", r"\begingroup") else self._scopes.close)("")

    def _define(self, command: str, start: int) -> None:
        self.take(_STAR)
        name = _NAME_DEFINED.match(self.text, self.at)
        is_global = command in (r"\gdef", r"\xdef") or self.text.endswith(r"\global", 0, start)
        if name and not is_global:
            self._scopes.replace(name[1], self._macros.get(name[1]))
        self._note_aliases(define(command, self, self._macros))

    def _note_aliases(self, macros: Macros) -> None:
        r"""Remember macros such as `\ee`, which stand for the end of a formula."""
        for name, macro in macros.items():
            names = self._aliases.setdefault(_unpaired(macro.body), {})
            if not macro.parameters and len(names) < 10:
                names[name] = None

    def _skip_environment(self, opener: str) -> None:
        if end := self.search(any_of(_closer_of(opener)), self.at):
            self.at = end.end()

    def _skip_branch(self, token: str) -> None:
        named = self.search(any_of(token, *self._aliases.get(r"\fi", ())), self.at)
        ends = (end_of_branch(self, self.at), named.end() if named and named[1] != token else None)
        self.at = min(filter(None, ends), default=self.at)

    def _formula(self, token: str, opener: str, start: int) -> None:
        if opener == "$":
            dollar = self.closing_dollar()
            end = None if dollar is None else (dollar, dollar + 1)
        else:
            closer = _closer_of(opener)
            end = self.closer(token, (closer, *self._aliases.get(closer, ())))
            paragraph = self.search(BLANK_LINE, self.at)
            # TeX ends a formula at a blank line. Only $$ needs that here: it would pair with the next opener.
            if end and opener == "$$" and paragraph and paragraph.start() < end[0]:
                end = None
        if end is None:
            self.add_unclosed(start)
            return
        macro = self._macros.get(token) if token != opener else None
        whole = macro.body.strip() != opener if macro else False
        whole |= opener.startswith(r"\begin") and (token == opener) == self.text.startswith(r"\end", end[0])
        inside = (start, end[1]) if whole else (self.at, end[0])
        self._add_hints(end[0], start)
        self.at = end[1]
        display = opener not in ("$", r"\(", r"\begin{math}")
        body = self.text[slice(*inside)]
        self._scopes.open("$")
        for found in DEFINING.finditer(body):
            if found[0] not in (r"\gdef", r"\xdef") and (name := _NAME_DEFINED.match(body, found.end())):
                self._scopes.replace(name[1], self._macros.get(name[1]))
        self.add_formula(start, body, inside[0], display=display)
        self._scopes.close("$")

    def _environment(self, name: str, closing: bool, start: int) -> None:
        if name != "document" and not _PICTURES.fullmatch(name):
            (self._scopes.close if closing else self._scopes.open)(name)
        if name == "document" and closing:
            self.at = len(self.text)
        elif name == "document":
            self.flush(start)
            self.blocks[:] = [block for block in self.blocks if isinstance(block, Hint)]
        elif _PICTURES.fullmatch(name):
            if not closing:
                self._skip_environment(rf"\begin{{{name}}}")
                self.pass_over("a picture", start, self.at)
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
            self.pass_over("a heading", start, self.at)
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
        elif re.fullmatch(ONLY_IN_MATHS, name) and start >= self._body_start:
            self.stray(start)
        elif name == "par":
            self.say("\n\n")

    def _call(self, macro: Macro, start: int) -> None:
        """A macro in the text matters if it is a whole formula, or if it throws its arguments away."""
        body = macro.body.strip()
        formula = _WHOLE_FORMULA.fullmatch(body) if len(body) < 2000 else None
        if formula or not (body or macro.is_unknown):
            for default in macro.parameters:
                self.group() if default is None else self.take(_STAR) if default == STAR else self.option()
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

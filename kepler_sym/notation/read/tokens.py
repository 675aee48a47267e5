"""LaTeX as tokens with positions. Sizes, colours and boxes are dropped, and synonyms made one."""

from __future__ import annotations

import re

from kepler_sym.notation.read import lexicon
from kepler_sym.notation.read.errors import Unreadable
from kepler_sym.notation.read.kets import with_kets
from kepler_sym.notation.read.operators import with_bare_operators, with_evaluation_bars, with_open_terms
from kepler_sym.notation.read.prefixes import with_whole_units
from kepler_sym.notation.read.token import BLANK, THIN, TOUCHING, WIDE, Token, partners
from kepler_sym.notation.read.units import read_unit

__all__ = ["BLANK", "MAX_LENGTH", "THIN", "TOUCHING", "WIDE", "Token", "is_column", "partners", "tokenize"]

MAX_LENGTH = 20_000
_TOKEN = re.compile(
    r"""(?P<blank>[ \t\r\n\xa0]+|%[^\n]*)
    |(?P<number>(?:[0-9]+\.[0-9]+|1)[eE][-+]?[0-9]{1,3}(?![0-9]|\.[0-9])
       |[0-9]+\.[0-9]*\\(?:overline|bar)\s*(?:\{[0-9]+\}|[0-9])
       |[0-9]+\.\([0-9]+\)|[0-9]+\.[0-9]{3,}\([0-9]{1,2}\)(?!\^)
       |(?:[1-9][0-9]{0,2}(?:(?:\{,\}|\\,|\\\ |~)[0-9]{3}(?![0-9]))+
          |(?<![(\[,])[1-9][0-9]{0,2}(?:,[0-9]{3}(?![0-9]))+
          |[0-9]+)(?:(?:\.|\{,\})[0-9]+(?:\\,[0-9]{3}(?![0-9]))*)?
       |\.[0-9]+)
    |(?P<function>(?:arc)?(?:sin|cos|tan)h?(?=\s*[(\\^{])|(?:ln|log|exp)(?=\s*(?:\(|\\left)))
    |(?P<letter>(?!sqrt\()[a-zA-Z])
    |sqrt|\\[a-zA-Z]+|\\.|&(?:lt|gt|amp);|:=|=:|<=|>=|==|=>|\.\.\.|.""",
    re.VERBOSE | re.DOTALL,
)
_BRACE = re.compile(r"\\.|[{}]", re.DOTALL)
_ARGUMENT = re.compile(r"\*?\s*(?:\[[^\[\]]{0,80}\]\s*){0,3}(\\[a-zA-Z]+|\\.|.)?", re.DOTALL)
_SCRIPT = re.compile(r"\s*[_^]")
_ROW_SKIP = re.compile(r"\*?(?:\[\s*-?[0-9.]+\s*[a-z]{2}\s*\])?")
_PENALTY = re.compile(r"\[[0-4]\]")
_DIMENSION = r"\s*[-+]?\s*[0-9.]+\s*(?:fil{1,3}|(?:true)?[a-z]{2})"
_LENGTH = re.compile(rf"\s*=?{_DIMENSION}(?:\s*plus{_DIMENSION})?(?:\s*minus{_DIMENSION})?")
_COUNT = re.compile(r"\s*=?\s*-?[0-9]+")
_OVER = re.compile(r"\\over(?![a-zA-Z])")
_FRACTION_STYLE = re.compile(r"\s*(\{[^{}]*\}|[^{}\s\\])" * 4)
_ZERO_LENGTH = re.compile(r"[0.]+\s*[a-z]{2}|\\z@")
_HIGHER_D = re.compile(r"\s*(d)\s*\^\s*(?:[0-9a-z]|\{[0-9a-z]\})\s*")
_DENIED = re.compile(r"\s*([=<>]|\\[a-zA-Z]+)")
_COLUMN = re.compile(r"quad|hspace|hskip|hfil|hss|eqno|&|\\\\")
_WORD = re.compile(r"\s*[A-Za-z]+")
_PROSE = re.compile(r"(?:[A-Za-z\s.~'-]|\\[ ,;:])*")
_HAS_WORD = re.compile(r"(?<![\\a-zA-Z])[a-zA-Z]{4}")
_TEXT_NOISE = re.compile(r"\\(?:scriptsize|footnotesize|small|tiny|rm|it|bf|em|q?quad)\b|\\[ ,;:!]|~")
_SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789", strict=True))
_KINDS = {
    text: kind
    for kind, texts in {
        "letter": {*lexicon.LETTERS, "i", "j"},
        "mark": lexicon.MARKS,
        "big": lexicon.BIG_OPERATORS,
        "integral": lexicon.INTEGRALS,
        "relation": {*lexicon.COMPARISONS, *lexicon.OTHER_RELATIONS},
        "arrow": lexicon.ARROWS,
        "open": lexicon.OPENING,
        "close": lexicon.CLOSING,
        "bar": {"|", "\\|"},
        "sign": {"+", "-", "\\pm", "\\mp"},
        "times": {"\\cdot", "\\times", "\\wedge", "*", "/", *lexicon.OTHER_PRODUCTS},
    }.items()
    for text in texts
}


def tokenize(source: str) -> list[Token]:
    if len(source) > MAX_LENGTH:
        raise Unreadable(f"the formula is longer than {MAX_LENGTH:,} characters", source=source)
    scanner = _Scanner(source)
    scanner.scan(0, len(source))
    tokens = with_kets([token for token in scanner.tokens if token.kind != "dropped"])
    tokens = _with_product_points(_with_bare_differentials(with_whole_units(tokens)))
    tokens = _with_decimal_commas(with_open_terms(with_bare_operators(with_evaluation_bars(source, tokens))))
    for index, token in enumerate(tokens[1:-1], 1):
        if token.kind == "." and _is_product_dot(*tokens[index - 1 : index + 2]):
            tokens[index] = token._replace(kind="times", text="\\cdot")
        elif token.kind == ":" and _is_division(*tokens[index - 1 : index + 2]):
            is_arithmetic = not any(each.kind == "letter" for each in tokens[max(index - 40, 0) : index + 40])
            tokens[index] = token._replace(kind="times", text="/") if is_arithmetic else token
    return tokens


def _with_bare_differentials(tokens: list[Token]) -> list[Token]:
    """Below a line, {dx}^2 is dx^2."""
    dropped: set[int] = set()
    for index in range(2, len(tokens) - 4):
        if tokens[index + 4].kind == "^" and tokens[index + 2].kind == "letter":
            texts = [each.text for each in tokens[index - 2 : index + 4]]
            if texts[:3] == ["}", "{", "{"] and texts[3] in ("d", "\\partial") and texts[5] == "}":
                dropped |= {index, index + 3}
    return [token for index, token in enumerate(tokens) if index not in dropped]


def _with_product_points(tokens: list[Token]) -> list[Token]:
    """Nobody writes a decimal behind a letter, so f.2L is f · 2L."""
    found: list[Token] = []
    for token in tokens:
        is_joined = found and found[-1].kind == "letter" and found[-1].end == token.start
        if is_joined and token.kind == "number" and token.text.startswith("."):
            found.append(token._replace(kind="times", text="\\cdot", end=token.start + 1))
            token = token._replace(text=token.text[1:], start=token.start + 1)
        found.append(token)
    return found


def _with_decimal_commas(tokens: list[Token]) -> list[Token]:
    """Commas between digits, in no bracket or list, are decimal points if one such number is an operand."""
    commas, depth = dict[int, bool](), 0
    for index, token in enumerate(tokens):
        depth += (token.kind == "open") - (token.kind == "close")
        if token.kind == "," and not depth and 0 < index < len(tokens) - 1:
            before, after = tokens[index - 1], tokens[index + 1]
            outer = [
                each.kind for each in (*tokens[max(index - 2, 0) : index - 1], *tokens[index + 2 : index + 3])
            ]
            is_between = before.text.isdigit() and after.text.isdigit() and before.end + 1 == after.start
            if is_between and not {",", "_", "^"}.intersection(outer):
                commas[index] = (
                    "times" in outer
                    or "sign" in outer[1:]
                    or (index == 1 and outer in (["sign"], ["relation"]))
                )
    for index in reversed(commas) if any(commas.values()) else ():
        whole, places = tokens[index - 1], tokens[index + 1]
        tokens[index - 1 : index + 2] = [whole._replace(text=f"{whole.text}.{places.text}", end=places.end)]
    return tokens


def _is_product_dot(before: Token, dot: Token, after: Token) -> bool:
    """Some write a.b for a · b."""
    joins = before.kind in ("letter", "close", "number") and after.kind in (
        "bar",
        "letter",
        "mark",
        "open",
        "\\frac",
    )
    return joins and after.gap <= min(dot.gap, BLANK)


def _is_division(before: Token, colon: Token, after: Token) -> bool:
    """A colon that introduces something has more space after it than before."""
    return before.kind in ("number", "close") and after.kind in ("number", "open") and colon.gap >= after.gap


def is_column(source: str, after: int, token: Token) -> bool:
    """Whether a wide gap is a real break, and not just a few thin spaces in a row."""
    return bool(_COLUMN.search(source, after, token.start))


class _Scanner:
    def __init__(self, source: str) -> None:
        self.source = source
        self.tokens: list[Token] = []
        self.gap = TOUCHING
        self.lead: int | None = None
        """Where a size or a wrapper began, which the next token's span takes in."""
        self.groups: list[int] = []
        self.brackets = [0]
        """How many brackets are open in each group."""
        self.annotated: set[int] = set()
        """The closing braces of `\\underbrace` and its like, whose script is a remark."""
        self.related: set[int] = set()
        self.resumes: dict[int, int] = {}
        """Where reading goes on after a closing brace, if not right behind it."""
        self.roots = 0
        """How many `\\root` wait for their `\\of`."""
        self.closing: dict[int, int] = {}
        opened = []
        for brace in _BRACE.finditer(source):
            if brace[0] == "{":
                opened.append(brace.start())
            elif brace[0] == "}" and opened:
                self.closing[opened.pop()] = brace.start()

    def emit(self, kind: str, text: str, start: int, end: int) -> None:
        self.tokens.append(Token(kind, text, start if self.lead is None else self.lead, end, self.gap))
        self.gap, self.lead = TOUCHING, None
        if text not in ("{", "}"):
            self.brackets[-1] += (kind == "open") - (kind == "close")

    def argument(self, at: int) -> tuple[int, int, int]:
        """Where the next argument's content starts and ends, and where the argument ends."""
        found = _ARGUMENT.match(self.source, at)
        assert found is not None
        if found[1] is None:
            return found.end(), found.end(), found.end()
        if (close := self.closing.get(found.start(1))) is not None:
            return found.end(), close, close + 1
        return found.start(1), found.end(), found.end()

    def skip(self, at: int, count: int) -> int:
        for _ in range(count):
            at = self.argument(at)[2]
        return at

    def scan(self, at: int, stop: int) -> None:
        while found := _TOKEN.match(self.source, at, max(at, stop)):
            start, at = found.span()
            if found.lastgroup == "blank":
                self.gap = self.gap or BLANK
            elif found.lastgroup:
                self.emit(found.lastgroup, found[0], start, at)
            else:
                at = self.symbol(lexicon.SYNONYMS.get(found[0], found[0]), start, at)

    def symbol(self, text: str, start: int, end: int) -> int:
        if text == "{":
            self.groups.append(len(self.tokens))
            self.brackets.append(0)
        elif text == "}" and self.groups:
            return self.close_group(start, end)
        if kind := _KINDS.get(text):
            if kind in ("relation", "arrow", "bar") and self.tokens and self.tokens[-1].kind in ("_", "^"):
                kind = text
            if kind == "relation" and self.groups and self.brackets[-1] <= 0:
                self.related.add(self.groups[-1])
            self.emit(kind, text, start, end)
        elif text in lexicon.THIN_SPACES:
            self.gap = WIDE if self.gap >= THIN else THIN
        elif text in lexicon.WIDE_SPACES:
            self.gap = WIDE
        elif text in lexicon.FILLS:
            # In an argument it only centres. Elsewhere it may part two statements.
            self.gap = self.gap if self.groups and self.groups[-1] not in self.related else WIDE
        elif text in _SUPERSCRIPTS:
            self.emit("^", "^", start, start)
            self.emit("number", _SUPERSCRIPTS[text], start, end)
        elif text == "\\displaybreak" and (option := _PENALTY.match(self.source, end)):
            return option.end()
        elif text not in lexicon.IGNORED:
            return self.command(text, start, end)
        return end

    def close_group(self, start: int, end: int) -> int:
        opening = self.groups.pop()
        self.brackets.pop()
        end = self.resumes.get(start, end)
        if start in self.annotated and (script := _SCRIPT.match(self.source, end)):
            inner, _, end = self.argument(script.end())
            if self.source.startswith(("\\text", "\\math"), inner) and self.source[end - 1] != "}":
                end = self.skip(end, 1)
        is_script = opening > 0 and self.tokens[opening - 1].kind in ("_", "^", "\\substack")
        if opening in self.related and not is_script:
            # A box round a whole equation must not hide its relation sign.
            self.tokens[opening] = self.tokens[opening]._replace(kind="dropped")
            if opening + 1 < len(self.tokens):
                first = self.tokens[opening + 1]
                self.tokens[opening + 1] = first._replace(gap=max(first.gap, self.tokens[opening].gap))
            self.related.update(self.groups[-1:])
        else:
            self.emit("close", "}", start, end)
        return end

    def command(self, text: str, start: int, end: int) -> int:
        source = self.source
        if text in lexicon.SIZES:
            return self.sized(text, start, end)
        if text[1:] in lexicon.FUNCTION_NAMES:
            self.emit("function", lexicon.FUNCTION_NAMES[text[1:]], start, end)
        elif text in lexicon.DROPPED:
            self.gap = WIDE if text == "\\hspace" else self.gap
            return self.skip(end, lexicon.DROPPED[text])
        elif (after := self.primitive(text, start, end)) is not None:
            return after
        elif text in lexicon.WRAPPERS:
            inner, close, after = self.argument(self.skip(end, lexicon.WRAPPERS[text]))
            if text.endswith("brace"):
                self.annotated.add(close)
            if after == close:
                return inner
            self.lead = start if self.lead is None else self.lead
            return inner - 1
        elif text in lexicon.TEXTS or text in lexicon.UPRIGHT:
            return self.text(text, start, *self.argument(self.skip(end, lexicon.TEXTS.get(text, 0))))
        elif text == "\\rm" or text in lexicon.SWITCHES:
            return self.switch(text, start, end)
        elif text in ("\\tag", "\\label", "\\eqref", "\\ref"):
            inner, close, end = self.argument(end)
            self.emit("label" if text in ("\\tag", "\\label") else "cite", source[inner:close], start, end)
        elif text in ("\\begin", "\\end"):
            return self.environment(text[1:], start, end)
        elif text in ("\\over", "\\choose") and self.groups:
            opening = self.tokens[self.groups[-1]]
            command = "\\frac" if text == "\\over" else "\\binom"
            self.tokens.insert(self.groups[-1], opening._replace(kind=command, text=command))
            self.emit("close", "}", start, start)
            self.groups[-1] = len(self.tokens)
            self.emit("open", "{", start, end)
        elif text == "\\not" and (denied := _DENIED.match(source, end)):
            self.emit("relation", "\\ne" if denied[1] == "=" else "\\notin", start, end := denied.end())
        elif text == "\\\\" and (skip := _ROW_SKIP.match(source, end)):
            self.emit(text, text, start, end := skip.end())
        else:
            self.emit(text, text, start, end)
        return end

    def primitive(self, text: str, start: int, end: int) -> int | None:
        """Where a command ends that has a syntax of its own, if this is one."""
        source = self.source
        if text in lexicon.SKIPS | lexicon.LENGTHS and (length := _LENGTH.match(source, end)):
            if text in lexicon.SKIPS:
                self.gap = max(self.gap, WIDE if text == "\\hskip" else THIN)
            return length.end()
        if text in lexicon.COUNTS and (count := _COUNT.match(source, end)):
            return count.end()
        if text == "\\buildrel" and (over := _OVER.search(source, end)):
            self.lead = start if self.lead is None else self.lead
            return over.end()
        if text == "\\mathchoice":
            inner, close, after = self.argument(end)
            if after > close:
                self.resumes[close] = self.skip(after, 3)
                self.lead = start if self.lead is None else self.lead
                return inner - 1
        elif text == "\\genfrac" and (style := _FRACTION_STYLE.match(source, end)):
            left, right, rule, _ = (each.strip("{ }") for each in style.groups())
            if command := lexicon.STACKS.get((left + right, not _ZERO_LENGTH.fullmatch(rule))):
                self.emit(command, command, start, style.end())
                return style.end()
        elif text == "\\root":
            self.roots += 1
            self.emit("\\sqrt", "\\sqrt", start, end)
            self.emit("open", "[", end, end)
            return end
        elif text == "\\of" and self.roots:
            self.roots -= 1
            self.emit("close", "]", start, end)
            return end
        elif text in lexicon.LABELLED_ARROWS:
            self.emit("relation", "\\mapsto", start, end := self.skip(end, 1))
            return end
        return None

    def sized(self, size: str, start: int, end: int) -> int:
        while self.source[end : end + 1].isspace():
            end += 1
        is_angle = self.source.startswith(("<", ">"), end)
        found = _TOKEN.match(self.source, end, end + 1 if is_angle else len(self.source))
        text = lexicon.SYNONYMS.get(found[0], found[0]) if found else ""
        opens, closes = size == "\\left" or size.endswith("gl"), size == "\\right" or size.endswith("gr")
        if found is None or text in ("{", "}"):
            return end
        if text[0] == ".":
            if size in ("\\left", "\\right"):
                self.emit(_KINDS[size + "."], size + ".", start, end + 1)
            return end + 1
        if text in ("|", "\\|") and (opens or size == "\\right" or (closes and self.has_open_bar())):
            text = "\\lvert" if opens else "\\rvert"
        text = {"<": "\\langle", ">": "\\rangle"}.get(text, text)
        if text not in _KINDS:
            return end
        self.emit(_KINDS[text], text, start, found.end())
        return found.end()

    def has_open_bar(self) -> bool:
        recent = [token.text for token in self.tokens[-200:]]
        return recent.count("\\lvert") > recent.count("\\rvert")

    def environment(self, kind: str, start: int, end: int) -> int:
        inner, close, end = self.argument(end)
        name = self.source[inner:close].strip().rstrip("*")
        if kind == "begin" and name in ("array", "alignat", "alignedat", "tabular"):
            end = self.skip(end, 1)
        if name not in lexicon.LAYOUTS:
            self.emit(kind, name, start, end)
        return end

    def switch(self, text: str, start: int, end: int) -> int:
        """`{\\rm …}` and `{\\bf …}` are `\\mathrm{…}` and `\\mathbf{…}`."""
        opening = self.tokens[-1] if self.groups and self.groups[-1] == len(self.tokens) - 1 else None
        close = self.closing.get(opening.end - 1) if opening else None
        if opening is None or close is None or close < end:
            if text != "\\rm":
                self.emit("mark", lexicon.SWITCHES[text], start, end)
            elif word := _WORD.match(self.source, end):
                self.word(word[0].strip(), start, end := word.end())
            return end
        self.tokens.pop()
        self.groups.pop()
        self.brackets.pop()
        self.gap = opening.gap
        if text == "\\rm":
            return self.text("\\mathrm", opening.start, end + (self.source[end] == " "), close, close + 1)
        self.emit("mark", lexicon.SWITCHES[text], opening.start, end)
        return self.symbol("{", end, end)

    def text(self, command: str, start: int, inner: int, close: int, end: int) -> int:
        content = self.source[inner:close]
        if command == "\\textbf" and len(content.strip()) == 1:
            self.emit("mark", "\\mathbf", start, inner)
            return inner - (end > close)
        is_unit = bool(self.tokens) and self.tokens[-1].kind == "number"
        if command in lexicon.UPRIGHT and not is_unit and (higher := _HIGHER_D.fullmatch(content)):
            self.emit("d", "d", start, inner + higher.end(1))
            self.scan(inner + higher.end(1), close)
            return end
        is_mathematics = command in lexicon.UPRIGHT and not (
            _PROSE.fullmatch(content)
            or _HAS_WORD.search(content)
            or "(" in content[:1]
            or read_unit(content).powers is not None
        )
        if is_mathematics or (command in lexicon.UPRIGHT and re.fullmatch(r"\s*d\s*[a-z]\s*", content)):
            self.lead = start
            return self.symbol("{", start, inner) if end > close else inner
        if "intertext" in command:
            self.emit("\\\\", "\\\\", start, start)
        pieces = content.split("$")
        for index, piece in enumerate(pieces):
            if index % 2:
                self.scan(inner, inner + len(piece))
            else:
                self.word(piece, *((start, end) if len(pieces) == 1 else (inner, inner + len(piece))))
            inner += len(piece) + 1
        if "intertext" in command:
            self.emit("\\\\", "\\\\", end, end)
        return end

    def word(self, content: str, start: int, end: int) -> None:
        content = _TEXT_NOISE.sub(" ", content)
        text = " ".join(content.split())
        if content[:1].isspace():
            self.gap = max(self.gap, THIN)
        if text in lexicon.FUNCTION_NAMES and text != "deg":
            self.emit("function", lexicon.FUNCTION_NAMES[text], start, end)
        elif text in ("đ", "\\dj"):
            self.emit("letter", "\\delta", start, end)
        elif text in ("d", ",", ".", ";"):
            self.emit(text, text, start, end)
        elif text:
            self.emit("word", text, start, end)
        if content[-1:].isspace():
            self.gap = max(self.gap, THIN)

"""The grammar of names and numbers: marks, subscripts, powers of ten and units."""

from __future__ import annotations

import re
from dataclasses import replace
from fractions import Fraction

from kepler_sym.notation.read import lexicon
from kepler_sym.notation.read.cursor import Cursor
from kepler_sym.notation.read.syntax import Name, Syntax, core, joined
from kepler_sym.notation.read.tokens import BLANK, THIN, Token
from kepler_sym.notation.read.units import read_unit

MAX_DIGITS = 1000
_RECURRING = re.compile(r"([0-9]+)\.([0-9]*)(?:(?<=\.)\(|\\[a-z]+\s*\{?)([0-9]+)")
_SEPARATOR = re.compile(r"(?:\{,\}(?=[0-9]{3}(?![0-9]))|\\[, ]|~|(?<!\{),)")
_NAME_WORD = re.compile(r"[^\W\d_][\w .'-]*")
_CONNECTIVES = lexicon.words(
    "and or if for where with when at as so then is to otherwise since hence thus by on in of all"
)


def is_name(word: str) -> bool:
    """Whether upright text could name a quantity, as RSS and "total area" do."""
    return bool(_NAME_WORD.fullmatch(word)) and word.split()[0].lower() not in _CONNECTIVES


def word_name(word: str) -> Name:
    return Name(f"\\mathrm{{{word}}}" if word.isascii() and word.isalnum() else f"\\text{{{word}}}")


def read_number(cursor: Cursor, token: Token, *, scientific: bool = True) -> Syntax:
    if len(token.text) <= MAX_DIGITS and (recurring := _RECURRING.match(token.text)):
        whole, places, period = recurring.groups()
        value = (int(whole + places) + Fraction(int(period), 10 ** len(period) - 1)) / 10 ** len(places)
        return Syntax("number", token.start, cursor.end, value=value)
    # In 9.812(3) the bracket is an uncertainty, and is left out.
    written = token.text.partition("(")[0]
    digits = written.replace("{,}", ".") if written.startswith("0{") else written
    digits = _SEPARATOR.sub("", digits).replace("{,}", ".")
    if len(digits) > MAX_DIGITS:
        raise cursor.fail(f"a number has more than {MAX_DIGITS:,} digits", token)
    if not re.fullmatch(r"[0-9]*\.?[0-9]+(?:[eE][-+]?[0-9]+)?", digits):
        raise cursor.fail("this is not a number", token)
    mantissa, _, exponent = digits.lower().partition("e")
    if scientific and not exponent:
        exponent = _power_of_ten(cursor)
    value = Fraction(mantissa) * Fraction(10) ** int(exponent) if exponent else Fraction(mantissa)
    text = f"{mantissa}\\times10^{{{int(exponent)}}}" if exponent else mantissa if "." in mantissa else ""
    return Syntax("number", token.start, cursor.end, text=text, value=value)


def _power_of_ten(cursor: Cursor) -> str:
    if cursor.next.text not in ("\\times", "\\cdot", "*") or cursor.peek().text != "10":
        return ""
    if cursor.peek(2).kind != "^":
        return ""
    first = cursor.at + 3
    last = cursor.partner.get(first, first)
    written = "".join(token.text for token in cursor.tokens[first : last + 1])
    if not re.fullmatch(r"[0-9]{1,2}|\{[-+]?[0-9]{1,3}\}", written):
        return ""
    cursor.jump(last)
    return written.strip("{}")


def read_unit_after(cursor: Cursor, *, after_number: bool) -> Syntax | None:
    """The unit that stands next, if one does."""
    first = cursor.next
    written, last = _unit_piece(cursor, cursor.at)
    if not written:
        return None
    known = read_unit(written).powers is not None
    if after_number:
        is_symbol = written in ("e", "i", "j") or cursor.tokens[last + 1].text in ("_", "(", "[")
        is_symbol |= first.gap <= BLANK and not known and not written.islower()
        if is_symbol or not (known or is_name(written.partition("^")[0].replace("/", " ").lstrip("°"))):
            return None
    elif not (known and first.gap >= THIN and len(written) > 1):
        return None
    while True:
        between = cursor.tokens[last + 1]
        more, further = _unit_piece(cursor, last + 1 + (between.kind == "times"))
        if not more or (between.text != "/" and read_unit(more).powers is None):
            break
        written, last = written + ("/" if between.text == "/" else " ") + more, further
    cursor.jump(last)
    return Syntax("unit", first.start, cursor.end, text=written)


def _unit_piece(cursor: Cursor, at: int) -> tuple[str, int]:
    """The upright text from `at`, with its exponent, and the index of its last token."""
    tokens = cursor.tokens
    token = tokens[at]
    if token.text == "\\mu" and tokens[at + 1].kind == "word":
        text, at = "µ" + tokens[at + 1].text, at + 1
    elif token.kind in ("word", "\\%", "°", "\\AA") or (token.text == "\\Omega" and token.gap >= THIN):
        text = token.text
    elif token.kind == "d" and tokens[at + 1].kind in ("stop", "close", "sign"):
        return "d", at
    elif (token.kind, token.text) == ("function", "arcsec") and tokens[at + 1].kind in ("stop", "close"):
        return token.text, at
    elif token.text in ("\\frac", "(") and tokens[at + 1 + (token.text != "(")].kind == "word":
        middle = cursor.partner.get(at + (token.text != "("), at)
        last = middle if token.text == "(" else cursor.partner.get(middle + 1, at)
        inner = tokens[at + 1 : last]
        if not inner or any(each.kind in ("letter", "mark", "function") for each in inner):
            return "", at
        text = " ".join(each.text for each in tokens[at + 1 : middle])
        text += "/" + " ".join(each.text for each in tokens[middle + 1 : last]) if last > middle else ""
        text = text.replace("- ", "-")
        if not read_unit(text).powers:
            return "", at
        text, at = f"({text})" if tokens[last + 1].kind == "^" else text, last
    else:
        return "", at
    if tokens[at + 1].kind == "^":
        last = cursor.partner.get(at + 2, at + 2)
        exponent = "".join(each.text for each in tokens[at + 2 : last + 1]).strip("{}")
        if re.fullmatch(r"-?[0-9]", exponent):
            return f"{text}^{exponent}", last
    return text, at


def script_extent(cursor: Cursor, at: int) -> int:
    """The index of the last token of the script that starts at `at`."""
    while cursor.tokens[at].kind == "mark":
        at += 1
    if cursor.tokens[at].kind in ("stop", "close", "_", "^"):
        raise cursor.fail("a script is missing after this", cursor.tokens[at - 1])
    return cursor.closing(at) if cursor.tokens[at].text == "{" else at


def read_label(cursor: Cursor) -> tuple[str, str]:
    """A script that is part of a name: its bare characters, and its LaTeX."""
    if cursor.next.kind == "number":
        digit = cursor.take_character().text
        return digit, digit
    first, last = cursor.at, script_extent(cursor, cursor.at)
    tokens = cursor.tokens[first : last + 1]
    cursor.jump(last)
    if tokens[0].text == "{":
        tokens = tokens[1:-1]
    key = shown = ""
    for token in tokens:
        text = token.text
        if token.kind in ("word", "function", "big"):
            word = text.lstrip("\\")
            key += word.replace(" ", "")
            shown += text if token.kind == "big" or len(text) == 1 else word_name(word).letter
        else:
            key += "" if text in ("{", "}") else text + " " * text[1:].isalpha()
            shown += text + " " * text[1:].isalpha()
    return key.strip(), re.sub(r" (?![a-zA-Z])", "", shown)


def renamed(tree: Syntax, end: int, name: Name) -> Syntax:
    """`tree` with another name under its dots and primes."""
    if tree.kind == "name":
        return tree._replace(name=name, end=end)
    return tree._replace(parts=(renamed(tree.parts[0], end, name),), end=end)


def with_subscript(tree: Syntax, end: int, key: str, shown: str) -> Syntax:
    name = core(tree).name
    if name.subscript:
        key, shown = f"{name.subscript},{key}", f"{name.shown_subscript},{shown}"
    return renamed(tree, end, replace(name, subscript=key, shown_subscript=shown))


def marked(command: str, tree: Syntax, start: int, end: int) -> Syntax:
    """`tree` under an accent, or in a font."""
    inner = core(tree)
    if command in lexicon.DOTS:
        return Syntax("dot", start, end, (tree,), value=Fraction(lexicon.DOTS[command]))
    if tree.kind == "number" and tree.value == 0 and command in lexicon.VECTOR_MARKS:
        return Syntax("zero", start, end)
    if tree.kind == "run" and all(part.kind == "name" for part in tree.parts):
        letters = "".join(part.name.letter for part in tree.parts)
        if letters.isalpha() and (command not in ("\\mathbf", "\\boldsymbol") or len(letters) > 2):
            tree = inner = Syntax("name", start, end, name=replace(tree.parts[-1].name, letter=letters))
    if inner.kind == "name":
        return renamed(tree, end, _marked_name(command, inner.name))._replace(start=start)
    if command in ("\\mathbf", "\\boldsymbol") and tree.kind != "number":
        parts = [
            part if part.kind == "number" else marked(command, part, part.start, part.end)
            for part in tree.parts
        ]
        return tree._replace(parts=tuple(parts), start=start, end=end)
    if tree.kind == "number" and command == "\\mathbf" and tree.value != 1:
        return tree
    if tree.kind == "power" and core(tree.parts[0]).kind == "name" and command == "\\vec":
        return joined("power", (marked(command, tree.parts[0], start, end), tree.parts[1]))
    sort = "matrix" if tree.kind == "number" else "vector" if command in ("\\vec", "\\hat") else "like"
    return Syntax("opaque", start, end, (tree,), sort, form="conjugate" * (command == "\\bar"))


def _marked_name(command: str, name: Name) -> Name:
    if command in lexicon.VECTOR_MARKS:
        return replace(name, mark=name.mark or "vec", font=name.font if command == "\\vec" else command)
    if command == "\\hat":
        return replace(name, mark="hat")
    if command in lexicon.ALPHABETS:
        return replace(name, letter=f"{command}{{{name.letter}}}")
    if name.accent:
        name = replace(name, letter=f"{name.accent}{{{name.letter}}}")
    return replace(name, accent=command)

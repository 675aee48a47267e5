"""The parts of a LaTeX file that are not typeset as text: comments, code, and what is switched off."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from kepler_sym.documents import limits
from kepler_sym.documents.cursor import GAP, Cursor
from kepler_sym.documents.macros import DEFINING
from kepler_sym.documents.model import Span
from kepler_sym.documents.scanner import HINT, plain_lines

_BLOCKS = (
    r"[A-Za-z]{0,9}[vV]erbatim[A-Za-z]{0,5}|lstlisting|minted|tcblisting|comment|alltt|filecontents|Highlighting"
    r"|S(?:input|output|code)|(?:py|lua|jl|python|julia)(?:code|block|console)|sage(?:block|silent|commandline)"
)
_OPTION = r"(?:\[(?:[^\[\]\n]|\[[^\[\]\n]{0,40}\]){0,200}+\])?"
_NOT_TEXT = re.compile(
    r"(?P<comment>%[^\n]*)"
    rf"|\\begin ?\{{(?P<block>(?:{_BLOCKS})\*?)\}}"
    rf"|(?P<inline>\\(?:verb\*?|(?:Verb\*?|lstinline|spverb|pyv|path(?=[|{{])|nolinkurl|url){_OPTION}"
    rf"|(?:mint(?:inline)?|SaveVerb){_OPTION}\{{[\w+#-]{{1,40}}\}}|href(?=\{{))(?=[^A-Za-z\s\[\\}}]))"
    r"|(?P<short>\\(?:(?:Make|Define)ShortVerb\*?|lstMakeShortInline)"
    + _OPTION
    + r"\{?\\?(?P<sign>[|!@+\"]))"
    r"|(?P<off>(?<![A-Za-z=])\\iffalse(?![A-Za-z]))"
    r"|(?P<last>^[ \t]*\\endinput(?![A-Za-z])(?!\s*\\(?:fi|else)\b))"
    r"|\\.|(?P<mark>[|!@+\"])",
    re.MULTILINE,
)
_BRACED = re.compile(r"\{(?:[^{}\n]|\{[^{}\n]{0,200}\}){0,500}+\}")
_DELIMITED = re.compile(r"(.)[^\n]{0,300}?\1")
_IN_DEFINITION = re.compile(rf"{DEFINING.pattern}\s?(?:\{{[\\\w]+\}}|\\[A-Za-z@]+)[\s\[\]#\d]*\{{[^{{}}]*\Z")
# The tests of ifthen and etoolbox take their branches as arguments, and have no \fi.
_CONDITIONAL = re.compile(
    r"%[^\n]*|\\newif\s*\\[A-Za-z@]+|\\(?:(if(?!f\b|thenelse|toggle|bool|def(?!ined)|undef|cs(?!name)|str|blank"
    r"|num[a-z]|dim[a-z])[A-Za-z@]*+(?!\{))|(fi|else)(?![A-Za-z])|.)"
)
_FI = re.compile(r"\\fi(?![A-Za-z])")


@dataclass
class Typeset:
    text: str = ""
    """The source, with gaps for all else."""
    hints: list[tuple[str, Span]] = field(default_factory=list)
    unclosed: list[tuple[str, int]] = field(default_factory=list)
    """What follows from each opener that has no end, and where it stands."""


def without_comments(source: str) -> Typeset:
    text = plain_lines(source)
    cursor, found = Cursor(text), Typeset()
    kept, at, done, short = [], 0, 0, set()
    while match := _NOT_TEXT.search(text, at):
        start, at = match.span()
        end = None
        match match.lastgroup:
            case "comment":
                end = at
                if hint := HINT.match(match[0].lstrip("%")):
                    found.hints.append((hint[1].strip(), match.span()))
            case "block":
                closer = re.compile(rf"\\end ?\{{{re.escape(match['block'])}\}}").search(text, at)
                end = closer.end() if closer else len(text)
                if not closer:
                    found.unclosed.append((f"{match[0]} is never closed, so the rest was not checked", start))
            case "inline":
                is_braced = text[at] == "{" and not match[0].startswith(r"\verb")
                code = (_BRACED if is_braced else _DELIMITED).match(text, at)
                end = code.end() if code else None
            case "short":
                short.add(match["sign"])
            case "mark" if match[0] in short and (code := _DELIMITED.match(text, start)):
                end = code.end()
            case "off" if not _IN_DEFINITION.search(text, max(start - 100, 0), start):
                if (end := end_of_branch(cursor, at)) is None:
                    found.unclosed.append((r"\iffalse has no \fi, so what follows it was checked", start))
            case "last":
                # TeX reads on to the end of the line.
                start, end = text.find("\n", at) % (len(text) + 1), len(text)
        if end is not None:
            kept += [text[done:start], GAP * (end - start)]
            done = at = end
    found.text = "".join(kept) + text[done:]
    return found


def end_of_branch(cursor: Cursor, start: int) -> int | None:
    r"""Where the branch that starts here ends. If conditionals do not pair, at the first `\fi`."""
    first = cursor.search(_FI, start)
    if not first:
        return None
    depth = 0
    for match in _CONDITIONAL.finditer(cursor.text, start):
        if match[2] and not depth:
            return match.end()
        depth += bool(match[1]) - (match[2] == "fi")
        if depth > limits.NESTING:
            break
    return first.end()

"""An edit of a term as an edit of its author's LaTeX, changing as little as it can."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from kepler_sym.notation import to_latex
from kepler_sym.terms import Add, At, Div, Mul, Neg, Num, Pow, Rel, Root, Span, Term, is_name, walk

Spelling = tuple[Span, str]


def spellings(
    path: Sequence[tuple[Term, Term]], source: str, reread: Callable[[Span, str], Rel | None]
) -> Iterator[tuple[Spelling, Rel]]:
    """Ways to write a change in `source`, the smallest first, each with what it then reads as.

    `path` leads from a side down to the changed node. Each pair is a node as it was and as it becomes.
    """
    for old, new in reversed(path):
        for span, text in _spellings(old, new, source):
            if (again := reread(span, text)) is not None:
                yield (span, text), again


def _spellings(old: Term, new: Term, source: str) -> Iterator[Spelling]:
    if old.span is None:
        return
    start, end = old.span
    before = len(source[:start].rstrip()) - 1
    if new == Neg(old) and source[before : before + 1] == "+":
        yield (before, before + 1), "-"
    if isinstance(old, Neg) and new == old.arg:
        for at in (start, before):
            if source[at : at + 1] == "-":
                leading = source[:at].rstrip()[-1:] in "=({[&" or source[:at].rstrip().endswith("\\approx")
                yield from (((at, at + 1), text) for text in (("", "+") if leading else ("+", "")))
    kept = set(walk(old))
    if any(isinstance(each, At) and not is_name(each) and each not in kept for each in walk(new)):
        # A bracket with two limits is two terms, and a change to one of them is no edit of the bracket.
        return
    for text in dict.fromkeys([_text(new, old, source), to_latex(new)]):
        gap = " " * (source[start - 1 : start].isalpha() and text[:1].isalpha())
        after = " " * (source[end : end + 1].isalpha() and text[-1:].isalpha())
        yield old.span, gap + text + after
        if not isinstance(new, Add):
            # Braces do not show, so they cannot stand for the brackets round a sum.
            yield old.span, "{" + text + "}"
        yield old.span, "\\left(" + text + "\\right)"


def _text(new: Term, old: Term, source: str) -> str:
    """LaTeX for `new`, in which whatever it keeps of `old` stands as it was written."""
    kept = list(walk(old))

    def text(term: Term, tight: bool = False) -> str:
        if any(term is each for each in kept) and term.span is not None:
            written = source[term.span[0] : term.span[1]]
            bare = isinstance(term, Add | Neg) and not written.startswith(
                ("(", "[", "\\left", "\\big", "\\Big")
            )
            return f"\\left({written}\\right)" if tight and bare else written
        match term:
            case Neg(arg):
                return "-" + text(arg, True)
            case Mul(parts):
                words = [text(each, True) for each in parts]
                return (
                    words[0]
                    + " " * (not isinstance(parts[0], Num) or words[1][0].isdigit())
                    + " ".join(words[1:])
                )
            case Div(top, bottom, False):
                return f"\\frac{{{text(top)}}}{{{text(bottom)}}}"
            case Pow(base, exponent):
                power = text(exponent)
                return f"{text(base, True)}^{power if len(power) == 1 else '{' + power + '}'}"
            case Root(arg, 2):
                return f"\\sqrt{{{text(arg)}}}"
        return to_latex(term)

    return text(new)

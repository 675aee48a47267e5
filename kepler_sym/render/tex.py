"""Write a document as LaTeX that pdflatex compiles with only its base packages."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable

from kepler_sym.notation import BY_UNICODE, Box, break_lines, escape_latex, latex_lines, width
from kepler_sym.render.blocks import (
    MINOR,
    Audit,
    Block,
    Chart,
    Code,
    Contents,
    Display,
    Document,
    Equation,
    Exercises,
    Grid,
    Heading,
    Items,
    Link,
    Listing,
    Picture,
    Piece,
    Prose,
    Styled,
    Text,
    WebLink,
    sample_of,
    unformatted,
)
from kepler_sym.render.chart import MARGIN, arcs_of

_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[margin=2.5cm]{geometry}
\usepackage{amsmath,amssymb,array,color,graphicx,longtable}
\definecolor{accent}{rgb}{0.12,0.36,0.6}
\usepackage[colorlinks,linkcolor=accent,urlcolor=accent,hypertexnames=false]{hyperref}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5em}
\setlength{\emergencystretch}{4em}
\setlength{\extrarowheight}{3pt}"""
_DEEPEST_LIST = 4
_CHART_ROW = 18  # points
_PAGE_EMS, _FORMULA_EMS, _PAGE_INCHES = 42, 36, 6.25
_BEYOND_ASCII = r"[^\x00-\x7f]"
_LETTERS = {
    "–": "--",
    "—": "---",
    "‘": "`",
    "’": "'",
    "“": "``",
    "”": "''",
    "°": r"\ensuremath{^\circ}",
    "§": r"\ensuremath{\mathsection}",
    "√": r"\ensuremath{\surd}",
    "⁄": "/",
    **dict(
        zip(
            "ßøØæÆœŒłŁ",
            (rf"\{name}{{}}" for name in ("ss", "o", "O", "ae", "AE", "oe", "OE", "l", "L")),
            strict=True,
        )
    ),
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


def to_tex(document: Document, figure_folder: str, warn: Callable[[str], object]) -> str:
    """What pdflatex cannot print stays in the file as it is, for an engine that can."""
    byline = rf"\par {_text(document.byline)}" if document.byline else ""
    opening = rf"\begin{{center}}{{\LARGE\bfseries {_text(document.title)}\par}}{byline}\end{{center}}"
    body = _blocks(document.blocks, figure_folder)
    source = f"\\begin{{document}}\n{opening}\n\n{body}\n\n\\end{{document}}\n"
    source = re.sub(_BEYOND_ASCII, lambda found: _in_ascii(found[0]), unicodedata.normalize("NFC", source))
    stand_ins = []
    if foreign := dict.fromkeys(re.findall(_BEYOND_ASCII, source)):
        warn(
            f"pdflatex has no letters for {sample_of(foreign)}, and will print their code points. "
            "Add a package for that script, such as ctex for Chinese, and compile with xelatex"
        )
        codes = (f"{ord(each):04X}" for each in foreign)
        declared = (rf"\DeclareUnicodeCharacter{{{code}}}{{\allowbreak{{[U+{code}]}}}}" for code in codes)
        stand_ins = [r"\ifdefined\DeclareUnicodeCharacter", *declared, r"\fi"]
    return "\n".join([_PREAMBLE, *stand_ins, source])


def _in_ascii(character: str) -> str:
    """pdflatex stops at most of Unicode. What has no spelling is left as it is."""
    if character.isascii():
        return escape_latex(character)
    if character in _LETTERS:
        return _LETTERS[character]
    if character in BY_UNICODE:
        return rf"\ensuremath{{{BY_UNICODE[character].latex}}}"
    parts = unicodedata.normalize("NFKD", character)
    if parts[1:] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1:]]}{{{_in_ascii(parts[0])}}}"
    if parts == character or unicodedata.east_asian_width(character) in "WF":
        return character
    kind = unicodedata.decomposition(character).partition(" ")[0]
    command = {"<super>": r"\textsuperscript", "<sub>": r"\textsubscript"}.get(kind, "")
    return f"{command}{{{''.join(map(_in_ascii, parts))}}}"


def _text(text: Text) -> str:
    return "".join(map(_piece, text))


def _piece(piece: Piece) -> str:
    match piece:
        case str():
            return escape_latex(piece)
        case Link(label, anchor):
            return rf"\eqref{{{anchor}}}" if label.startswith("(") else rf"\hyperref[{anchor}]{{{label}}}"
        case WebLink(address, text):
            escaped = re.sub("[%#&]", r"\\\g<0>", address)
            return rf"\href{{{escaped}}}{{{_text(text)}}}"
        case Styled(style, text):
            return rf"\{'emph' if style == 'em' else 'textbf'}{{{_text(text)}}}"
        case Code(code):
            return rf"\texttt{{{escape_latex(code)}}}"
    return f"${latex_lines(piece) or '{}'}$"


def _fitted(formula: Box, ems: float) -> str:
    lines = latex_lines(formula, ems)
    if max(map(width, break_lines(formula, ems))) <= ems:
        return lines
    return rf"\resizebox{{{ems:.0f}em}}{{!}}{{$\displaystyle {lines}$}}"


def _blocks(blocks: Iterable[Block], figure_folder: str, depth: int = 0) -> str:
    """A display belongs to the paragraph before it."""
    parts = (
        ("\n" if isinstance(each, Display) else "\n\n") + _block(each, figure_folder, depth)
        for each in blocks
    )
    return "".join(parts).lstrip()


def _block(block: Block, figure_folder: str, depth: int) -> str:
    match block:
        case Heading():
            return _heading(block)
        case Prose(text):
            return _text(text)
        case Listing(code):
            lines = (_piece(Code(line)).replace(" ", "~") for line in code.split("\n"))
            return "\\begin{flushleft}\\small\n\\strut" + "\\\\\n\\strut".join(lines) + "\n\\end{flushleft}"
        case Items(items, start):
            marks = ("" if start is None else f"[{start + n}.]" for n in range(len(items)))
            written = (_blocks(item, figure_folder, depth + 1) for item in items)
            if depth >= _DEEPEST_LIST:
                return "\n\n".join(written)
            entries = "".join(f"\\item{mark} {{}}{item}\n" for mark, item in zip(marks, written, strict=True))
            return f"\\begin{{itemize}}\n{entries}\\end{{itemize}}"
        case Display(formula):
            return f"\\[\n{_fitted(formula, _PAGE_EMS)}\n\\]"
        case Equation():
            return _equation(block)
        case Picture(caption=caption, size=(inches, _)):
            inches = min(inches, _PAGE_INCHES)
            image = rf"\includegraphics[width={inches:.2f}in]{{{figure_folder}/{block.file('pdf')}}}"
            return f"\\begin{{center}}\n{image}\\\\*\n{{\\small {_text(caption)}}}\n\\end{{center}}"
        case Grid():
            return _table(block)
        case Chart():
            return _chart(block)
        case Contents():
            return r"{\setlength{\parskip}{0pt}\tableofcontents}"
        case Exercises():
            return _blocks(block.in_print, figure_folder)
        case Audit(notes):
            return "{\\footnotesize\\raggedright\n" + "\n\n".join(map(_text, notes)) + "\\par}"


def _heading(heading: Heading) -> str:
    command, name = "section" if heading.level == 1 else "subsection", _text(heading.title)
    label = rf"\label{{{heading.anchor}}}"
    if heading.level == MINOR:
        return rf"\subsubsection*{{{name}}}\phantomsection{label}"
    if heading.rank == "lemma":
        title = rf"\normalfont\itshape {heading.number}\quad Lemma: {name}"
        return rf"\subsubsection*{{{title}}}\refstepcounter{{{command}}}{label}"
    if not heading.number:
        listing = rf"\addcontentsline{{toc}}{{{command}}}{{{name}}}"
        return rf"\{command}*{{{name}}}\phantomsection{label}{listing}"
    name = rf"\textcolor{{accent}}{{\bfseries {name}}}" if heading.rank == "law" else name
    if name != (plain := escape_latex(unformatted(heading.title))):
        name = rf"\texorpdfstring{{{name}}}{{{plain}}}"
    return rf"\{command}{{{name}}}{label}"


def _equation(equation: Equation) -> str:
    line = _fitted(equation.formula, _FORMULA_EMS)
    line = rf"\boxed{{{line}}}" if equation.boxed else line
    tag = rf"\tag{{{equation.number}}}\label{{{equation.anchor}}}"
    line = f"\\begin{{equation}}\n{line}\n{tag}\n\\end{{equation}}"
    if equation.law:
        heavy = r"\color{accent}\setlength{\fboxrule}{1.4pt}\setlength{\fboxsep}{7pt}"
        line = f"\\par\\nopagebreak{{{heavy}\\centerline{{\\textbf{{{_text(equation.law)}}}}}\n{line}}}"
    below = f"\n{{\\small {_text(equation.grounds)}}}" if equation.grounds else ""
    return f"{{\\small {_text(equation.reason)}}}\n{line}{below}"


def _chart(chart: Chart) -> str:
    if not chart.arcs:
        return "\n\n".join(map(_text, chart.rows))
    height = len(chart.rows)
    arcs = (
        rf"\qbezier(0,{-arc.start})({-arc.reach:.2f},{-arc.middle})(0,{-arc.end})" for arc in arcs_of(chart)
    )
    rows = (
        rf"\put(0,{-n - 0.5}){{\circle*{{0.25}}}}\put(0.5,{-n - 0.7}){{{_text(text)}}}"
        for n, text in enumerate(chart.rows)
    )
    unit = rf"\setlength{{\unitlength}}{{{_CHART_ROW}pt}}"
    opening = rf"\begin{{picture}}({MARGIN},{height})({-MARGIN},{-height})"
    return "\n".join([unit + opening, *arcs, *rows, r"\end{picture}"])


def _table(grid: Grid) -> str:
    def cell(text: Text, column: int) -> str:
        match text:
            case (Box() as formula,) if grid.shares:
                return rf"$\displaystyle {_fitted(formula, grid.shares[column] * _PAGE_EMS)}$"
        # The braces keep a leading [ or * from being read as part of the \\ before it.
        return f"{{{_text(text)}}}"

    columns = "".join(
        rf">{{\raggedright\arraybackslash}}p{{\dimexpr{share - 0.004:.3f}\linewidth-2\tabcolsep}}"
        for share in grid.shares
    )
    has_displays = grid.shares and any(len(row[-1]) == 1 and isinstance(row[-1][0], Box) for row in grid.rows)
    gap = r" \\[0.9em]" if has_displays else r" \\"
    return "\n".join(
        [
            rf"\begin{{longtable}}{{{columns or 'l' * len(grid.header)}}}",
            r"\hline",
            " & ".join(rf"\textbf{{{_text(text)}}}" for text in grid.header) + r" \\ \hline",
            r"\endhead",
            *(" & ".join(cell(text, i) for i, text in enumerate(row)) + gap for row in grid.rows),
            r"\hline",
            r"\end{longtable}",
            *([rf"\begin{{center}}\small {_text(grid.caption)}\end{{center}}"] if grid.caption else []),
        ]
    )

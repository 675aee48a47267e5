"""Write a document as LaTeX that pdflatex compiles with only its base packages."""

from __future__ import annotations

import re
import unicodedata

from kepler_sym.notation import BY_UNICODE, Box, break_lines, escape_latex, latex_lines, width
from kepler_sym.render.blocks import (
    Block,
    Contents,
    Display,
    Document,
    Equation,
    Grid,
    Heading,
    Link,
    Picture,
    Prose,
    Text,
    unformatted,
)

_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[margin=2.5cm]{geometry}
\usepackage{amsmath,amssymb,array,color,graphicx,longtable}
\definecolor{accent}{rgb}{0.12,0.36,0.6}
\usepackage[colorlinks,linkcolor=accent,hypertexnames=false]{hyperref}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5em}
\setlength{\emergencystretch}{4em}
\setlength{\extrarowheight}{3pt}
\date{}
\author{}"""
_PAGE_EMS, _FORMULA_EMS, _PAGE_INCHES = 42, 36, 6.25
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


def to_tex(document: Document, figure_folder: str) -> str:
    body = (_block(block, figure_folder) for block in document.blocks)
    opening = f"{_PREAMBLE}\n\\title{{{_text(document.title)}}}\n\\begin{{document}}\n\\maketitle"
    source = "\n\n".join([opening, *body, "\\end{document}\n"])
    return re.sub(r"[^\x00-\x7f]", lambda found: _in_ascii(found[0]), unicodedata.normalize("NFC", source))


def _in_ascii(character: str) -> str:
    """pdflatex stops at most of Unicode. What has no spelling is shown by its code point."""
    if character.isascii():
        return escape_latex(character)
    if character in _LETTERS:
        return _LETTERS[character]
    if character in BY_UNICODE:
        return rf"\ensuremath{{{BY_UNICODE[character].latex}}}"
    parts = unicodedata.normalize("NFKD", character)
    if parts[1:] in _ACCENTS:
        return f"\\{_ACCENTS[parts[1:]]}{{{_in_ascii(parts[0])}}}"
    if parts == character:
        return f"{{[U+{ord(character):04X}]}}"
    kind = unicodedata.decomposition(character).partition(" ")[0]
    command = {"<super>": r"\textsuperscript", "<sub>": r"\textsubscript"}.get(kind, "")
    return f"{command}{{{''.join(map(_in_ascii, parts))}}}"


def _text(text: Text) -> str:
    def part(piece: str | Box | Link) -> str:
        if isinstance(piece, Link):
            return rf"\{'eqref' if piece.label.startswith('(') else 'ref'}{{{piece.anchor}}}"
        return f"${latex_lines(piece) or '{}'}$" if isinstance(piece, Box) else escape_latex(piece)

    return "".join(map(part, text))


def _fitted(formula: Box, ems: float) -> str:
    lines = latex_lines(formula, ems)
    if max(map(width, break_lines(formula, ems))) <= ems:
        return lines
    return rf"\resizebox{{{ems:.0f}em}}{{!}}{{$\displaystyle {lines}$}}"


def _block(block: Block, figure_folder: str) -> str:
    match block:
        case Heading(level, number, title, anchor):
            command, name = "section" if level == 1 else "subsection", _text(title)
            if not number:
                return f"\\section*{{{name}}}\n\\addcontentsline{{toc}}{{section}}{{{name}}}"
            if any(isinstance(part, Box) for part in title):
                name = rf"\texorpdfstring{{{name}}}{{{escape_latex(unformatted(title))}}}"
            return rf"\{command}{{{name}}}\label{{{anchor}}}"
        case Prose(text):
            return _text(text)
        case Display(formula):
            return f"\\[\n{_fitted(formula, _PAGE_EMS)}\n\\]"
        case Equation(formula, number, anchor, reason, _, grounds):
            line = _fitted(formula, _FORMULA_EMS)
            line = line if grounds is None else rf"\boxed{{{line}}}"
            below = "" if grounds is None else f"\n{{\\small {_text(grounds)}}}"
            return (
                f"{{\\small {_text(reason)}}}\n"
                f"\\begin{{equation}}\n{line}\n\\tag{{{number}}}\\label{{{anchor}}}\n\\end{{equation}}{below}"
            )
        case Picture(caption=caption, size=(inches, _)):
            inches = min(inches, _PAGE_INCHES)
            image = rf"\includegraphics[width={inches:.2f}in]{{{figure_folder}/{block.name}.pdf}}"
            return f"\\begin{{center}}\n{image}\\\\*\n{{\\small {_text(caption)}}}\n\\end{{center}}"
        case Grid():
            return _table(block)
        case Contents():
            return r"{\setlength{\parskip}{0pt}\tableofcontents}"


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
    gap = r" \\[0.9em]" if len(grid.shares) > 2 else r" \\"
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

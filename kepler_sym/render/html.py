"""Write a document as one HTML file that needs no network."""

from __future__ import annotations

import json
from base64 import b64encode
from collections.abc import Iterable, Iterator, Mapping
from html import escape
from importlib.resources import files
from itertools import groupby
from mimetypes import types_map
from pathlib import PurePath

from kepler_sym.assets import katex_head
from kepler_sym.chain import Slider
from kepler_sym.notation import Box, Row, Space, latex_lines, row, written_lines
from kepler_sym.render import slider
from kepler_sym.render.blocks import (
    Audit,
    Block,
    Chart,
    Code,
    Contents,
    Display,
    Document,
    Equation,
    Exercise,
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
    is_short,
    unformatted,
)
from kepler_sym.render.chart import MARGIN, arcs_of
from kepler_sym.render.figures import COLOURS, failure
from kepler_sym.render.outline import SYMBOLS
from kepler_sym.render.prose import inline

_NARROW_COLUMN = 0.25
"""A first column with a smaller share than this leaves room for the next, even on a phone."""


def to_html(document: Document, figures: Mapping[str, bytes]) -> str:
    assets = files("kepler_sym.render") / "assets"
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{escape(unformatted(document.title), quote=False)}</title>",
            katex_head(),
            f"<style>\n{(assets / 'book.css').read_text('utf-8')}</style>\n</head>\n<body>",
            _dock(document),
            f"<main>\n<h1>{_text(document.title)}</h1>",
            *([f'<p class="byline">{_text(document.byline)}</p>'] if document.byline else []),
            '<label class="unfold"><input type="checkbox" id="unfold"> Show every routine step</label>',
            _blocks(document.blocks, figures),
            f"</main>\n<script>\n{(assets / 'book.js').read_text('utf-8')}</script>\n</body>\n</html>\n",
        ]
    )


def _dock(document: Document) -> str:
    """Buttons that stay in view, and show a part of the page without leaving one's place."""
    buttons = []
    for block in document.blocks:
        if isinstance(block, Contents):
            buttons.append('<button id="show-contents" data-shows="nav ul">Contents</button>')
        elif isinstance(block, Heading) and block.anchor == SYMBOLS:
            buttons.append(f'<button id="show-symbols" data-shows="#{SYMBOLS} + figure">Symbols</button>')
    close = '<form method="dialog"><b id="sheet-title"></b><button>Close</button></form>'
    sheet = f'<dialog aria-labelledby="sheet-title">{close}<div id="sheet"></div></dialog>'
    return f'<div class="dock">{"".join(buttons)}</div>{sheet}' if buttons else ""


def _blocks(blocks: Iterable[Block], figures: Mapping[str, bytes]) -> str:
    parts: list[str] = []
    for routine, run in groupby(blocks, lambda block: isinstance(block, Equation) and block.routine):
        written = [_block(block, figures) for block in run]
        summary = f"{len(written)} routine steps" if len(written) > 1 else "1 routine step"
        parts += [_fold("routine", summary, "\n".join(written))] if routine else written
    return "\n".join(parts)


def _fold(kind: str, summary: str, content: str) -> str:
    return f'<details class="{kind}"><summary>{summary}</summary>{content}</details>'


def _maths(box: Box) -> str:
    return f'<span class="math{" short" * is_short(box)}">{escape(latex_lines(box))}</span>'


def _formula(formula: Box) -> str:
    lines = "<br>".join("".join(_clauses(line)) for line in written_lines(formula))
    return f'<div class="formula">{lines}</div>'


def _clauses(formula: Box) -> Iterator[str]:
    """On a narrow screen, a list of relations wraps between them before it wraps inside one."""
    clauses: list[list[Box]] = [[]]
    for item in row(formula).items:
        clauses[-1].append(item)
        if item == Space(wide=True):
            clauses.append([])
    return (f'<span class="clause">{_maths(Row(tuple(items)))}</span>' for items in clauses if items)


def _text(text: Text) -> str:
    return "".join(map(_piece, text))


def _piece(piece: Piece) -> str:
    match piece:
        case str():
            return escape(piece, quote=False)
        case Link(label, anchor):
            return f'<a href="#{anchor}">{label}</a>'
        case WebLink(address, text):
            return f'<a href="{escape(address)}">{_text(text)}</a>'
        case Styled(style, text):
            return f"<{style}>{_text(text)}</{style}>"
        case Code(code):
            return f"<code>{escape(code)}</code>"
    return _maths(piece)


def _titled(heading: Heading) -> str:
    return (heading.number and f'<span class="number">{heading.number}</span> ') + _text(heading.title)


def _block(block: Block, figures: Mapping[str, bytes]) -> str:
    match block:
        case Heading(level, anchor=anchor, rank=rank):
            return f'<h{level + 1} id="{anchor}" class="of-{rank}">{_titled(block)}</h{level + 1}>'
        case Prose(text):
            return f"<p>{_text(text)}</p>"
        case Listing(code):
            return f"<pre><code>{escape(code)}</code></pre>"
        case Items(items, start):
            entries = "".join(f"<li>{_blocks(item, figures)}</li>" for item in items)
            return f"<ul>{entries}</ul>" if start is None else f'<ol start="{start}">{entries}</ol>'
        case Display(formula):
            return f'<div class="equation">{_formula(formula)}</div>'
        case Equation():
            return _equation(block)
        case Picture(caption=caption, slider=Slider() as varied):
            return f"<figure>{_slider(block, varied)}<figcaption>{_text(caption)}</figcaption></figure>"
        case Picture(caption=caption, size=(width, height)):
            name = block.file("svg")
            source = f"data:{types_map[PurePath(name).suffix]};base64,{b64encode(figures[name]).decode()}"
            size = f'width="{width * 112:.0f}" height="{height * 112:.0f}"'
            image = f'<img src="{source}" {size} alt="{escape(unformatted(caption))}">'
            return f"<figure>{image}<figcaption>{_text(caption)}</figcaption></figure>"
        case Grid():
            return _table(block)
        case Chart():
            return _chart(block)
        case Contents(headings):
            links = (
                f'<li class="level-{h.level} of-{h.rank}"><a href="#{h.anchor}">{_titled(h)}</a></li>'
                for h in headings
            )
            return f"<nav><h2>Contents</h2><ul>{''.join(links)}</ul></nav>"
        case Exercises(exercises):
            return "\n".join(_exercise(each, figures) for each in exercises)
        case Audit():
            return "<p>On this page, the audit of each result is folded away below it.</p>"


def _equation(equation: Equation) -> str:
    anchor = equation.anchor
    tag = f'<a class="tag" href="#{anchor}">({equation.number})</a>'
    parts = [
        equation.law and f'<p class="name">{_text(equation.law)}</p>',
        f'<div class="equation">{_formula(equation.formula)}{tag}</div>',
        equation.grounds and f'<p class="grounds">{_text(equation.grounds)}</p>',
    ]
    line = "".join(part for part in parts if isinstance(part, str))
    line = f'<div class="result{" law" * bool(equation.law)}">{line}</div>' if equation.boxed else line
    audit = _fold("audit", "Audit", f"<p>{_text(equation.audit)}</p>") if equation.audit else ""
    return (
        f'<div class="step" id="{anchor}"><p class="reason">{_text(equation.reason)}</p>{line}{audit}</div>'
    )


def _exercise(exercise: Exercise, figures: Mapping[str, bytes]) -> str:
    solution = (
        _fold("solution", "Solution", _blocks(exercise.solution[1:], figures)) if exercise.solution else ""
    )
    return f'<div class="exercise">{_blocks(exercise.question, figures)}{solution}</div>'


def _chart(chart: Chart) -> str:
    """The rows are text, so they keep their size on a narrow screen. Only the arcs are squeezed."""
    rows = "".join(f"<li><span>{_text(each)}</span></li>" for each in chart.rows)
    paths = "".join(
        f'<path d="M0 {arc.start}Q{-arc.reach:.2f} {arc.middle} 0 {arc.end}"/>' for arc in arcs_of(chart)
    )
    view = f'viewBox="{-MARGIN} 0 {MARGIN} {len(chart.rows)}" preserveAspectRatio="none" aria-hidden="true"'
    arcs = f"<svg {view}>{paths}</svg>" if paths else ""
    return f'<div class="chart">{arcs}<ul>{rows}</ul></div>'


def _table(grid: Grid) -> str:
    columns = "".join(f'<col style="width:{share:.0%}">' for share in grid.shares)
    header = "".join(f"<th>{_text(cell)}</th>" for cell in grid.header)
    rows = "\n".join(
        f"<tr>{''.join(f'<td>{_text(cell)}</td>' for cell in cells)}</tr>" for cells in grid.rows
    )
    kind = (
        ""
        if not grid.shares
        else "wide"
        if grid.caption or grid.shares[0] < _NARROW_COLUMN
        else "wide stacked"
    )
    table = (
        f'<table class="{kind}">{columns}<thead><tr>{header}</tr></thead><tbody>\n{rows}\n</tbody></table>'
    )
    caption = f"<figcaption>{_text(grid.caption)}</figcaption>" if grid.caption else ""
    return f'<figure><div class="scrolls">{table}</div>{caption}</figure>'


def _slider(picture: Picture, varied: Slider) -> str:
    first = slider.start(varied)
    try:
        frames = slider.frames(varied)
    except Exception as error:  # An author's code may raise anything.
        raise failure(picture, error) from error
    key = [
        f'<span><i style="background:{COLOURS[i % len(COLOURS)]}"></i>{_text(inline(curve.label))}</span>'
        for i, curve in enumerate(varied.curves(varied.values[first]))
        if curve.label
    ]
    key += [
        f"<span>{way}: {_text(inline(label))}</span>"
        for way, label in zip(("across", "up"), varied.axes, strict=True)
        if label
    ]
    return (
        f'<div class="slider" data-frames="{escape(json.dumps(frames))}">{slider.backdrop(varied)}'
        f'<div class="key">{"".join(key)}</div>'
        f"<label><span>{_text(inline(f'${varied.parameter}$'))} = <output></output></span>"
        f'<input type="range" min="0" max="{len(frames) - 1}" value="{first}"></label></div>'
    )

"""Write a document as one HTML file that needs no network."""

from __future__ import annotations

import json
from base64 import b64encode
from collections.abc import Iterator, Mapping
from html import escape
from importlib.resources import files
from itertools import groupby

from kepler_sym.assets import katex_head
from kepler_sym.chain import Slider
from kepler_sym.notation import Box, Row, Space, latex_lines, row
from kepler_sym.render import slider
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
    inline,
    is_short,
    unformatted,
)
from kepler_sym.render.figures import COLOURS, failure


def to_html(document: Document, figures: Mapping[str, bytes]) -> str:
    assets = files("kepler_sym.render") / "assets"
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>{escape(unformatted(document.title), quote=False)}</title>",
            katex_head(),
            f"<style>\n{(assets / 'book.css').read_text('utf-8')}</style>\n</head>\n<body>\n<main>",
            f"<h1>{_text(document.title)}</h1>",
            *_body(document, figures),
            f"</main>\n<script>\n{(assets / 'book.js').read_text('utf-8')}</script>\n</body>\n</html>\n",
        ]
    )


def _is_routine(block: Block) -> bool:
    return isinstance(block, Equation) and block.routine


def _body(document: Document, figures: Mapping[str, bytes]) -> Iterator[str]:
    if any(map(_is_routine, document.blocks)):
        yield '<label class="unfold"><input type="checkbox" id="unfold"> Show every routine step</label>'
    for routine, blocks in groupby(document.blocks, _is_routine):
        written = [_block(block, figures) for block in blocks]
        if routine:
            summary = f"{len(written)} routine steps" if len(written) > 1 else "1 routine step"
            written = [f'<details class="routine"><summary>{summary}</summary>', *written, "</details>"]
        yield from written


def _maths(box: Box) -> str:
    return f'<span class="math{" short" * is_short(box)}">{escape(latex_lines(box))}</span>'


def _clauses(formula: Box) -> str:
    """On a narrow screen, a list of relations wraps between them before it wraps inside one."""
    clauses: list[list[Box]] = [[]]
    for item in row(formula).items:
        clauses[-1].append(item)
        if item == Space(wide=True):
            clauses.append([])
    return "".join(f'<span class="clause">{_maths(Row(tuple(items)))}</span>' for items in clauses if items)


def _text(text: Text) -> str:
    def part(piece: str | Box | Link) -> str:
        if isinstance(piece, Link):
            return f'<a href="#{piece.anchor}">{piece.label}</a>'
        return _maths(piece) if isinstance(piece, Box) else escape(piece, quote=False)

    return "".join(map(part, text))


def _titled(heading: Heading) -> str:
    return (heading.number and f'<span class="number">{heading.number}</span> ') + _text(heading.title)


def _block(block: Block, figures: Mapping[str, bytes]) -> str:
    match block:
        case Heading(level, anchor=anchor):
            return f'<h{level + 1} id="{anchor}">{_titled(block)}</h{level + 1}>'
        case Prose(text):
            return f"<p>{_text(text)}</p>"
        case Display(formula):
            return f'<div class="equation"><div class="formula">{_clauses(formula)}</div></div>'
        case Equation(formula, number, anchor, reason, _, grounds):
            line = (
                f'<div class="equation"><div class="formula">{_clauses(formula)}</div>'
                f'<a class="tag" href="#{anchor}">({number})</a></div>'
            )
            if grounds is not None:
                line = f'<div class="result">{line}<p class="grounds">{_text(grounds)}</p></div>'
            return f'<div class="step" id="{anchor}"><p class="reason">{_text(reason)}</p>{line}</div>'
        case Picture(caption=caption, slider=Slider() as varied):
            return f"<figure>{_slider(block, varied)}<figcaption>{_text(caption)}</figcaption></figure>"
        case Picture(caption=caption, size=(width, height)):
            source = "data:image/svg+xml;base64," + b64encode(figures[f"{block.name}.svg"]).decode()
            size = f'width="{width * 112:.0f}" height="{height * 112:.0f}"'
            image = f'<img src="{source}" {size} alt="{escape(unformatted(caption))}">'
            return f"<figure>{image}<figcaption>{_text(caption)}</figcaption></figure>"
        case Grid():
            return _table(block)
        case Contents(headings):
            items = (
                f'<li class="level-{h.level}"><a href="#{h.anchor}">{_titled(h)}</a></li>' for h in headings
            )
            return f"<nav><h2>Contents</h2><ul>{''.join(items)}</ul></nav>"


def _table(grid: Grid) -> str:
    columns = "".join(f'<col style="width:{share:.0%}">' for share in grid.shares)
    header = "".join(f"<th>{_text(cell)}</th>" for cell in grid.header)
    rows = "\n".join(
        f"<tr>{''.join(f'<td>{_text(cell)}</td>' for cell in cells)}</tr>" for cells in grid.rows
    )
    kind = "" if not grid.shares else "wide" if len(grid.shares) < 3 or grid.caption else "wide stacked"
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

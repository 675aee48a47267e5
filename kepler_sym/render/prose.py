"""An author's Markdown, as text and blocks."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING
from urllib.parse import quote, unquote

from kepler_sym.chain import parse_prose
from kepler_sym.notation import typeset
from kepler_sym.render.blocks import Block, Code, Display, Items, Listing, Piece, Prose, Styled, Text, WebLink

if TYPE_CHECKING:
    from markdown_it.tree import SyntaxTreeNode

Illustrator = Callable[[str, Text], Block]
"""Makes a picture from the name of a file and a caption."""

_FOLLOWED = re.compile(r"https?://|mailto:", re.IGNORECASE)
"""Any other link stays text."""


def inline(prose: str, has_links: bool = True) -> Text:
    """On one line: a display is set in the line, and an image gives way to its description."""
    return _text(parse_prose(prose, is_inline=True).children, has_links)


def blocks_of(prose: str, illustrate: Illustrator) -> list[Block]:
    return list(_blocks(parse_prose(prose), illustrate)) if prose else []


def _blocks(parent: SyntaxTreeNode, illustrate: Illustrator) -> Iterator[Block]:
    for node in parent.children:
        match node.type:
            case "fence":
                yield Listing(node.content.rstrip("\n").expandtabs())
            case "bullet_list" | "ordered_list":
                items = tuple(tuple(_blocks(item, illustrate)) for item in node.children)
                yield Items(items, int(node.attrs.get("start", 1)) if node.type == "ordered_list" else None)
            case _:
                yield from _paragraph(node.children[0].children, illustrate)


def _paragraph(nodes: Sequence[SyntaxTreeNode], illustrate: Illustrator) -> Iterator[Block]:
    """A display or an image parts the words before it from those after."""
    for stands_alone, group in groupby(nodes, lambda node: node.type in ("display", "image")):
        run = list(group)
        if not stands_alone:
            if text := _trimmed(_text(run)):
                yield Prose(text)
            continue
        for node in run:
            if node.type == "display":
                yield Display(typeset(node.content))
            else:
                yield illustrate(unquote(str(node.attrs["src"])), _text(node.children))


def _text(nodes: Sequence[SyntaxTreeNode], has_links: bool = True) -> Text:
    pieces = (piece for node in nodes for piece in _pieces(node, has_links))
    text: list[Piece] = []
    for is_words, run in groupby(pieces, lambda piece: isinstance(piece, str)):
        group = list(run)
        text += [_unwrapped("".join(map(str, group)))] if is_words else group
    return tuple(piece for piece in text if piece)


def _pieces(node: SyntaxTreeNode, has_links: bool) -> Text:
    inner = _text(node.children, has_links)
    match node.type:
        case "maths" | "display":
            return (typeset(node.content),)
        case "code_inline":
            return (Code(node.content),)
        case "softbreak" | "hardbreak":
            return ("\n",)
        case "em" | "strong":
            return (Styled("em" if node.type == "em" else "strong", inner),)
        case "link" if not _FOLLOWED.match(address := str(node.attrs["href"])):
            is_bare = node.markup == "autolink"
            return ("<", *inner, ">") if is_bare else ("[", *inner, f"]({unquote(address)})")
        case "link" if has_links:
            return (WebLink(quote(str(node.attrs["href"]), safe=":/?#@=&%+,;").replace("~", "%7E"), inner),)
        case "link" | "image" | "inline":
            return inner
    return (node.content,)


def _unwrapped(words: str) -> str:
    """Chinese and Japanese have no space where a line ends."""

    def gap(found: re.Match[str]) -> str:
        around = words[found.start() - 1 : found.start()] + words[found.end() : found.end() + 1]
        is_wide = sum(unicodedata.east_asian_width(each) in "WF" for each in around) == 2
        return "" if is_wide and "\n" in found[0] else " "

    return re.sub(r"\s+", gap, words)


def _trimmed(text: Text) -> Text:
    pieces = list(text)
    for end, strip in ((0, str.lstrip), (-1, str.rstrip)):
        if pieces and isinstance(words := pieces[end], str):
            pieces[end] = strip(words)
    return tuple(piece for piece in pieces if piece)

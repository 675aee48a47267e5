"""The Markdown and LaTeX, in the cells and outputs of a notebook, with their places in its JSON."""

from __future__ import annotations

import json
import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from kepler_sym.documents import limits
from kepler_sym.documents.model import DocumentError, Passage

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"(\s*+:)?', re.DOTALL)
_ESCAPE = re.compile(r"\\u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w|\\u\w{4}|\\.")
_MAGIC = re.compile(r"\s*%%(latex|markdown)\b")
_OUTPUTS = ("text/latex", "latex", "text/markdown", "markdown")


@dataclass(frozen=True)
class _Strings:
    """The notebook's text, and where each of its string values stands."""

    text: str
    spans: list[tuple[int, int]]

    def value(self, number: object) -> Any:
        if not isinstance(number, str):
            return None
        return json.loads(self.text[slice(*self.spans[int(number)])], strict=False)

    def passage(self, lines: object, cell: int, *, is_old: bool) -> Passage:
        pieces, starts, ends = [], array("i"), array("i")

        def literal(start: int, end: int) -> None:
            pieces.append(self.text[start:end])
            starts.extend(range(start, end))
            ends.extend(range(start + 1, end + 1))

        listed = lines if isinstance(lines, list) else [lines]
        # Format 3 may leave the ends of lines out, and then does so for all.
        lacks_ends = is_old and len(listed) > 1 and not str(self.value(listed[0])).endswith(("\n", "\r"))
        for line in listed:
            if not isinstance(line, str):
                raise DocumentError(f"not a notebook: the text of cell {cell} is not made of strings")
            start, end = self.spans[int(line)]
            at = start + 1
            for escape in _ESCAPE.finditer(self.text, at, end - 1):
                literal(at, escape.start())
                character = json.loads(f'"{escape[0]}"')
                pieces.append("\ufffd" if "\ud800" <= character <= "\udfff" else character)
                starts.append(escape.start())
                ends.append(at := escape.end())
            literal(at, end - 1)
            if lacks_ends:
                pieces.append("\n")
                starts.append(end - 1)
                ends.append(end)
        return Passage("".join(pieces), starts, ends, cell)


def notebook_passages(text: str) -> Iterator[Passage]:
    if not text.strip():
        raise DocumentError("the notebook is empty")
    strings, notebook = _parse(text)
    cells = _items(notebook, "cells") or [
        cell for sheet in _items(notebook, "worksheets") for cell in _items(sheet, "cells")
    ]
    if not isinstance(notebook, dict) or not isinstance(
        notebook.get("cells", notebook.get("worksheets")), list
    ):
        raise DocumentError("not a notebook of format 3 or 4: it has no list of cells")
    size = 0
    for number, cell in enumerate(cells, 1):
        if not isinstance(cell, dict):
            raise DocumentError(f"not a notebook: cell {number} is not an object")
        for passage in _cell_passages(strings, cell, number, is_old="cells" not in notebook):
            if (size := size + len(passage.text)) > limits.FILE_BYTES:
                raise DocumentError(
                    f"its text is over the limit of {limits.FILE_BYTES // 10**6} MB; split it"
                )
            yield passage


def _cell_passages(
    strings: _Strings, cell: dict[str, Any], number: int, *, is_old: bool
) -> Iterator[Passage]:
    kind, source = strings.value(cell.get("cell_type")), cell.get("source", cell.get("input", []))
    first = strings.value(source[0] if isinstance(source, list) and source else source) or ""
    metadata = cell.get("metadata") if kind == "raw" else None
    if kind == "code" and (magic := _MAGIC.match(first)):
        kind = magic[1]
    elif isinstance(metadata, dict):
        kind = str(strings.value(metadata.get("raw_mimetype", metadata.get("format")))).removeprefix("text/")
    if kind in ("markdown", "heading", "latex"):
        # The output of such a cell only repeats it.
        passage = strings.passage(source, number, is_old=is_old)
        yield replace(passage, heading=kind == "heading", latex=kind == "latex")
        return
    for output in _items(cell, "outputs"):
        data = output.get("data", output) if isinstance(output, dict) else None
        if isinstance(data, dict) and (text := next(filter(None, map(data.get, _OUTPUTS)), None)):
            yield replace(strings.passage(text, number, is_old=is_old), output=True)


def _items(holder: object, key: str) -> list[Any]:
    value = holder.get(key) if isinstance(holder, dict) else None
    return value if isinstance(value, list) else []


def _parse(text: str) -> tuple[_Strings, Any]:
    """The json module keeps no positions, so each string value is swapped for its number before parsing."""
    spans = []

    def numbered(match: re.Match[str]) -> str:
        if match[1]:
            return match[0]
        spans.append(match.span())
        return f'"{len(spans) - 1}"'

    try:
        json.loads(text, strict=False)
        return _Strings(text, spans), json.loads(_STRING.sub(numbered, text), strict=False)
    except json.JSONDecodeError as error:
        message = f"the notebook is cut short or damaged, and is not JSON: {error.msg.removesuffix(' at')}"
        raise DocumentError(message, error.lineno) from error
    except (RecursionError, ValueError) as error:
        raise DocumentError("the notebook's JSON is nested too deep or holds too long a number") from error

"""The Markdown cells and LaTeX outputs of a notebook, with their places in its JSON."""

from __future__ import annotations

import json
import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from kepler_sym.documents.model import DocumentError, Passage

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"(\s*+:)?', re.DOTALL)
_ESCAPE = re.compile(r"\\u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w|\\u\w{4}|\\.")


@dataclass(frozen=True)
class _Strings:
    """The notebook's text, and where each of its string values stands."""

    text: str
    spans: list[tuple[int, int]]

    def value(self, number: object) -> Any:
        if not isinstance(number, str):
            return None
        return json.loads(self.text[slice(*self.spans[int(number)])], strict=False)

    def passage(self, lines: object, cell: int, output: bool = False) -> Passage:
        pieces, starts, ends = [], array("i"), array("i")

        def literal(start: int, end: int) -> None:
            pieces.append(self.text[start:end])
            starts.extend(range(start, end))
            ends.extend(range(start + 1, end + 1))

        for line in lines if isinstance(lines, list) else [lines]:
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
        return Passage("".join(pieces), starts, ends, cell, output)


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
    for number, cell in enumerate(cells, 1):
        if not isinstance(cell, dict):
            raise DocumentError(f"not a notebook: cell {number} is not an object")
        kind = strings.value(cell.get("cell_type"))
        if kind in ("markdown", "heading"):
            passage = strings.passage(cell.get("source", []), number)
            yield Passage(passage.text, passage.starts, passage.ends, number, heading=kind == "heading")
        for output in _items(cell, "outputs"):
            data = output.get("data", output) if isinstance(output, dict) else None
            if isinstance(data, dict) and (latex := data.get("text/latex", data.get("latex"))):
                yield strings.passage(latex, number, output=True)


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

"""Mending the slips that have only one repair, and changing no other byte."""

from __future__ import annotations

import json
import os
import re
import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from kepler_sym.documents import Document, Source, decode
from kepler_sym.lint import Claim, Verdict
from kepler_sym.workspace.findings import CheckedFile

_NOT_MATHS = re.compile(r"[\r\n]|(?<!\\)%|\\(?:label|tag|nonumber|notag)(?![A-Za-z])")
_COMMAND_AT_END = re.compile(r"\\[A-Za-z]+\Z")


@dataclass(frozen=True)
class Patch:
    """New text for a span of the file, ready to be written: in a notebook, escaped for JSON."""

    start: int
    end: int
    text: str


def patch_for(claim: Claim, document: Document) -> Patch | str:
    """The patch that mends a claim, or the reason why it is left to the author."""
    if claim.verdict != Verdict.WRONG:
        return "the line was not shown to be wrong"
    if len(claim.repairs) != 1:
        return "these repairs differ in meaning" if claim.repairs else "no small edit mends it"
    (repair,) = claim.repairs
    passage = document.passage(repair.start)
    first, last = passage.local((repair.start, repair.end))
    if repair.in_macro:
        return "the slip is inside a macro"
    if passage.output:
        return "the slip is in the output of a code cell"
    if passage.text[first:last] != repair.written:
        return "the repair does not match the text"
    new = _spaced(passage.text[max(first - 40, 0) : first], repair.replacement, passage.text[last : last + 1])
    head = _alike(repair.written, new)
    tail = _alike(repair.written[head:][::-1], new[head:][::-1])
    if any(head < m.end() and m.start() < last - first - tail for m in _NOT_MATHS.finditer(repair.written)):
        return "the repair would remove a line break, a comment or a label"
    first, last, new = first + head, last - tail, new[head : len(new) - tail]
    start = passage.starts[first] if first < len(passage.text) else passage.ends[-1]
    end = passage.ends[last - 1] if last > first else start
    if passage.cell is None:
        return Patch(start, end, new)
    if any(passage.ends[at] != passage.starts[at + 1] for at in range(first, last - 1)):
        return "the slip runs across two strings of the notebook"
    return Patch(start, end, json.dumps(new)[1:-1])


def without_partial_repairs(claims: Sequence[Claim]) -> tuple[Claim, ...]:
    """To mend a slip and not the lines that carry it on, or those and not the slip, would only hide it."""
    carried = {each.origin for each in claims if each.origin and each.verdict != Verdict.WRONG}
    unsafe = {each.first_line for each in claims if each.verdict == Verdict.WRONG and not each.is_fix_safe}

    def restricted(claim: Claim) -> Claim:
        if claim.first_line in carried and not claim.is_fix_safe:
            return replace(claim, repairs=())
        return replace(claim, is_fix_safe=False) if claim.origin in unsafe else claim

    return tuple(map(restricted, claims))


def _alike(one: str, other: str) -> int:
    """How many characters they share at the start."""
    pairs = enumerate(zip(one, other, strict=False))
    return next((count for count, (a, b) in pairs if a != b), min(len(one), len(other)))


def _spaced(before: str, new: str, after: str) -> str:
    r"""Keep `\pi` and `r` from running together as `\pir`."""
    if (new + after)[:1].isalpha() and _COMMAND_AT_END.search(before):
        new = " " + new
    return new + " " if after.isalpha() and _COMMAND_AT_END.search(new) else new


def mend(file: CheckedFile, unsafe: bool = False) -> tuple[Source, int] | None:
    """The file's source with its patches applied, and how many there were.

    Raises UnicodeError if the file's encoding cannot hold the result with every other byte the same.
    """
    proposed = {patch_for(claim, file.document) for claim in file.findings if unsafe or claim.is_fix_safe}
    patches: list[Patch] = []
    for patch in sorted(
        (p for p in proposed if isinstance(p, Patch)), key=lambda p: (p.start, p.end, p.text)
    ):
        if not patches or patches[-1].end < patch.start:
            patches.append(patch)
    if not patches or file.source is None:
        return None
    decoded = decode(file.source.data)
    if decoded.encode(decoded.text) != file.source.data:
        raise UnicodeError("the file mixes encodings")
    pieces, at = [], 0
    for patch in patches:
        pieces += [decoded.text[at : patch.start], patch.text]
        at = patch.end

    def moved(offset: int) -> int:
        return offset + sum(len(p.text) - (p.end - p.start) for p in patches if p.end <= offset)

    data = decoded.encode("".join(pieces) + decoded.text[at:])
    brought = {moved(offset): macros for offset, macros in file.source.brought.items()}
    return replace(file.source, data=data, brought=brought), len(patches)


def write_atomically(path: Path, data: bytes) -> None:
    """Whenever this is stopped, the file is either as it was or complete.

    The exception is a file that a new one cannot stand in for: it has hard links, or an owner whom this
    process cannot give a file to. That is written in place.
    """
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        target.write_bytes(data)
        return
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(0, "the file is read-only")
    with tempfile.TemporaryDirectory(dir=target.parent, prefix=".kepler-sym-") as folder:
        draft = Path(folder, target.name)
        _write(draft, "wb", data)
        if not target.exists() or _take_on(draft, target):
            draft.replace(target)
            return
    # The draft has shown that the disk has room.
    _write(target, "r+b", data)


def _write(path: Path, mode: str, data: bytes) -> None:
    with path.open(mode) as file:
        file.write(data)
        file.truncate()
        file.flush()
        os.fsync(file.fileno())


def _take_on(draft: Path, target: Path) -> bool:
    """Give the draft the target's owner and mode, and say whether it can then replace the target."""
    old, new = target.stat(), draft.stat()
    if (old.st_uid, old.st_gid) != (new.st_uid, new.st_gid):
        try:
            os.chown(draft, old.st_uid, old.st_gid)
        except OSError:
            return False
    shutil.copymode(target, draft)
    return old.st_nlink <= 1

"""Waiting until something that a check reads has changed."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from kepler_sym.workspace.books import folders_to_the_top
from kepler_sym.workspace.discovery import discover
from kepler_sym.workspace.findings import CheckError
from kepler_sym.workspace.settings import SettingsFinder

_LOOK_ANYWAY = 3000
"""Milliseconds. A document may take macros from a folder that is not watched."""


class _Survey(NamedTuple):
    inputs: list[object]
    folders: set[Path]


def changes(paths: Sequence[Path], force_exclude: bool, baseline: Path | None) -> Iterator[None]:
    """Yields at once, and again whenever the documents, their macros, settings or baseline differ.

    An event of the file system only prompts a look, so the report's own file starts no new check.
    """
    from watchfiles import watch

    seen = _survey(paths, force_exclude, baseline)
    yield
    while True:
        folders = seen.folders
        try:
            events = watch(
                *filter(os.path.isdir, folders),
                watch_filter=None,
                recursive=False,
                rust_timeout=_LOOK_ANYWAY,
                yield_on_timeout=True,
                ignore_permission_denied=True,
            )
            while seen.folders == folders:
                before, seen = seen, _survey(paths, force_exclude, baseline)
                if seen.inputs != before.inputs:
                    yield
                elif seen.folders == folders:
                    next(events)
            events.close()
        except FileNotFoundError:
            continue
        except (OSError, RuntimeError) as error:
            raise CheckError(f"cannot watch for changes: {error}") from error


def _survey(paths: Sequence[Path], force_exclude: bool, baseline: Path | None) -> _Survey:
    finder, inputs, files = SettingsFinder(), list[object](), [*paths]
    try:
        for each in discover(paths, finder, None, force_exclude):
            settings = finder.of(Path(each.path))
            inputs.append((each, settings))
            files += filter(None, [Path(each.path), settings.macros])
    except CheckError as error:
        inputs.append(str(error))
    if baseline:
        files.append(baseline)
        with suppress(OSError):
            inputs.append(baseline.read_bytes())
    own = {each if os.path.isdir(each) else each.parent for each in files}
    return _Survey(inputs, {above for each in own for above in folders_to_the_top(each)})

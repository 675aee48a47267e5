"""Checking texts as they are edited, one at a time, with a worker that stays warm."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from kepler_sym.documents import DocumentError, Notice, Source, gather
from kepler_sym.lint import Claim, Verdict
from kepler_sym.workspace.books import in_its_book, named_root
from kepler_sym.workspace.cache import Cache, cache_folder
from kepler_sym.workspace.choices import settled
from kepler_sym.workspace.findings import CheckedFile, CheckError
from kepler_sym.workspace.guard import Guard
from kepler_sym.workspace.jobs import JUDGE, Job, recalled
from kepler_sym.workspace.settings import SettingsFinder


class LiveChecker:
    """One thread calls `check`. Another may call the rest."""

    def __init__(self, *, cache: bool = True, judge: str = JUDGE) -> None:
        self._cache, self._judge, self._guard = cache_folder() if cache else None, judge, Guard()
        self._chapters: dict[tuple[Path, str | None], Source | None] = {}

    def check(
        self,
        path: Path,
        unsaved: Mapping[Path, bytes],
        found: Callable[[CheckedFile], None],
        is_stale: Callable[[], bool],
    ) -> CheckedFile | None:
        """`unsaved` holds the open texts, that of `path` among them. The result is None once `is_stale`.

        At each error or warning, `found` is given the results so far.
        """
        finder, chapters = SettingsFinder(), self._chapters
        try:
            settings = finder.of(path)
            if settings.excludes(path):
                return CheckedFile(str(path))
            source = gather(path, settings.macros, unsaved[path])[0]
            if (key := (path, named_root(source.data))) not in chapters:
                chapters[key] = in_its_book(*key, finder, unsaved)
        except (CheckError, DocumentError) as error:
            return CheckedFile(str(path), notices=(Notice(str(error), error=True),))
        if chapter := chapters[key]:
            source = replace(source, macros=chapter.macros)

        def go_on(claims: Sequence[Claim]) -> bool:
            if claims and (claims[-1].severity or claims[-1].verdict == Verdict.WRONG) and not is_stale():
                found(settled(CheckedFile(str(path), tuple(claims)), source, settings))
            return not is_stale()

        job = Job(source, settings.declare, judge=self._judge, cache=self._cache, is_live=True)
        with Cache(self._cache) as cache:
            file = recalled(job, cache)
        file = file or self._guard.examine(job, go_on)
        return None if is_stale() else settled(file, source, settings)

    def warm_up(self) -> None:
        """Start the worker, and have it import the judge."""
        self._guard.examine(Job(Source("empty.md", b""), judge=self._judge))

    def forget_books(self) -> None:
        """Some other file has changed, so a chapter's macros may have."""
        self._chapters = {}

    def interrupt(self) -> None:
        """End a stale check that is stuck on one claim, at the cost of its worker."""
        self._guard.interrupt()

    def close(self) -> None:
        self._guard.close()

"""`check`: files and folders in, every claim's verdict out."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Literal

from kepler_sym.documents import Notice, Source
from kepler_sym.lint import Verdict
from kepler_sym.workspace import running
from kepler_sym.workspace.baseline import Baseline
from kepler_sym.workspace.cache import Cache, cache_folder
from kepler_sym.workspace.choices import settled
from kepler_sym.workspace.discovery import discover
from kepler_sym.workspace.findings import CheckedFile, CheckError, Findings
from kepler_sym.workspace.fixing import mend, write_atomically
from kepler_sym.workspace.jobs import JUDGE, LONGEST_TIMEOUT, TIMEOUT, Job, recalled
from kepler_sym.workspace.settings import SettingsFinder, known_rules, valid_declarations

PathLike = str | os.PathLike[str]

_FIX_ROUNDS = 10


def check(
    paths: PathLike | Iterable[PathLike] = (),
    *,
    text: str | bytes | None = None,
    name: PathLike = "stdin.md",
    declare: Iterable[str] = (),
    select: Iterable[str] | None = None,
    ignore: Iterable[str] = (),
    strict: bool | None = None,
    force_exclude: bool = False,
    baseline: PathLike | None = None,
    update_baseline: bool = False,
    fix: bool | Literal["preview"] = False,
    unsafe_fixes: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    timeout: float | None = TIMEOUT,
    cache: bool = True,
    progress: running.Progress | None = None,
    judge: str = JUDGE,
) -> Findings:
    """Check documents and folders, as `kepler-sym check` does.

    `text` is checked as if it were the file `name`, which is neither read nor written. `select` and
    `strict` replace those settings; `declare` and `ignore` add to theirs. With `fix="preview"` the results
    are those of the mended files, but nothing is written. Only safe fixes are made, unless `unsafe_fixes`
    is set. `timeout` is the processor time for one claim, in seconds, or None for no limit. Without `cache`,
    none is read or written. `judge` names the function that gives the verdicts, as `module:name`.

    A file that cannot be read is reported in its notices. Raises `CheckError` if nothing can be checked.
    """
    named = [Path(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    declared = valid_declarations(declare, "declare")
    selected = None if select is None else known_rules(select, "select")
    ignored = known_rules(ignore, "ignore")
    if timeout is not None and not timeout > 0:
        raise CheckError(f"the timeout must be a positive number of seconds, not {timeout}")
    limit = min(timeout or LONGEST_TIMEOUT, LONGEST_TIMEOUT)
    if update_baseline and baseline is None:
        raise CheckError("there is no baseline to update: name one with --baseline")
    known = None if baseline is None else Baseline.read(Path(baseline), missing_ok=update_baseline)
    settings = SettingsFinder()
    given = None if text is None else (Path(name), text.encode() if isinstance(text, str) else text)
    found = discover(named, settings, given, force_exclude)

    def finish(file: CheckedFile, source: Source) -> CheckedFile:
        own = settings.of(Path(source.path))
        chosen = replace(
            own,
            select=own.select if selected is None else selected,
            ignore=(*own.ignore, *ignored),
            strict=own.strict if strict is None else strict,
        )
        file = settled(file, source, chosen)
        return known.silence(file) if known and not update_baseline else file

    folder = cache_folder() if cache and judge == JUDGE else None
    with running.cluster(scheduler) if scheduler else running.local(jobs) as runner:

        def run(sources: Sequence[Source]) -> list[CheckedFile]:
            work = [
                Job(each, (*settings.of(Path(each.path)).declare, *declared), limit, judge)
                for each in sources
            ]
            with Cache(folder) as kept:
                old = [recalled(job, kept) if folder else None for job in work]
            # A cluster's workers need not have this machine's folders.
            left = [
                job if scheduler else replace(job, cache=folder)
                for job, file in zip(work, old, strict=True)
                if not file
            ]
            new = iter(runner.run(left, progress))
            return [finish(file or next(new), source) for file, source in zip(old, sources, strict=True)]

        checked = run([each for each in found if isinstance(each, Source)])
        mended = _mend_all(checked, run, unsafe_fixes) if fix else checked

    if fix is True:
        mended = [
            after if given and after.path == str(given[0]) else _save(before, after)
            for before, after in zip(checked, mended, strict=True)
        ]
    results = iter(mended)
    files = [next(results) if isinstance(each, Source) else each for each in found]
    if known and update_baseline:
        files = list(map(known.update(files).silence, files))
    return Findings(tuple(files))


def _mend_all(
    files: Sequence[CheckedFile], run: Callable[[Sequence[Source]], list[CheckedFile]], unsafe: bool
) -> list[CheckedFile]:
    """One fix can uncover the next, so go on until none is left: then a second run changes nothing."""
    latest = list(files)
    pending = list(range(len(files)))
    for _ in range(_FIX_ROUNDS):
        drafts = {}
        for number in pending:
            try:
                if draft := mend(latest[number], unsafe):
                    drafts[number] = draft
            except UnicodeError:
                latest[number] = _not_fixed(files[number], "its encoding cannot be kept; save it as UTF-8")
        pending = []
        if not drafts:
            return latest
        rechecked = run([source for source, _ in drafts.values()])
        for (number, (_, count)), file in zip(drafts.items(), rechecked, strict=True):
            first = files[number]
            if _damage(file) > _damage(first):
                latest[number] = _not_fixed(first, "the mended text could not be read")
            elif first.source:
                latest[number] = replace(
                    file, fixed=latest[number].fixed + count, original=first.source.data, unfixed=first
                )
                pending.append(number)
    for number in pending:
        latest[number] = _not_fixed(files[number], "its repairs do not come to an end")
    return latest


def _damage(file: CheckedFile) -> tuple[bool, int]:
    return not file.complete, sum(claim.verdict == Verdict.UNREAD for claim in file.claims)


def _not_fixed(file: CheckedFile, reason: str, error: bool = False) -> CheckedFile:
    return replace(file, notices=(*file.notices, Notice(f"not fixed: {reason}", error=error)))


def _save(before: CheckedFile, after: CheckedFile) -> CheckedFile:
    if not after.fixed or after.source is None:
        return after
    path = Path(after.path)
    try:
        on_disk = path.read_bytes()
        # It is mended already if a hard link to it was checked too.
        if on_disk == after.source.data:
            return after
        if on_disk != after.original:
            return _not_fixed(before, "it changed while it was being checked", error=True)
        write_atomically(path, after.source.data)
    except OSError as error:
        return _not_fixed(before, str(error.strerror), error=True)
    return after

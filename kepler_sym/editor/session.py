"""The open documents, and the order in which they are checked."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from lsprotocol.types import PublishDiagnosticsParams

from kepler_sym.documents import Notice
from kepler_sym.editor.positions import Text
from kepler_sym.editor.showing import Mark, marks
from kepler_sym.workspace import CheckedFile, LiveChecker

_GRACE = 3.0
"""Seconds that a stale check may go on with one claim, before its worker is given up."""
_PATIENCE = 5.0
"""Seconds that a hover or a quick fix waits for the check of its text."""


@dataclass(eq=False)
class Draft:
    """One check of one version. `file` holds the results so far."""

    uri: str
    path: Path
    text: Text
    shown: list[Mark] = field(default_factory=list)
    file: CheckedFile | None = None
    is_stale: bool = False
    ended: asyncio.Event = field(default_factory=asyncio.Event)


class Session:
    """It lives in the event loop. One thread checks, the document that was changed last first."""

    def __init__(self, checker: LiveChecker, publish: Callable[[PublishDiagnosticsParams], None]) -> None:
        self._checker, self._publish = checker, publish
        self._drafts: dict[str, Draft] = {}
        self._waiting: dict[str, None] = {}
        self._running: Draft | None = None
        self._task: asyncio.Task[None] | None = None
        self._thread = ThreadPoolExecutor(1)
        self._thread.submit(checker.warm_up)

    def change(self, uri: str, path: Path, text: Text) -> None:
        self._renew(uri, path, text)
        self._waiting.pop(uri, None)
        self._waiting[uri] = None
        if (other := self._running) and not other.is_stale:
            # It will take up where it was, from the cache.
            self._renew(other.uri, other.path, other.text)
            self._waiting = {other.uri: None, **self._waiting}
        self._start()

    def refresh(self) -> None:
        """Some file has been saved, from which any document may take macros or settings."""
        self._checker.forget_books()
        for draft in list(self._drafts.values()):
            self._renew(draft.uri, draft.path, draft.text)
        self._waiting = {**dict.fromkeys(self._drafts), **self._waiting}
        self._start()

    def close(self, uri: str) -> None:
        self._waiting.pop(uri, None)
        self._checker.forget_books()
        if draft := self._drafts.pop(uri, None):
            self._drop(draft)
            self._publish(PublishDiagnosticsParams(uri, []))

    def end(self) -> None:
        for draft in self._drafts.values():
            draft.is_stale = True
        self._waiting.clear()
        self._checker.close()
        self._thread.shutdown(cancel_futures=True)

    async def results(self, uri: str) -> tuple[CheckedFile, Text] | None:
        """Of the text as it is now, or nothing if that changes meanwhile."""
        if (asked := self._drafts.get(uri)) is None:
            return None
        with suppress(TimeoutError):
            async with asyncio.timeout(_PATIENCE):
                while (
                    (draft := self._drafts.get(uri)) and draft.text is asked.text and not draft.ended.is_set()
                ):
                    await draft.ended.wait()
        draft = self._drafts.get(uri)
        return (draft.file, draft.text) if draft and draft.file and draft.text is asked.text else None

    def _renew(self, uri: str, path: Path, text: Text) -> None:
        self._drafts[uri], old = Draft(uri, path, text), self._drafts.get(uri)
        if old:
            self._drop(old)
            self._drafts[uri].shown = [moved for each in old.shown if (moved := each.moved(text, old.text))]

    def _drop(self, draft: Draft) -> None:
        def interrupt() -> None:
            if self._running is draft:
                self._checker.interrupt()

        draft.is_stale = True
        draft.ended.set()
        if self._running is draft:
            asyncio.get_running_loop().call_later(_GRACE, interrupt)

    def _start(self) -> None:
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._work())

    async def _work(self) -> None:
        loop = asyncio.get_running_loop()
        while self._waiting:
            draft = self._drafts[self._waiting.popitem()[0]]
            unsaved = {each.path: each.text.data for each in (*self._drafts.values(), draft)}
            file = await loop.run_in_executor(self._thread, self._check, loop, draft, unsaved)
            if file:
                self._show(draft, file, is_final=True)
            draft.ended.set()

    def _check(
        self, loop: asyncio.AbstractEventLoop, draft: Draft, unsaved: dict[Path, bytes]
    ) -> CheckedFile | None:
        """In the thread."""

        def found(file: CheckedFile) -> None:
            loop.call_soon_threadsafe(self._show, draft, file)

        self._running = draft
        try:
            return (
                None
                if draft.is_stale
                else self._checker.check(draft.path, unsaved, found, lambda: draft.is_stale)
            )
        except Exception as error:  # noqa: BLE001 (no text may stop the server)
            why = f"this file was not checked: {type(error).__name__}: {error}"
            return CheckedFile(str(draft.path), notices=(Notice(why, error=True),))
        finally:
            self._running = None

    def _show(self, draft: Draft, file: CheckedFile, is_final: bool = False) -> None:
        """Until the check has reached them, the marks of the version before stay, so that none flickers."""
        if draft.is_stale:
            return
        draft.file, new = file, marks(file, draft.text)
        if not is_final:
            reached = file.claims[-1].span[1]
            kept = [each for each in draft.shown if not each.code or each.span[0] >= reached]
            new = sorted([*new, *kept], key=lambda each: bool(each.code))
        if is_final or new != draft.shown:
            draft.shown = new
            diagnostics = [each.diagnostic(draft.uri, draft.text) for each in new]
            self._publish(PublishDiagnosticsParams(draft.uri, diagnostics, draft.text.version))

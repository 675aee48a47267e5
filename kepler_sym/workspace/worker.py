"""The child process in which documents are judged, so that a crash or an overrun can be survived.

It reads pickled jobs from its standard input, and answers each with a stream of messages: the
document's notices, each claim as soon as it is judged, then None. If the document cannot be
read, the one message before None is the notice that says why.
"""

from __future__ import annotations

import faulthandler
import gc
import os
import pickle
import pkgutil
import signal
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO

from kepler_sym.documents import DocumentError, Notice, Source, parse
from kepler_sym.lint import Claim
from kepler_sym.terms import forget

JUDGE = "kepler_sym.lint.judge:judge"
TIMEOUT = 15.0
LONGEST_TIMEOUT = 1e6
_STALL = 10
"""A process that gets no processor time at all is ended after this many times its limit, by the clock."""

Message = tuple[Notice, ...] | Notice | Claim | None


@dataclass(frozen=True)
class Job:
    source: Source
    declarations: tuple[str, ...] = ()
    timeout: float = TIMEOUT
    """Seconds of processor time for one claim."""
    judge: str = JUDGE
    skip: frozenset[int] = frozenset()
    """The claims, by number, that earlier attempts did not survive."""


def _answer(job: Job) -> Iterator[Message]:
    # Before its first claim, the judge is imported and reads the whole document.
    _allow(job.timeout + 5 + len(job.source.data) / 10_000)
    try:
        document = parse(job.source)
    except DocumentError as error:
        yield Notice(str(error), error.line, error=True)
        return
    # Not at the top: the parent imports this module for `Job`, and has no use for the reader.
    from kepler_sym.meaning import hint_notices

    yield (*document.notices, *hint_notices(document))
    for claim in pkgutil.resolve_name(job.judge)(document, job.declarations, job.skip):
        _allow(job.timeout)
        yield claim


def _allow(seconds: float) -> None:
    """End this process unless it makes progress within so much processor time. 0 lifts the limit.

    Neither watchdog needs the interpreter lock, so they also stop compiled code, and they work when
    the parent is gone. Windows has only the one that goes by the clock.
    """
    if sys.platform != "win32":
        signal.setitimer(signal.ITIMER_PROF, seconds)
        seconds *= _STALL
    if seconds:
        faulthandler.dump_traceback_later(seconds, exit=True)
    else:
        faulthandler.cancel_dump_traceback_later()


def _send(message: Message, channel: IO[bytes]) -> None:
    pickle.dump(message, channel)
    channel.flush()


def serve() -> None:
    # The caches hold many small trees with no cycles; the default pace spends a fifth of the time on them.
    gc.set_threshold(100_000, 50, 100)
    if sys.platform != "win32":
        # A parent that ignores or blocks the signal has passed that on.
        signal.signal(signal.SIGPROF, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGPROF])
    channel = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    # Whatever a library prints must not get among the messages.
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    while True:
        try:
            job = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        for message in _answer(job):
            _send(message, channel)
        _allow(0)
        _send(None, channel)
        # What was remembered of one file is of little use for the next.
        forget()
        gc.collect()

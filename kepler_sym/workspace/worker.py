"""The child process in which documents are judged, so that a crash or an overrun can be survived.

It reads pickled jobs from its standard input, and answers each with a stream of messages, then None.
In a live job it now and then sends `GO_ON` after a claim, and waits for a yes or a no.
"""

from __future__ import annotations

import faulthandler
import gc
import os
import pickle
import signal
import sys
import time
from itertools import count
from typing import IO

from kepler_sym.lint import Claim
from kepler_sym.terms import forget
from kepler_sym.workspace.cache import program
from kepler_sym.workspace.jobs import Job
from kepler_sym.workspace.judging import Message, answer

GO_ON = "go on?"
_ASK_EVERY = 0.03
"""Seconds. To ask after each recalled claim would take longer than to recall it."""
_STALL = 10
"""A process that gets no processor time at all is ended after this many times its limit, by the clock."""
_WARM_FOR = 20
"""How many live jobs may share what is remembered."""


def _do(job: Job, channel: IO[bytes]) -> None:
    asked = time.monotonic()
    # Before its first claim, the judge is imported and reads the whole document.
    for message in answer(job, lambda: _allow(job.timeout + 5 + len(job.source.data) / 10_000)):
        _send(message, channel)
        if isinstance(message, Claim):
            _allow(job.timeout)
            if job.is_live and time.monotonic() - asked > _ASK_EVERY:
                _send(GO_ON, channel)
                if not pickle.load(sys.stdin.buffer):
                    return
                asked = time.monotonic()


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


def _send(message: Message | str | None, channel: IO[bytes]) -> None:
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
    # Now, while the files on disk are those that are imported.
    program()
    for number in count(1):
        try:
            job = pickle.load(sys.stdin.buffer)
            _do(job, channel)
        except EOFError:
            return
        _allow(0)
        _send(None, channel)
        # What was remembered of one file is of little use for the next, but of much for its next version.
        if not job.is_live or number % _WARM_FOR == 0:
            forget()
            gc.collect()
            if number == 1:
                # What is left is the program itself, which later collections need not look through.
                gc.freeze()

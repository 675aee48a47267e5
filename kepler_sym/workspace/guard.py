"""Judging one file in a child process, and going on without a claim that the child did not survive."""

from __future__ import annotations

import os
import pickle
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from kepler_sym.documents import Notice
from kepler_sym.lint import Claim
from kepler_sym.workspace.findings import CheckedFile
from kepler_sym.workspace.jobs import Job
from kepler_sym.workspace.judging import Message, cut_short, given_up
from kepler_sym.workspace.worker import GO_ON

_MOST_LOST_CLAIMS = 10
_ENVIRONMENT = {
    "PYTHONHASHSEED": "0",
    # glibc would hand the memory of each z3 context back to the system, and fault it in again for the next.
    "MALLOC_TRIM_THRESHOLD_": str(256 << 20),
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
    # Each core has a child, and the judge's matrices are tiny: more threads would only get in the way.
    **dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
}


class _Lost(Exception):
    """The child is gone. The message says how, after the words "the worker"."""


class _Child:
    def __init__(self) -> None:
        path = [*filter(None, sys.path), str(Path(__file__).parents[2])]
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 (closed by `stop`)
        # -P: a yaml.py among the documents is not to be imported.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", "from kepler_sym.workspace.worker import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(path), **_ENVIRONMENT},
        )

    def ask(self, job: Job, go_on: Callable[[], bool]) -> Iterator[Message]:
        assert self._process.stdout
        try:
            self._tell(job)
            is_wanted = True
            while (message := pickle.load(self._process.stdout)) is not None:
                if message == GO_ON:
                    self._tell(is_wanted)
                    continue
                yield message
                if isinstance(message, Claim):
                    is_wanted = go_on()
        except (EOFError, OSError, pickle.UnpicklingError) as error:
            raise _Lost(self._cause()) from error

    def _tell(self, message: Job | bool) -> None:
        assert self._process.stdin
        pickle.dump(message, self._process.stdin)
        self._process.stdin.flush()

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def _cause(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(5)
        self._log.seek(max(self._log.seek(0, os.SEEK_END) - 100_000, 0))
        lines = self._log.read().decode(errors="replace").splitlines()
        status = self._process.returncode
        is_spent = sys.platform != "win32" and status == -signal.SIGPROF
        if is_spent or any(line.startswith("Timeout (") for line in lines):
            return "ran over its time limit"
        if status == 1 and lines:
            return f"failed with {lines[-1][:200]}"
        return f"died of signal {-status}" if status and status < 0 else f"died with status {status}"

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def stop(self) -> None:
        self.kill()
        for stream in (self._process.stdin, self._process.stdout, self._log):
            with suppress(OSError):
                if stream:
                    stream.close()


class Guard:
    """Keeps one child for each thread that calls `examine`, from file to file."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[_Child] = []
        self._busy: set[_Child] = set()
        self._closed = False

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for child in self._busy:
                child.kill()
            while self._idle:
                self._idle.pop().stop()

    def interrupt(self) -> None:
        with self._lock:
            for child in self._busy:
                child.kill()

    def examine(self, job: Job, go_on: Callable[[Sequence[Claim]], bool] = lambda _: True) -> CheckedFile:
        """A claim is given up when it has cost two children. The result lacks its `source`.

        In a live job, `go_on` is shown the claims so far after each, and may end the work.
        """
        tried: set[int] = set()
        lost: dict[int, str] = {}
        claims: list[Claim] = []
        while True:
            claims.clear()
            notices: list[Notice] = []
            try:
                for message in self._ask(replace(job, skip=frozenset(lost)), lambda: go_on(claims)):
                    if isinstance(message, Claim):
                        claims.append(message)
                    elif isinstance(message, Notice):
                        notices.append(message)
                    else:
                        claims.clear()
                        notices = [*message]
            except _Lost as cause:
                if not go_on(claims):
                    break
                if len(claims) not in tried and len(tried) < _MOST_LOST_CLAIMS:
                    tried.add(len(claims))
                    continue
                if len(claims) in tried - lost.keys():
                    lost[len(claims)] = str(cause)
                    continue
                notices.append(cut_short(claims[-1] if claims else None, str(cause)))
            break
        for number, how in lost.items():
            if number < len(claims):
                claims[number], notice = given_up(claims[number], how)
                notices.append(notice)
        return CheckedFile(job.source.path, tuple(claims), tuple(notices))

    def _ask(self, job: Job, go_on: Callable[[], bool]) -> Iterator[Message]:
        with self._lock:
            if self._closed:
                raise _Lost("was stopped")
            child = self._idle.pop() if self._idle else _Child()
            self._busy.add(child)
        answered = False
        try:
            yield from child.ask(job, go_on)
            answered = True
        finally:
            with self._lock:
                self._busy.remove(child)
                if answered and child.is_alive and not self._closed:
                    self._idle.append(child)
                else:
                    child.stop()

"""Spreading files over the cores of this machine, or over a Dask cluster."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from queue import Empty, SimpleQueue

from kepler_sym.documents import Notice
from kepler_sym.workspace.findings import CheckedFile, CheckError
from kepler_sym.workspace.guard import Guard
from kepler_sym.workspace.jobs import Job

Progress = Callable[[int, int], None]
"""Is told how many files are done, and how many there are."""

_CLUSTER_PATIENCE = 20
_REMOTE_GUARD = Guard()
"""Its children end with the Dask worker that holds it, when their input closes."""


@dataclass(frozen=True)
class Runner:
    executor: Executor
    examine: Callable[[Job], CheckedFile]
    has_workers: Callable[[], bool] = lambda: True

    def run(self, jobs: Sequence[Job], progress: Progress | None = None) -> list[CheckedFile]:
        """The results in the order of `jobs`, though the longest start first."""
        by_length = sorted(range(len(jobs)), key=lambda number: -len(jobs[number].source.data))
        futures = {self.executor.submit(self.examine, jobs[number]): number for number in by_length}
        results = {}
        if progress:
            progress(0, len(jobs))
        for future in self._as_completed(list(futures)):
            job = jobs[futures[future]]
            if future.cancelled():
                result = _unchecked(job, "the worker was cancelled")
            elif error := future.exception():
                result = _unchecked(job, f"the worker was lost ({type(error).__name__})")
            else:
                result = future.result()
            results[futures[future]] = result
            if progress:
                progress(len(results), len(jobs))
        return [
            results.get(number) or _unchecked(job, "the cluster has no workers left")
            for number, job in enumerate(jobs)
        ]

    def _as_completed(self, futures: Sequence[Future[CheckedFile]]) -> Iterator[Future[CheckedFile]]:
        """It ends early if no worker is left to complete the rest."""
        done: SimpleQueue[Future[CheckedFile]] = SimpleQueue()
        for future in futures:
            future.add_done_callback(done.put)
        left = len(futures)
        while left:
            try:
                yield done.get(timeout=1)
                left -= 1
            except Empty:
                if not self.has_workers() and done.empty():
                    return


def _unchecked(job: Job, cause: str) -> CheckedFile:
    notice = Notice(f"{cause}, so this file was not checked", error=True)
    return CheckedFile(job.source.path, notices=(notice,))


@contextmanager
def local(jobs: int | None) -> Iterator[Runner]:
    """The threads only wait: each has a child process that does the work."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    guard = Guard()
    executor = ThreadPoolExecutor(jobs or cores)
    try:
        yield Runner(executor, guard.examine)
    finally:
        guard.close()
        executor.shutdown(cancel_futures=True)


def examine_remotely(job: Job) -> CheckedFile:
    return _REMOTE_GUARD.examine(job)


@contextmanager
def cluster(address: str) -> Iterator[Runner]:
    try:
        from distributed import Client
    except ImportError as error:
        raise CheckError("a scheduler needs Dask: install kepler-sym[dask]") from error
    try:
        client = Client(address, timeout=_CLUSTER_PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise CheckError(f"cannot reach the scheduler at {address}: {error}") from error

    def has_workers() -> bool:
        try:
            client.wait_for_workers(1, timeout=_CLUSTER_PATIENCE)
        except (OSError, RuntimeError):
            return False
        return True

    with client:
        if not has_workers():
            raise CheckError(f"the scheduler at {address} has no workers")
        yield Runner(client.get_executor(pure=False), examine_remotely, has_workers)

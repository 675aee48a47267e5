"""Spreading files over the cores of this machine, or over a Dask cluster."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from dataclasses import dataclass

from kepler_sym.documents import Notice
from kepler_sym.workspace.findings import CheckedFile, CheckError
from kepler_sym.workspace.guard import Guard
from kepler_sym.workspace.worker import Job

Progress = Callable[[int, int], None]
"""Is told how many files are done, and how many there are."""

_CLUSTER_PATIENCE = 20
_REMOTE_GUARD = Guard()
"""Its children end with the Dask worker that holds it, when their input closes."""


@dataclass(frozen=True)
class Runner:
    executor: Executor
    examine: Callable[[Job], CheckedFile]

    def run(self, jobs: Sequence[Job], progress: Progress | None = None) -> list[CheckedFile]:
        """The results in the order of `jobs`, though the longest start first."""
        by_length = sorted(range(len(jobs)), key=lambda number: -len(jobs[number].source.data))
        futures = {self.executor.submit(self.examine, jobs[number]): number for number in by_length}
        results = {}
        if progress:
            progress(0, len(jobs))
        for future in as_completed(futures):
            number = futures[future]
            if future.cancelled() or future.exception():
                cause = (
                    "was cancelled"
                    if future.cancelled()
                    else f"was lost ({type(future.exception()).__name__})"
                )
                notice = Notice(f"the worker {cause}, so this file was not checked", error=True)
                results[number] = CheckedFile(jobs[number].source.path, notices=(notice,))
            else:
                results[number] = future.result()
            if progress:
                progress(len(results), len(jobs))
        return [results[number] for number in range(len(jobs))]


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
    with client:
        try:
            client.wait_for_workers(1, timeout=_CLUSTER_PATIENCE)
        except TimeoutError as error:
            raise CheckError(f"the scheduler at {address} has no workers") from error
        yield Runner(client.get_executor(pure=False), examine_remotely)

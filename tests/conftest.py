import os
import tempfile

import pytest

# The matrices are tiny, and threads that wait for work only slow the other tests down.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Set here, and not by a fixture, so that it also holds while the tests are collected.
_CACHE = tempfile.TemporaryDirectory(prefix="kepler-sym-cache-")
os.environ["KEPLER_SYM_CACHE_DIR"] = _CACHE.name


def pytest_unconfigure():
    _CACHE.cleanup()


def refuse_skip(report):
    if report.skipped and os.environ.get("KEPLER_SYM_NO_SKIPS"):
        report.outcome, report.longrepr = "failed", f"no test may be skipped here: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return refuse_skip((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return refuse_skip((yield))

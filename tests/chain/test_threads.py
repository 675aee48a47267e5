import threading
from concurrent.futures import ThreadPoolExecutor

from kepler_sym import constants, derivation, equal


def test_a_second_thread_waits_for_a_derivation_under_way():
    a, b = constants("a b")
    started, overtaken, runs = threading.Event(), threading.Event(), []

    @derivation("Slow")
    def slow(d):
        """It waits for the other thread to ask."""
        runs.append(started.set())
        overtaken.wait(0.3)
        return d.suppose(equal(a, b)).multiply(2)

    with ThreadPoolExecutor(1) as pool:
        first = pool.submit(slow.verify)
        started.wait()
        try:
            assert slow.verify() is first.result()
        finally:
            overtaken.set()
    assert len(runs) == 1

"""z3's answer depends neither on the machine's load nor on Ctrl-C."""

import pytest
import z3

from kepler_sym.kernel import signs


@pytest.mark.parametrize(
    ("tries", "expected"),
    [
        ([(0.8, 0.1, z3.unknown), (2.0, 0.3, z3.unsat)], True),
        ([(0.8, 0.8, z3.unknown)], None),
        ([(0.1, 0.1, z3.unknown)], None),
        ([(0.8, 0.1, z3.unknown), (2.0, 1.5, z3.unsat)], None),
    ],
)
def test_the_backstop_counts_processor_time(monkeypatch, tries, expected):
    """A try is its seconds by the clock, those of the processor, and z3's answer."""
    clocks, left = [0, 0], list(tries)

    def check(_):
        waited, spent, answer = left.pop(0)
        clocks[:] = clocks[0] + waited, clocks[1] + spent
        return answer

    monkeypatch.setattr(z3.Solver, "check", check)
    monkeypatch.setattr(signs, "monotonic", lambda: clocks[0])
    monkeypatch.setattr(signs, "thread_time", lambda: clocks[1])
    assert (signs._is_unsatisfiable.__wrapped__("(assert false)", signs.EFFORT), left) == (expected, [])


def test_z3_leaves_ctrl_c_to_python(monkeypatch):
    options = {}
    monkeypatch.setattr(
        z3.Solver, "set", lambda _, *given: options.update(zip(given[::2], given[1::2], strict=True))
    )
    signs._solver(signs.EFFORT)
    assert options["ctrl_c"] is False

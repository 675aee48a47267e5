"""`result.function` on a million values, checks included, beside hand-written NumPy with none.

python benchmarks/functions.py
"""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from kepler_sym import results

SIZE, ROUNDS, TARGET = 10**6, 7, 1.5


def newton(M: Any, e: Any) -> Any:
    """The textbook iteration, from the start that converges for every e < 1."""
    E = np.full_like(M, np.pi) * np.sign(M)
    while np.abs(residual := E - e * np.sin(E) - M).max() > 1e-14:
        E -= residual / (1 - e * np.cos(E))
    return E


def hyperbolic_newton(M: Any, e: Any) -> Any:
    """The same, from the usual logarithmic start."""
    H = np.sign(M) * np.log(2 * np.abs(M) / e + 1.8)
    allowed = 1e-14 * (1 + np.abs(M))
    while (np.abs(residual := e * np.sinh(H) - H - M) > allowed).any():
        H -= residual / (e * np.cosh(H) - 1)
    return H


def hyperbolic_mean(H: Any, e: Any) -> Any:
    """With the series that keeps the digits near a parabola."""
    M, near = e * np.sinh(H) - H, np.flatnonzero(np.abs(H) < 0.125)
    x, square = H[near], H[near] ** 2
    rest = x * square / 6 * (1 + square / 20 * (1 + square / 42 * (1 + square / 72)))
    M[near] = (e[near] - 1) * x + e[near] * rest
    return M


def best_times(rivals: list[Callable[..., Any]], inputs: dict[str, Any]) -> list[float]:
    """They take turns, so that a busy machine slows both alike."""
    times = np.empty((ROUNDS, len(rivals)))
    for row, column in np.ndindex(times.shape):
        start = time.process_time()
        rivals[column](**inputs)
        times[row, column] = time.process_time() - start
    return list(times.min(axis=0))


def main() -> int:
    uniform = np.random.default_rng(0).uniform
    sun = {"G": 6.674e-11, "M": 1.989e30}
    a, e, angle = uniform(1e11, 2e11, SIZE), uniform(0, 1, SIZE), uniform(-2 * np.pi, 2 * np.pi, SIZE)
    cases: list[tuple[str, str, Callable[..., Any], dict[str, Any]]] = [
        ("vis_viva", "v", lambda G, M, r, a: np.sqrt(G * M * (2 / r - 1 / a)),
         {**sun, "r": a * (1 - e), "a": a}),
        ("third_law", "T", lambda G, M, a: 2 * np.pi * np.sqrt(a**3 / (G * M)), {**sun, "a": a}),
        ("orbit_equation", "r", lambda p, e, theta: p / (1 + e * np.cos(theta)),
         {"p": a, "e": e, "theta": angle}),
        ("escape_speed", "v", lambda G, M, r: np.sqrt(2 * G * M / r), {**sun, "r": a}),
        ("keplers_equation", "E", newton, {"M": angle, "e": e}),
        ("keplers_equation", "E", newton, {"M": angle, "e": 0.2}),
        ("keplers_equation", "M", lambda E, e: E - e * np.sin(E), {"E": angle, "e": e}),
        ("hyperbolic_keplers_equation", "H", hyperbolic_newton, {"M": 3 * angle, "e": 1 + 4 * e}),
        ("hyperbolic_keplers_equation", "H", hyperbolic_newton, {"M": 3 * angle, "e": 2.0}),
        ("hyperbolic_keplers_equation", "M", lambda H, e: e * np.sinh(H) - H, {"H": angle, "e": 1 + 4 * e}),
        ("hyperbolic_keplers_equation", "M", hyperbolic_mean, {"H": angle, "e": 1 + 4 * e}),
    ]  # fmt: skip
    print(f"{'':42}{'function':>8}{'by hand':>11}{'ratio':>7}")
    ratios = []
    for name, unknown, by_hand, inputs in cases:
        function = getattr(results, name).function(unknown)
        np.testing.assert_allclose(function(**inputs), by_hand(**inputs), rtol=1e-8, atol=1e-9)
        ours, theirs = best_times([function, by_hand], inputs)
        ratios.append(ours / theirs)
        label = f"{name} {unknown}" + (f", e = {inputs['e']}" if isinstance(inputs.get("e"), float) else "")
        label += ", by series" * (by_hand is hyperbolic_mean)
        print(f"{label:42}{1e3 * ours:5.1f} ms{1e3 * theirs:8.1f} ms{ratios[-1]:7.2f}")
    return int(max(ratios) > TARGET)


if __name__ == "__main__":
    sys.exit(main())

"""Eleven ordinary orbital steps: `prove`, parsing included, against substitution and sympy's `simplify`.

    python benchmarks/steps.py

Every cache of both is cleared before each run, and each time is the least of a few runs of processor
time. Imports are paid for beforehand. The exit status is 1 if the total is under twenty times faster.
"""

from __future__ import annotations

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

import sympy
from sympy import Function, Matrix, cos, pi, simplify, sin, sqrt, symbols, tan

from kepler_sym import prove
from kepler_sym.terms.memory import forget

RUNS, TARGET = 7, 20


@dataclass(frozen=True)
class Case:
    """`baseline` substitutes the givens, solved by hand, and returns what must simplify to zero."""

    name: str
    claim: str
    given: list[str]
    declare: list[str]
    baseline: Callable[[], sympy.Basic]


t = symbols("t", real=True)
m, k, mu, a, n, h, p = symbols("m k mu a n h p", positive=True)
e = symbols("e", real=True)


def _motion() -> tuple[Matrix, Matrix, sympy.Expr, dict[sympy.Expr, sympy.Expr]]:
    position = Matrix([Function(name, real=True)(t) for name in "xyz"])
    distance = sqrt(position.dot(position))
    law = {each.diff(t, 2): -k * each / (m * distance**3) for each in position}
    return position, position.diff(t), distance, law


def _angular_momentum() -> sympy.Basic:
    r, v, _, law = _motion()
    return (m * r.cross(v)).diff(t).subs(law)


def _energy() -> sympy.Basic:
    _, v, distance, law = _motion()
    return (m * v.dot(v) / 2 - k / distance).diff(t).subs(law)


def _runge_lenz() -> sympy.Basic:
    r, v, distance, law = _motion()
    return ((m * v).cross(m * r.cross(v)) - m * k * r / distance).diff(t).subs(law)


def _runge_lenz_length() -> sympy.Basic:
    r, momentum = Matrix(symbols("x y z", real=True)), Matrix(symbols("p_x p_y p_z", real=True))
    distance, spin = sqrt(r.dot(r)), r.cross(momentum)
    vector = momentum.cross(spin) - m * k * r / distance
    energy = momentum.dot(momentum) / (2 * m) - k / distance
    return vector.dot(vector) - (m * k) ** 2 - 2 * m * energy * spin.dot(spin)


def _radial_acceleration() -> sympy.Basic:
    theta = Function("theta", real=True)(t)
    u = Function("u", real=True)(theta)
    turning = {theta.diff(t): h * u**2}
    return (1 / u).diff(t).subs(turning).diff(t).subs(turning) + h**2 * u**2 * u.diff(theta, 2)


def _vis_viva() -> sympy.Basic:
    theta = Function("theta", real=True)(t)
    r = a * (1 - e**2) / (1 + e * cos(theta))
    speed = (r.diff(t) ** 2 + (r * theta.diff(t)) ** 2).subs(theta.diff(t), h / r**2)
    return (speed - mu * (2 / r - 1 / a)).subs(h, sqrt(mu * a * (1 - e**2)))


def _keplers_equation() -> sympy.Basic:
    anomaly = Function("E", real=True)(t)
    r, rate = a * (1 - e * cos(anomaly)), {anomaly.diff(t): n / (1 - e * cos(anomaly))}
    return r.diff(t).subs(rate).diff(t).subs(rate) - n**2 * a**4 * (1 - e**2) / r**3 + n**2 * a**3 / r**2


def _polar_acceleration() -> sympy.Basic:
    r, theta = Function("r", real=True)(t), Function("theta", real=True)(t)
    along = (r * cos(theta)).diff(t, 2) * cos(theta) + (r * sin(theta)).diff(t, 2) * sin(theta)
    return along - r.diff(t, 2) + r * theta.diff(t) ** 2


def _half_angle() -> sympy.Basic:
    theta = symbols("theta", real=True)
    return tan(theta / 2) ** 2 - (1 - cos(theta)) / (1 + cos(theta))


def _third_law() -> sympy.Basic:
    period = 2 * pi * a * (a * sqrt(1 - e**2)) / sqrt(mu * a * (1 - e**2))
    return period**2 - 4 * pi**2 * a**3 / mu


def _squared_period() -> sympy.Basic:
    period = 2 * m * pi * a**2 * sqrt(1 - e**2) / sqrt(m * k * a * (1 - e**2))
    return period**2 - 4 * pi**2 * m * a**3 / k


NEWTON = r"m\ddot{\vec r} = -\frac{k\vec r}{|\vec r|^3}"
MOVING = [r"function \vec r(t)", "positive m, k"]
CASES = [
    Case(
        "angular momentum",
        r"\frac{d}{dt}(m\vec r\times\dot{\vec r}) = \vec 0",
        [NEWTON],
        MOVING,
        _angular_momentum,
    ),
    Case(
        "energy",
        r"\frac{d}{dt}\left(\frac12 m|\dot{\vec r}|^2 - \frac{k}{|\vec r|}\right) = 0",
        [NEWTON],
        MOVING,
        _energy,
    ),
    Case(
        "Laplace-Runge-Lenz vector",
        r"\frac{d}{dt}\left(m\dot{\vec r}\times(m\vec r\times\dot{\vec r})"
        r" - \frac{mk\vec r}{|\vec r|}\right) = \vec 0",
        [NEWTON],
        MOVING,
        _runge_lenz,
    ),
    Case(
        "its length",
        r"|\vec A|^2 = m^2k^2 + 2mE|\vec L|^2",
        [
            r"\vec L = \vec r\times\vec p",
            r"\vec A = \vec p\times\vec L - \frac{mk\vec r}{|\vec r|}",
            r"E = \frac{|\vec p|^2}{2m} - \frac{k}{|\vec r|}",
        ],
        ["positive m, k"],
        _runge_lenz_length,
    ),
    Case(
        "radial acceleration in u",
        r"\ddot r = -h^2u^2u''",
        ["r = 1/u", r"\dot\theta = hu^2"],
        [r"function r(t), \theta(t), u(\theta)", "positive h"],
        _radial_acceleration,
    ),
    Case(
        "vis-viva",
        r"\dot r^2 + r^2\dot\theta^2 = \mu\left(\frac2r - \frac1a\right)",
        [r"r = \frac{a(1-e^2)}{1+e\cos\theta}", r"\dot\theta = h/r^2", r"h^2 = \mu a(1-e^2)"],
        [r"function r(t), \theta(t)", r"positive a, h, \mu"],
        _vis_viva,
    ),
    Case(
        "Kepler's equation",
        r"\ddot r = \frac{n^2a^4(1-e^2)}{r^3} - \frac{n^2a^3}{r^2}",
        [r"E - e\sin E = nt", r"r = a(1-e\cos E)"],
        ["function E(t), r(t)", "positive a, n"],
        _keplers_equation,
    ),
    Case(
        "polar acceleration",
        r"\ddot x\cos\theta + \ddot y\sin\theta = \ddot r - r\dot\theta^2",
        [r"x = r\cos\theta", r"y = r\sin\theta"],
        [r"function r(t), \theta(t), x(t), y(t)"],
        _polar_acceleration,
    ),
    Case("half angle", r"\tan^2\frac\theta2 = \frac{1-\cos\theta}{1+\cos\theta}", [], [], _half_angle),
    Case(
        "third law",
        r"T^2 = \frac{4\pi^2a^3}{\mu}",
        [r"T = \frac{2\pi ab}{h}", r"b^2 = a^2(1-e^2)", r"h^2 = \mu a(1-e^2)"],
        [r"positive a, b, h, \mu"],
        _third_law,
    ),
    Case(
        "the period, squared",
        r"T^2 = \frac{4\pi^2ma^3}{k}",
        [r"T = \frac{2m\pi a^2\sqrt{1-e^2}}{\sqrt{mka(1-e^2)}}"],
        ["positive m, k, a"],
        _squared_period,
    ),
]


def clear_caches() -> None:
    sympy.core.cache.clear_cache()
    forget()


def timed(work: Callable[[], bool]) -> tuple[float, bool]:
    times, settled = [], work()
    for _ in range(RUNS):
        clear_caches()
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times), settled


def _vanishes(case: Case) -> bool:
    rest = simplify(case.baseline())
    return bool(rest.is_zero_matrix if rest.is_Matrix else rest == 0)


def main() -> int:
    print(f"{'step':28}{'prove':>10}{'simplify':>12}{'ratio':>8}")
    ours_in_all = theirs_in_all = 0.0
    for case in CASES:
        ours, proved = timed(lambda case=case: bool(prove(case.claim, case.given, case.declare)))
        theirs, zero = timed(lambda case=case: _vanishes(case))
        if not proved:
            sys.exit(f"{case.name} was not proved")
        note = "" if zero else "  (simplify does not reach 0)"
        print(f"{case.name:28}{ours * 1e3:7.1f} ms{theirs * 1e3:9.1f} ms{theirs / ours:8.1f}{note}")
        ours_in_all, theirs_in_all = ours_in_all + ours, theirs_in_all + theirs
    ratio = theirs_in_all / ours_in_all
    print(f"{'total':28}{ours_in_all * 1e3:7.1f} ms{theirs_in_all * 1e3:9.1f} ms{ratio:8.1f}")
    return 0 if ratio >= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())

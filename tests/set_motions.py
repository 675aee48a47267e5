"""The motions that the exercises of the first chapters set, integrated from their forces."""

import numpy as np
from motions import ACROSS, NORMAL, OUT, PLANET, SUN, G, gravity, integrate, length, one_body
from scipy.interpolate import make_interp_spline
from scipy.optimize import brentq

START = 1.3
CIRCULAR = (G * SUN / START) ** 0.5


def steady_circle():
    motion, r, v = one_body(0, 1, 4)
    return motion.also(R=START, omega=CIRCULAR / START, v_vec=v, a_vec=r + NORMAL)


def bead(omega=0.4):
    def push_of_the_rod(r, v):
        return 2 * omega * (r @ v) * np.cross(NORMAL, r) / (r @ r)

    motion, r, _ = integrate(push_of_the_rod, START * OUT, omega * START * (OUT + ACROSS), 3)
    return motion.also(r_vec=r, n_hat=NORMAL, theta_0=0, R=START, omega=omega)


def pulled_in():
    motion, r, _ = one_body(0, 0.3, 1.8, lambda r, _: -0.4 * r)
    distance = make_interp_spline(motion.times, length(r)[:, 0], 7)
    return motion.also(t_0=0, t_1=brentq(lambda time: distance(time) - START / 2, 0, 1.8, xtol=1e-14))


def dragged(gamma=0.05):
    motion, r, _ = one_body(0.2, 1.1, 4, lambda r, v: gravity(r, v) - gamma * v)
    return motion.also(gamma=gamma, f=-length(gravity(r, None)))


def spiral(beta=0.3):
    strength = (1 + beta**2) * PLANET * (START * CIRCULAR) ** 2
    motion, _, _ = one_body(beta, 1, 4, lambda r, _: -strength * r / length(r) ** 4)
    return motion.also(t_0=0, theta_0=0, R=START, beta=beta)


def launched(across):
    state = {"R": START, "R_0": START, "v_0": across * CIRCULAR, "Delta_v": (across - 1) * CIRCULAR}
    return one_body(0, across, 3)[0].also(t_0=0, t_1=0, **state)


SET_MOTIONS = {
    "steady circle": steady_circle,
    "bead": bead,
    "pulled in": pulled_in,
    "dragged": dragged,
    "spiral": spiral,
    "slow launch": lambda: launched(0.9),
    "launch to escape": lambda: launched(2**0.5),
}

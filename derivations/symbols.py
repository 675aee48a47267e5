"""The book's notation.

A sign given here is assumed of a symbol that is free, and has to be proved of one that is defined.
"""

from kepler_sym import constants, t, varying, vector

G, M, m = constants("G M m", positive=True)

r_vec, v_vec, F = vector("r", t), vector("v", t), vector("F", t)
r, v, u = varying("r", positive=True), varying("v", positive=True), varying("u", positive=True)
f = varying("f")

n_hat, x_hat, y_hat = vector("n_hat"), vector("x_hat"), vector("y_hat")
r_hat, theta_hat = vector("r_hat", t), vector("theta_hat", t)
theta, x, y = varying("theta"), varying("x"), varying("y")
t_0, t_1, t_2, theta_0 = constants("t_0 t_1 t_2 theta_0")

L_vec, A_vec, A = vector("L", t), vector("A", t), varying("A")
L, e = constants("L e", nonnegative=True)
E = constants("E")
k, p, a, b, T = constants("k p a b T", positive=True)
r_p, r_a, v_p, v_a = constants("r_p r_a v_p v_a", positive=True)
anomaly = varying(r"\mathcal{E}")

m_1, m_2 = constants("m_1 m_2", positive=True)

MEANINGS = {
    t: "the time; $t_0$ is any one instant of the motion",
    G: "the constant of gravitation",
    M: "the mass of the Sun, which is at the origin",
    m: "the mass of the planet",
    k: "the strength of the attraction, $GMm$",
    r_vec: r"the planet's position, of length $r$ and direction $\hat r$",
    v_vec: "its velocity, of length $v$",
    F: "the force on it; $f$ is the outward component of a central force",
    n_hat: r"the unit normal of the plane of motion, in which $\hat x$ and $\hat y$ are fixed axes",
    theta: r"the polar angle, measured from periapsis once there is an orbit; it grows along $\hat\theta$",
    u: "the inverse distance",
    L_vec: "the angular momentum, of length $L$",
    A: "the area that the radius has swept since $t_0$",
    A_vec: "the Laplace-Runge-Lenz vector",
    p: "the semi-latus rectum",
    e: "the eccentricity",
    a: "the semi-major axis; $b$ is the semi-minor axis",
    r_p: "the distance at periapsis, where the speed is $v_p$",
    r_a: "the distance at apoapsis, where the speed is $v_a$",
    E: "the energy",
    T: "the period",
    anomaly: r"the eccentric anomaly; $\mathcal{M}$ is the mean anomaly",
}

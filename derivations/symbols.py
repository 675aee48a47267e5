"""The book's notation.

A sign given here is assumed of a symbol that is free, and has to be proved of one that is defined.
Every line is held to the dimensions.
"""

from kepler_sym import constants, t, varying, vector

G = constants("G", positive=True, dimension="m^3 kg^-1 s^-2")
M, m, m_1, m_2 = constants("M m m_1 m_2", positive=True, dimension="mass")

r_vec, r = vector("r", t, dimension="length"), varying("r", positive=True, dimension="length")
v_vec, v = vector("v", t, dimension="velocity"), varying("v", positive=True, dimension="speed")
F, f = vector("F", t, dimension="force"), varying("f", dimension="force")
u = varying("u", positive=True, dimension="m^-1")

n_hat, x_hat, y_hat = vector("n_hat x_hat y_hat", dimension="number")
r_hat, theta_hat = vector("r_hat theta_hat", t, dimension="number")
theta, theta_0 = varying("theta", dimension="angle"), constants("theta_0", dimension="angle")
x, y = varying("x y", dimension="length")
t_0, t_1, t_2 = constants("t_0 t_1 t_2", dimension="time")

L_vec = vector("L", t, dimension="angular momentum")
L = constants("L", nonnegative=True, dimension="angular momentum")
A_vec = vector("A", t, dimension="kg^2 m^3 s^-2")
A = varying("A", dimension="area")
e = constants("e", nonnegative=True, dimension="number")
E = constants("E", dimension="energy")
k = constants("k", positive=True, dimension="N m^2")
T = constants("T", positive=True, dimension="time")
p, a, b, r_p, r_a, R = constants("p a b r_p r_a R", positive=True, dimension="length")
signed_a = constants("a", dimension="length")
"""The same symbol as `a`, where the orbit may be a hyperbola."""
v_0, v_p, v_a = constants("v_0 v_p v_a", positive=True, dimension="speed")
anomaly = varying(r"\mathcal{E}", dimension="angle")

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
    x: r"the coordinate along $\hat x$; $y$ is that along $\hat y$",
    u: "the inverse distance",
    L_vec: "the angular momentum, of length $L$",
    A: "the area that the radius has swept since $t_0$",
    A_vec: "the Laplace-Runge-Lenz vector",
    p: "the semi-latus rectum",
    e: "the eccentricity",
    a: "the semi-major axis, negative for a hyperbola; $b$ is the semi-minor axis",
    r_p: "the distance at periapsis, where the speed is $v_p$",
    r_a: "the distance at apoapsis, where the speed is $v_a$",
    E: "the energy",
    T: "the period",
    anomaly: r"the eccentric anomaly; $\mathcal{M}$ is the mean anomaly",
}

"""Two bodies.

The Sun is not nailed down: the planet pulls on it as hard as it pulls on the planet. The problem of two
bodies reduces to that of one, and only the third law needs a correction.
"""

from sympy import pi, sqrt

from kepler_sym import Derivation, Step, constants, derivation, equal, rate, t, vector

from .binet import gravity
from .central import newton
from .periods import third_law
from .solar_system import DAY, PLUTO_AND_CHARON
from .symbols import F, G, M, T, a, m, m_1, m_2, r_vec
from .vectors import radial_velocity

r_1, r_2, R_vec = vector("r_1 r_2 R", t, dimension="length")
F_1, F_2 = vector("F_1 F_2", t, dimension="force")
mu = constants("mu", positive=True, dimension="mass")
T_1 = constants("T_1", positive=True, dimension="time")


@derivation("The centre of mass moves uniformly")
def centre_of_mass(d: Derivation) -> Step:
    """The two forces are equal and opposite, so they cancel in the sum."""
    first = d.axiom(r"m_1 \ddot{\vec r}_1 = \vec F_1", "Newton's second law for the star").named("star")
    second = d.axiom(r"m_2 \ddot{\vec r}_2 = \vec F_2", "Newton's second law for the planet").named("planet")
    reaction = d.axiom(r"\vec F_1 = -\vec F_2", "Newton's third law").named("reaction")
    centre = d.define(R_vec, (m_1 * r_1 + m_2 * r_2) / (m_1 + m_2), "the centre of mass")
    total = first.add(second).substitute(reaction)
    return total.then(equal(rate(R_vec, 2), 0), using=[centre])


star, planet, reaction = map(centre_of_mass.line, ("star", "planet", "reaction"))


@derivation("The reduced mass")
def reduced_mass(d: Derivation) -> Step:
    """Divide each law by its mass and subtract. The separation moves like a single body of a smaller mass."""
    d.within(centre_of_mass)
    separation = d.define(r_vec, r_2 - r_1, "the position of the planet as seen from the star")
    reduced = d.define(mu, m_1 * m_2 / (m_1 + m_2), "the reduced mass")
    relative = d.show(
        r"\ddot{\vec r} = \frac{\vec F_2}{m_2} - \frac{\vec F_1}{m_1}", using=[separation, star, planet]
    )
    return relative.then(r"\mu\,\ddot{\vec r} = \vec F_2", using=[reaction, reduced])


@derivation("The third law for two bodies")
def third_law_two_body(d: Derivation) -> Step:
    """Now let the force between the two be gravity."""
    d.within(reduced_mass, radial_velocity)
    pull = d.axiom(r"\vec F_2 = -\frac{G m_1 m_2}{r^2}\,\hat r", "Newton's law of gravitation")
    d.say("Compare this with a body of the reduced mass that orbits a fixed sun of the total mass.")
    light, heavy, force = d.define(m, mu), d.define(M, m_1 + m_2), d.define(F, F_2)
    d.say("It obeys both laws that we began with, so every result so far holds for the separation.")
    d.establish(newton, using=[reduced_mass, light, force])
    d.establish(gravity, using=[pull, force, light, heavy, mu])
    return d.recall(third_law).hide().substitute(heavy)


third_law_two_body.worked(
    "Charon has an eighth of the mass of Pluto, so for them the correction matters. They go round each"
    " other in",
    T,
    lambda: third_law_two_body.function("T")(**PLUTO_AND_CHARON) / DAY,
    "days",
)


@derivation("A light planet")
def light_planet_limit(d: Derivation) -> Step:
    """Ignoring the planet's mass makes the square of the period too large by exactly the ratio
    of the masses.
    """
    d.within(third_law_two_body)
    fixed = d.define(T_1, 2 * pi * sqrt(a**3 / (G * m_1)), "the period about a fixed star")
    return d.show(r"\frac{T_1^2 - T^2}{T^2} = \frac{m_2}{m_1}", using=[third_law_two_body, fixed])

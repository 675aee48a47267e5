"""Two bodies.

The Sun is not nailed down: the planet pulls on it as hard as it pulls on the planet. The problem of two
bodies reduces to that of one, and only the third law needs a correction.
"""

from sympy import pi, sqrt

from kepler_sym import Derivation, Step, constants, derivation, equal, rate, t, vector

from .binet import gravity
from .central import newton
from .periods import third_law
from .solar_system import PLUTO_AND_CHARON
from .symbols import F, G, M, T, a, m, m_1, m_2, r_vec
from .vectors import radial_velocity

r_1, r_2, R_vec = vector("r_1 r_2 R", t, dimension="length")
F_1, F_2 = vector("F_1 F_2", t, dimension="force")
mu = constants("mu", positive=True, dimension="mass")
T_1 = constants("T_1", positive=True, dimension="time")

SYMBOLS = {R_vec: "the centre of mass of two bodies", mu: "their reduced mass"}


@derivation("The centre of mass moves uniformly")
def centre_of_mass(d: Derivation) -> Step:
    """Body 1 is the star and body 2 the planet. The two forces are equal and opposite, so they cancel in the
    sum.
    """
    first = d.axiom(r"m_1 \ddot{\vec r}_1 = \vec F_1", "Newton's second law for the star").named("star")
    second = d.axiom(r"m_2 \ddot{\vec r}_2 = \vec F_2", "Newton's second law for the planet").named("planet")
    reaction = d.axiom(r"\vec F_1 = -\vec F_2", "Newton's third law").named("reaction")
    centre = d.define(R_vec, (m_1 * r_1 + m_2 * r_2) / (m_1 + m_2), "the centre of mass")
    total = first.add(second, "add the two laws of motion").substitute(reaction)
    return total.then(equal(rate(R_vec, 2), 0), "divide by the total mass", using=[centre])


star, planet, reaction = map(centre_of_mass.line, ("star", "planet", "reaction"))


@derivation("The reduced mass")
def reduced_mass(d: Derivation) -> Step:
    """Divide each law by its mass and subtract. The separation moves like a single body of a smaller mass."""
    d.within(centre_of_mass)
    separation = d.define(r_vec, r_2 - r_1, "the position of the planet as seen from the star")
    relative = separation.then(
        r"\ddot{\vec r} = \frac{\vec F_2}{m_2} - \frac{\vec F_1}{m_1}",
        "differentiate twice, and put in both laws of motion",
        using=[star, planet],
    )
    single = relative.then(
        r"\ddot{\vec r} = \left(\frac{1}{m_1} + \frac{1}{m_2}\right) \vec F_2",
        "the forces are opposite",
        [reaction],
    )
    reduced = d.define(mu, m_1 * m_2 / (m_1 + m_2), "the reduced mass, the inverse of that bracket")
    return single.then(r"\mu\,\ddot{\vec r} = \vec F_2", r"multiply by $\mu$", using=[reduced])


@derivation("The third law for two bodies", rank="law")
def third_law_two_body(d: Derivation) -> Step:
    """Now let the force between the two be gravity."""
    d.within(reduced_mass, radial_velocity)
    pull = d.axiom(r"\vec F_2 = -\frac{G m_1 m_2}{r^2}\,\hat r", "Newton's law of gravitation")
    d.say("Compare this with a body of the reduced mass that orbits a fixed sun of the total mass.")
    light, heavy = d.define(m, mu, "its mass"), d.define(M, m_1 + m_2, "the mass of that sun")
    force = d.define(F, F_2, "the force on it")
    d.say("It obeys both laws that we began with, so every result so far holds for the separation.")
    d.establish(newton, "rename", using=[reduced_mass, light, force])
    d.establish(gravity, "since $Mm = m_1 m_2$", using=[pull, force, light, heavy, mu])
    return d.recall(third_law).substitute(heavy)


third_law_two_body.worked(
    "Charon has an eighth of the mass of Pluto, so for them the correction matters. They go round each"
    " other in",
    T,
    PLUTO_AND_CHARON,
    "days",
)


@derivation("A light planet")
def light_planet_limit(d: Derivation) -> Step:
    """Ignoring the planet's mass makes the square of the period too large by exactly the ratio
    of the masses.
    """
    d.within(third_law_two_body)
    fixed = d.define(T_1, 2 * pi * sqrt(a**3 / (G * m_1)), "the period about a fixed star")
    ratio = d.show(
        r"\frac{T_1^2}{T^2} = \frac{m_1 + m_2}{m_1}",
        "square, and divide by the true law",
        [third_law_two_body, fixed],
    )
    return ratio.then(r"\frac{T_1^2 - T^2}{T^2} = \frac{m_2}{m_1}", "subtract 1")


@derivation("The star's wobble", rank="exercise")
def stellar_wobble(d: Derivation) -> Step:
    """Many planets are found by the motion of their star. Show that it traces a small copy of the planet's
    orbit about the centre of mass.
    """
    d.within(reduced_mass)
    offset = d.recall(R_vec).then(
        r"\vec r_1 - \vec R = \frac{m_2\,(\vec r_1 - \vec r_2)}{m_1 + m_2}", r"subtract from $\vec r_1$"
    )
    return offset.then(
        r"\vec r_1 - \vec R = -\frac{m_2}{m_1 + m_2}\,\vec r", "the bracket is minus the separation", [r_vec]
    )


@derivation("The kinetic energy of a pair", rank="exercise")
def kinetic_energy_of_pair(d: Derivation) -> Step:
    """Split the kinetic energy of two bodies into that of their centre of mass and that of their
    separation.
    """
    d.within(reduced_mass)
    velocities = d.show(
        r"\dot{\vec r}_1 = \dot{\vec R} - \frac{\mu}{m_1}\,\dot{\vec r}, \quad"
        r" \dot{\vec r}_2 = \dot{\vec R} + \frac{\mu}{m_2}\,\dot{\vec r}",
        "solve the two definitions for the positions, and differentiate",
        using=[R_vec, r_vec, mu],
    )
    return velocities.then(
        r"\frac{m_1}{2} |\dot{\vec r}_1|^2 + \frac{m_2}{2} |\dot{\vec r}_2|^2"
        r" = \frac{m_1 + m_2}{2} |\dot{\vec R}|^2 + \frac{\mu}{2} |\dot{\vec r}|^2",
        "square them; the mixed terms cancel",
        using=[mu],
    )

"""Rounded measurements for the worked examples, in SI units unless a name says otherwise."""

KM, AU = 1e3, 1.495978707e11
DAY = 86400.0
YEAR = 365.25 * DAY

GRAVITATION = 6.6743e-11
SUN = {"G": GRAVITATION, "M": 1.32712440e20 / GRAVITATION}
EARTH = {"G": GRAVITATION, "M": 3.986004e14 / GRAVITATION}
EARTH_RADIUS = 6371 * KM
EARTH_ORBIT = {"a": AU, "e": 0.01671}
HALLEY: dict[str, float | str] = {"a": "17.83 au", "e": 0.9671}

PLUTO_AND_CHARON = {"G": GRAVITATION, "m_1": 1.303e22, "m_2": 1.586e21, "a": 19596 * KM}

# The semi-major axis in astronomical units, and the sidereal period in days.
PLANETS = {
    "Mercury": (0.38710, 87.969),
    "Venus": (0.72333, 224.70),
    "Earth": (1.00000, 365.26),
    "Mars": (1.52371, 686.98),
    "Jupiter": (5.2029, 4332.6),
    "Saturn": (9.5367, 10759.0),
    "Uranus": (19.189, 30688.0),
    "Neptune": (30.070, 60190.0),
}

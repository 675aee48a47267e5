import pytest
from sympy import cos, exp, sin

from kepler_sym import symbolic as s
from kepler_sym.notation.write.plain import to_plain
from kepler_sym.symbolic import cross, dot, equal, rate, t, to_formula
from kepler_sym.symbolic.from_sympy import to_term

G, M, m, a, L, e = s.constants("G M m a L e")
r, v, theta = map(s.varying, ("r", "v", "theta"))
u = s.varying("u", theta)
R, V, radial, across = (s.vector(name, t) for name in ("r", "v", "r_hat", "theta_hat"))


@pytest.mark.parametrize(
    ("operation", "arguments", "shown"),
    [
        (s.expand, [cross(R + m * V, V - R)], "m r⃗ × v⃗ + r⃗ × v⃗"),
        (s.expand, [(a + r) * m / (2 * (1 + e))], "mr/(2 + 2e) + ma/(2 + 2e)"),
        (s.expand, [cross(R, m * R)], "0⃗"),
        (s.factor, [a - a * e**2], "a(1 − e)(1 + e)"),
        (s.cancel, [(m * a - m * a * e**2) / m], "a(1 − e²)"),
        (s.collect, [a * radial + r * across + m * radial], "(m + a)r̂ + rθ̂"),
        (s.differentiate, [1 / u], "−(θ̇/u²)(du/dθ)"),
        (s.differentiate, [r**2, theta], "2r(dr/dθ)"),
        (s.differentiate, [s.norm(R)], "(r⃗ · r⃗̇)/|r⃗|"),
        (s.differentiate, [dot(R, R)], "2 r⃗ · r⃗̇"),
        (s.differentiate, [s.derivative(r**2)], "2rr̈ + 2ṙ²"),
        (s.work_out, [s.derivative(r * radial)], "r(dr̂/dt) + ṙr̂"),
        (s.substitute, [rate(r, 2) - r * rate(theta) ** 2, rate(theta), L / (m * r**2)], "r̈ − L²/(m²r³)"),
        (s.substitute, [m * r**2 * rate(theta), r**2 * rate(theta), a], "ma"),
        (s.substitute, [rate(R, 2), rate(R), V], "v⃗̇"),
        (s.substitute, [cross(V, R), cross(R, V), radial], "−r̂"),
        (s.antiderivative, [rate(r, 2) + a * t], "ṙ + (1/2)at²"),
        (s.antiderivative, [sin(theta), theta], "−cos θ"),
    ],
)
def test_computes_the_next_line(operation, arguments, shown):
    assert to_plain(operation(*map(to_term, arguments))) == shown


def test_solving_offers_each_root():
    roots = s.solve_for(to_formula(equal(m * v**2 / r, G * M * m / r**2)), to_term(v))
    assert list(map(to_plain, roots)) == ["√(GM/r)", "−√(GM/r)"]


def test_solves_for_a_vector_derivative():
    [root] = s.solve_for(to_formula(equal(m * rate(R, 2), -G * M * m * radial / r**2)), to_term(rate(R, 2)))
    assert to_plain(root) == "−(GM/r²)r̂"


def test_a_condition_is_left_alone():
    statement = to_formula(s.implies(equal(theta, 0), equal(r, a * cos(theta))))
    assert to_plain(s.substitute(statement, to_term(theta), to_term(0))) == "θ = 0 ⟹ r = a"


@pytest.mark.parametrize(("unknown", "cause"), [(a, "does not occur"), (r, "cannot solve")])
def test_says_why_it_cannot_solve(unknown, cause):
    with pytest.raises(s.SymbolicError, match=cause):
        s.solve_for(to_formula(equal(exp(r), cos(r))), to_term(unknown))

"""Right lines that once got an alarm, and wrong ones that were once proved, each beside a twin.

A `¶` is a paragraph break, and an `@` is where the twins differ.
"""

import pytest

from kepler_sym.documents.loading import loads
from kepler_sym.lint.judge import judge
from kepler_sym.lint.verdicts import Verdict


def claims(text, part):
    return list(judge(loads(text.replace("@", part).replace("¶", "\n\n"), "notes.md")))


SPARED = {
    # The text; what makes it right; what makes it a slip.
    "boundary conditions in a chain": (
        r"Let $w_t(x,t) = w_{xx}(x,t)$. At a pin,¶$$w(0,t) = w_{xx}(0,t) = 0$$¶At a clamp we get¶$$@$$",
        "w(0,t) = w_x(0,t) = 0",
        r"\frac{\partial}{\partial x}(x^3 t) = 3 x^3 t",
    ),
    "a vector and a remainder": (
        r"One step gives¶$$\vec p_1 = \vec p_0 + \tau \vec f + @$$",
        r"O(\tau^2)",
        r"\tau^2",
    ),
    "hats that mark amplitudes": (
        r"With $\vec g$ for gravity, substituting gives¶$$k @ + m s = 0$$",
        r"\hat q",
        r"\vec q",
    ),
    "a second case under its own condition": (
        r"The drift is¶$$u = 3 a + \sqrt{b}$$¶@ it follows that¶$$u = 3 a - \sqrt{b}$$",
        "If $c = 0$,",
        "From this",
    ),
    "the rows of a system that words announce": (
        r"@¶$$\begin{aligned} a \cos s + b \sin s &= 0 \\ b \cos s - a \sin s &= \cot s \end{aligned}$$",
        "So the equations are",
        "So we get",
    ),
    "a free constant in the general solution": (
        r"One solution is¶$$y = \sin t + 2 t + e^{-3t}$$¶All solutions are¶$$y = \sin t + 2 t + @$$",
        "K e^{-3t}",
        "e^{3t}",
    ),
    "a particular solution that is yet to be found": (
        r"$$\ddot y + 4 y = t$$¶The solution is¶$$y(t) = a \cos 2t + b \sin 2t + @$$",
        "y_p(t)",
        "t",
    ),
    "a mean that other lines settle": (
        r"We have¶$$@ = \left. \frac{d}{ds} e^{k (s - 1)} \right|_{s = 1}$$",
        r"\mathbb{E}[N]",
        "k^2",
    ),
    "a limit of a letter whose formula is far away": (
        r"The formula shows that¶$$\lim_{a \to 1} @ = \infty$$",
        "P",
        "(a + 2)",
    ),
    "a value that is given in words": (
        r"For a bead @,¶$$K = \frac{m}{2} w^2 r^2 = \frac{1}{2} w^2 r^2$$",
        "of unit mass",
        "on a ring",
    ),
    "an approximation that is gone on from": (
        r"$$g = \tanh s$$¶@¶So we obtain¶$$\frac{dg}{ds} = 4 e^{-2s}$$",
        r"Far out,¶$$g \approx 1 - 2 e^{-2s}$$",
        "",
    ),
    "a property that is given in words": (
        r"The profile $h(s)$ is @, so¶$$h(2 - s) + h(2 + s) = h(-2 - s) + h(2 + s)$$",
        "periodic",
        "smooth",
    ),
    "chances that add up to one": (r"So¶$$V = n^2 p (1 - p) + p = @$$", "p (n^2 q + 1)", "n p + p^3 + 5"),
    "a change that looks like a factor": (
        r"With $\delta = 3$ as the exponent, put¶$$a = 1 + @ a, \quad b = 1 + @ b$$¶We find $@ a = -@ b$.",
        r"\delta",
        "k",
    ),
    "a bracket with a sum after a thin space": (
        r"$$S = x (1 + x + x^2) = x \, \left( \sum_{k=0}^{@} x^k \right)$$",
        "2",
        "3",
    ),
    "a multiple angle": (
        r"$$c = \cos n\theta \cos\theta - \sin n\theta \sin\theta = @$$",
        r"\cos(n + 1)\theta",
        r"\cos(n\theta - \theta)",
    ),
    "cosets": (r"Let $N$ be a @. Then¶$$M = c N d N = c d N$$", "normal subgroup", "length"),
    "Grassmann variables": (
        r"The variables are @.¶$$W = 3 + k \xi \chi = 3 - k \chi \xi$$",
        "anticommuting",
        "small",
    ),
    "a congruence": (r"We work @. Here $3^2 \equiv 8^2$.", "modulo 11", "on paper"),
    "a wedge of forms": (r"$$S = (a + b) @ (a - b) = -2 a @ b$$", r"\wedge", r"\cdot"),
    "an integral whose limits are left out": (
        r"So¶$$Z = a \int@ e^{-s^2} \, ds = a \sqrt{\pi}$$",
        "",
        r"_0^\infty",
    ),
    "the velocity": (
        r"Let $K = \frac12 m |\vec v|^2 = \frac12 m \dot{\vec r} \cdot \dot{\vec r}$, and "
        r"$m \ddot{\vec r} = \vec G$. So¶$$\frac{dK}{dt} = \vec G \cdot \dot{\vec r} = @$$",
        r"\vec G \cdot \vec v",
        r"\vec G \cdot \dot{\vec r} + \vec G",
    ),
    "a real part with a name": (
        r"$$w = a k + b k^2 + i k$$¶This has¶$$c = \frac{w_r}{k} = @$$",
        "a + b k",
        r"\frac{w_r k^2}{k^4}",
    ),
    "a bracket inside an integral": (
        r"$$F = \int_1^2 \int_0^3 2 x y \, dy \, dx = \int_1^2 [x y^2]_0^3 \, dx = \int_1^2 @ \, dx$$",
        "9 x",
        "9 x^2",
    ),
    "one of two roots": (r"If @$z = 5$, then¶$$z^2 - 1 = 15$$", "$z = 4$ or ", ""),
    "a list of values": (r"Try $k = 0.25$@", " and then $k = -0.25$.", r". So¶$$4 k = 1.50$$"),
}


@pytest.mark.parametrize("name", SPARED)
def test_a_right_line_gets_no_alarm_and_its_twin_does(name):
    text, right, slip = SPARED[name]
    assert not [each.text for each in claims(text, right) if each.severity]
    assert any(each.severity for each in claims(text, slip))


PRODUCT_RULE = r"With $w(t)$ the speed,¶$$\frac{d}{dt}(M w) = M \frac{dw}{dt}$$"
SQUARE = "Much may be said of them, and at some length. " * 4 + "¶$$(a + b)^2 = a^2 + 2ab + b^2$$"
UNPROVED = {
    # The text; what makes its last line doubtful; what makes it true.
    "a letter that shrinks": (f"The load $M$ @. {PRODUCT_RULE}", "decreases as sand runs out", "is heavy"),
    "a letter that depends on time": (f"Take a @ load $M$. {PRODUCT_RULE}", "time-dependent", "heavy"),
    "a changing letter in a premise": (
        r"The load $M$ @. With $w(t)$ the speed,¶$$F = \frac{d}{dt}(M w)$$¶so¶$$F = M \dot w$$",
        "depends on time",
        "is heavy",
    ),
    "matrices of a given size": (
        f"Let $a$ and $b$ be two @. {SQUARE}",
        r"real $3 \times 3$ matrices",
        "numbers",
    ),
    "linear maps": (f"Let $a$ and $b$ be @. {SQUARE}", "linear maps", "lengths"),
    "elements of a group": (f"Let $a, b$ be @. {SQUARE}", "elements of a group", "lengths"),
    "a section on groups": (f"Each @ is closed. {SQUARE}", "subgroup", "shop"),
    "a step in a section on groups": (r"In this @, let $a b = c$. So $b a = c$.", "subgroup", "shop"),
    "a value from the example before": (
        r"**Example 1.** Let $k = 4$.¶@ We get¶$$k^2 = 16$$",
        "**Example 2.**",
        "",
    ),
    "a travelling profile": (
        r"@¶$$w = G(z - ct)$$¶so¶$$\frac{\partial w}{\partial t} = -cG$$",
        "A pulse is",
        "With the slope $G = h/l$, a ramp is",
    ),
    "a transform in braces": (r"$$@\{t w\} = t @\{w\}$$", "T", "k"),
    "a zero that a new law outlives": (
        r"$$h = b (1 + s^2)$$¶We count from the vertex, where $s = 0$.@ So¶$$h = b - s^2$$",
        r" The arc is¶$$l = c (s + s^3)$$¶",
        "",
    ),
    "a bar on a letter with a subscript": (r"With $w = a + i b$ complex, $\bar w @ = \bar w$", "_0", ""),
}


@pytest.mark.parametrize("name", UNPROVED)
def test_a_doubtful_line_is_not_proved_and_its_twin_is(name):
    text, doubtful, true = UNPROVED[name]
    assert claims(text, doubtful)[-1].verdict not in (Verdict.PROVED, Verdict.CONDITIONAL)
    assert claims(text, true)[-1].verdict == Verdict.PROVED

"""Each kind of slip is flagged, and its right twin is left alone. A `¶` is a paragraph break."""

import pytest

from kepler_sym.documents.loading import loads
from kepler_sym.lint.blame import Suspicion, blame
from kepler_sym.lint.evidence import WARNING, WRONG, Evidence, weight_of
from kepler_sym.lint.judge import judge
from kepler_sym.lint.rules import slip
from kepler_sym.lint.rulings import Ruling
from kepler_sym.lint.verdicts import Verdict


def claims(text):
    return list(judge(loads(text.replace("¶", "\n\n"), "notes.md")))


def alarms(text):
    return [each for each in claims(text) if each.severity]


SLIPS = {
    "two slips in a rewriting": (r"$$A = (p + 2q)^2 = p^2 + @$$", "3pq + 5q^2", "4pq + 4q^2", "broken-step"),
    "a false identity": (r"Expanding,¶$$(u - v)^3 = u^3 @ - v^3$$", "", "- 3u^2v + 3uv^2", "broken-step"),
    "a link between two true ones": (
        r"$$S = (k + 1)(k + 3) = @ = (k + 2)^2 - 1$$",
        "k^2 + 7k + 11",
        "k^2 + 4k + 3",
        "broken-step",
    ),
    "a solution that no edit mends": (
        r"The current obeys¶$$t \dot I + 2 I = 8$$¶The solution is¶$$I = @$$",
        "5t + 7",
        r"4 + \frac{3}{t^2}",
        "not-a-solution",
    ),
    "a solution with the wrong start": (
        r"$$\dot y = 2 y, \qquad y(0) = 5$$¶The solution is¶$$y = @ e^{2t}$$",
        "3",
        "5",
        "not-a-solution",
    ),
    "values in the sentence": (
        r"Take $R = 2.2\,\mathrm{k\Omega}$ and $I = 3.0\,\mathrm{mA}$. Then¶$$V = IR = @\,\mathrm{V}$$",
        "66",
        "6.6",
        "arithmetic",
    ),
    "a change of units": (r"$$72\,\mathrm{km/h} = @\,\mathrm{m/s}$$", "200", "20", "arithmetic"),
    "a sign that is not turned": (
        r"Since¶$$p > q$$¶it follows that¶$$-2p @ -2q$$",
        ">",
        "<",
        "contradiction",
    ),
    "the wrong quadrant": (
        r"Here $0 < \phi < \pi$, and¶$$\cos\phi = 0$$¶Therefore¶$$\phi = @\frac{\pi}{2}$$",
        "-",
        "",
        "contradiction",
    ),
    "a poor series": (r"We use¶$$\ln(1 + s) \approx s @ \frac{s^2}{2}$$", "+", "-", "approximation"),
    "numbers far apart": (r"$$\sqrt{50} \approx \frac{@}{14}$$", "299", "99", "approximation"),
    "a stencil": (r"$$y''(x) \approx \frac{y(x + h) - 2y(x) + y(x - h)}{@}$$", "2h^2", "h^2", "stencil"),
    "a stencil by index": (r"$$\frac{du}{dx} = \frac{u_{j+1} - u_{j-1}}{@\Delta x}$$", "", "2", "stencil"),
    "a zero below": (r"$$g = \frac{1}{a + b - (a @ b)}$$", "+", "-", "misprint"),
    "a value less itself": (r"$$d_n = \frac{c_{n+1} - c_{@}}{2 L}$$", "n+1", "n", "misprint"),
    "one index for two sums": (r"$$Z = \sum_{a} \sum_{@} W$$", "a", "b", "misprint"),
    "a series written out": (
        r"$$\sum_{k=1}^\infty \frac{1}{k^3} = 1 + \frac18 + \frac{1}{@} + \frac{1}{64} + \dots$$",
        "9",
        "27",
        "termwise",
    ),
    "a term left out of a series": (
        r"$$\sum_{k=0}^{90} \frac{1}{2^k} = 1 + @ \frac14 + \frac18 + \dots + \frac{1}{2^{90}}$$",
        "",
        r"\frac12 +",
        "termwise",
    ),
    "the terms of two sums": (
        r"$$Q = \sum_{j=1}^N (p_j + q_j)^2 = \sum_{j=1}^N (p_j^2 @ 2 p_j q_j + q_j^2)$$",
        "-",
        "+",
        "termwise",
    ),
    "two integrands": (
        r"$$J = \int_0^b (u(x) - w(x))^2\,dx = \int_0^b (u(x)^2 - @ u(x) w(x) + w(x)^2)\,dx$$",
        "4",
        "2",
        "termwise",
    ),
    "two antiderivatives": (
        r"$$K = \int \frac{ds}{9 + s^2} = \frac19 \int \frac{ds}{1 + @}$$",
        r"\frac{s}{3}",
        r"(\frac{s}{3})^2",
        "slip",
    ),
    "a series with another sum": (
        r"Expanding,¶$$\sinh s = \sum_{k=0}^\infty \frac{s^{2k+1}}{(2k @)!}$$",
        "+ 3",
        "+ 1",
        "broken-step",
    ),
    "an integrand that was given": (
        r"Let $h(x) = x^3$. Then¶$$A = \int_0^2 h(x)\,dx = @$$",
        "8",
        "4",
        "slip",
    ),
    "a matrix with a name": (
        r"$$M = \begin{pmatrix} 1 & 0 \\ 3 & 1 \end{pmatrix}$$¶so¶"
        r"$$M^{-1} = \begin{pmatrix} 1 & 0 \\ @ & 1 \end{pmatrix}$$",
        "-6",
        "-3",
        "slip",
    ),
    "a lost backslash": (r"$$a = \rho g$$¶Let¶$$P = 2 @ h + P_0$$", "rho", r"\rho", "misprint"),
    "a constant under an integral": (
        r"Along the path $q s^2 = B$. The work is¶$$W = \int_a^b B s^{-2}\,ds = B (@)$$",
        r"\frac1b - \frac1a",
        r"\frac1a - \frac1b",
        "slip",
    ),
    "a decay beside a large value": (
        r"$$L \dot I + R I = 0$$¶The solution is¶$$I = I_0 e^{-@}$$¶with $R = 47000$.",
        "R L t",
        "R t / L",
        "not-a-solution",
    ),
    "an index in the result": (r"$$T = \sum_{j=1}^{n} 2j = @ (n + 1)$$", "j", "n", "stray-index"),
    "an index that is not summed": (r"$$H = -\sum_{i=1}^{N} w_@ \log w_@$$", "k", "i", "stray-index"),
    "the time in a transform": (
        r"$$\mathcal{F}\{\delta(t - b)\} = e^{-i \omega @}$$",
        "t",
        "b",
        "stray-index",
    ),
    "an interpolation": (
        r"$$w_{j+1/2} = \frac{1}{8} (-w_{j-1} + @ w_j + 3 w_{j+1}) + O(\Delta x^3)$$",
        "5",
        "6",
        "stencil",
    ),
    "a root": (
        r"Take $p(\nu) = \nu^2 - 7\nu + 10$. Its roots are $\nu_1 = 2$ and $\nu_2 = @$.",
        "4",
        "5",
        "not-a-solution",
    ),
    "the speed of a wave": (
        r"$$\frac{\partial^2 h}{\partial t^2} = g D \frac{\partial^2 h}{\partial x^2}$$¶"
        r"The solutions are $h = F(x - c t)$, where $c = @$.",
        "g D",
        r"\sqrt{g D}",
        "not-a-solution",
    ),
    "two rates that are equated": (
        r"The gain is $G = a n$ and the loss is $L = b n^3$. Equating them gives¶$$n_* = @$$",
        r"\sqrt{b/a}",
        r"\sqrt{a/b}",
        "slip",
    ),
    "a later link of what is to be solved": (
        r"We need the roots of¶$$p = s^2 + s - 6 = (s @ 3)(s - 2)$$",
        "-",
        "+",
        "slip",
    ),
    "a result under a new name": (
        r"$$E = \frac{p^2}{2m}$$¶With $p = n h / a$, it follows that¶$$E_n = \frac{n^2 h^2}{2 m @}$$",
        "a",
        "a^2",
        "slip",
    ),
}


@pytest.mark.parametrize(("text", "wrong", "right", "code"), SLIPS.values(), ids=SLIPS)
def test_a_slip_is_flagged_once_and_its_twin_is_not(text, wrong, right, code):
    assert [each.code for each in alarms(text.replace("@", wrong))] == [code]
    assert alarms(text.replace("@", right)) == []


RIGHT = {
    "instead": r"On ice,¶$$a = g \sin\beta$$¶If it rolls instead, we get¶$$a = \frac{2}{3} g \sin\beta$$",
    "a second object": r"The lines $x + 2y = 3$ and $3x + 6y = 4$ never meet.",
    "a constant takes up a factor": r"Integrating,¶$$4 y^3 = t^2 + C$$¶so¶$$y^3 = \frac{t^2}{4} + C$$",
    "an equation being solved": r"We need $5(x + 2) - 3x = 4$, so $2x + 10 = 4$ and $x = -3$.",
    "a tangent elsewhere": r"Near 1,¶$$\ln s \approx s - 1$$",
    "units in the words": r"With $k = 80$ N/m and $s = 5$ cm,¶$$W = \frac12 k s^2 = 0.1\,\mathrm{J}$$",
    "part of a solution": r"$$\dot y + 2y = 6$$¶The transient solution is¶$$y = B e^{-2t}$$",
    "one case": r"$$\ddot y + k \dot y + y = 0$$¶Without damping the solution is¶$$y = \cos t$$",
    "a chain to solve": r"The cars meet when¶$$s = 30u = 90 - 15u$$",
    "size": r"Let $q = -2.0\,\mathrm{C}$ and $U = 3.5\,\mathrm{V}$. The size is¶$$W = qU = 7.0\,\mathrm{J}$$",
    "the next equation": r"$$\dot y = k y$$¶is solved by $y = B e^{kt}$. Next take¶$$\dot y = -k y$$",
    "a system": r"$$\begin{cases} 9a + 3b + 1 = 4 \\ 9a - 3b + 1 = 4 \end{cases}$$",
    "a system in columns": r"So $$\begin{array}{rcrcr} 4p & - & q & = & 7 \\ & & -2q & = & 6 \end{array}$$",
    "a point for a product": r"With $s = 3w$,¶$$A = h s = h.3w$$",
    "sums that are equal all the same": r"$$S = \sum_{k=-n}^{n} k^3 = \sum_{k=-n}^{n} (-k^3)$$",
    "a regrouped series": r"$$\sum_{k=1}^\infty \frac{1}{k(k+1)} = 1 - \frac12 + \frac12 - \frac13 + \dots$$",
    "a limit for a positive rate": r"$$\lim_{s \to \infty} \frac{e^{b s}}{s^2 + 4} = \infty$$",
    "a force that stops": r"For $0 < t < 2$,¶$$P(t) = 3t$$¶and no more. So¶$$J = \int_0^5 P(t)\,dt = 6$$",
    "a normal": r"$$\hat m \cdot \dot{\hat r} = 0, \quad \hat r \cdot \dot{\hat r} = 0$$",
    "remainders": r"Modulo 12, we have $9 + 8 = 5$.",
}


@pytest.mark.parametrize("text", RIGHT.values(), ids=RIGHT)
def test_a_right_text_raises_no_alarm(text):
    assert alarms(text) == []


def test_a_refuted_line_that_is_let_off_says_why():
    assert "turned to another case" in claims(RIGHT["instead"])[-1].message


def test_an_assumed_line_says_why():
    assert "no earlier equation has F" in claims("$$F = m a$$")[0].message


def test_a_warning_has_no_fix_and_proves_nothing():
    *_, warned, later = claims(r"Since¶$$p > q$$¶it follows that¶$$-p > -q$$¶and¶$$q + 1 > p + 1$$")
    assert (warned.verdict, warned.severity, warned.repairs) == ("undecided", "warning", ())
    assert later.verdict != "proved"


@pytest.mark.parametrize(
    ("claim", "verdict", "severity"),
    [
        ("F s = m a s", "proved", None),
        ("W = m a s", "undecided", "error"),
        ("F s = m a s^2", "wrong", "error"),
    ],
)
def test_a_line_that_must_follow(claim, verdict, severity):
    last = claims(f"$$F = m a$$¶<!-- kepler-sym: follows -->¶$${claim}$$")[-1]
    assert (last.verdict, last.severity) == (verdict, severity)


def graded(*evidence):
    return blame([Suspicion(frozenset(evidence), lambda: Ruling(Verdict.WRONG, "False.", rule=slip.RULE))])


def test_the_two_thresholds():
    strong = [each for each in Evidence if each.weight > 0]
    weak = next(each for each in strong if WARNING <= each.weight < WRONG)
    assert [graded(*each).severity for each in (strong, [weak], [])] == ["error", "warning", None]


def test_no_weight_of_evidence_makes_a_doubtful_reading_wrong():
    evidence = [Evidence.DOUBTFUL_READING, *(each for each in Evidence if each.weight > 0)]
    assert weight_of(evidence) > WRONG
    assert graded(*evidence).severity == "warning"


def test_a_suspicion_that_is_not_confirmed_blames_nobody():
    assert blame([Suspicion(frozenset(each for each in Evidence if each.weight > 0), lambda: None)]) is None


DENIED = {
    "a function of an operator": r"$$\hat q F(\hat y) = F(\hat y) \hat q$$",
    "units in the words": r"One is $p = 3$ m long, the other $q = 40$ cm. Therefore¶$$q > p$$",
    "complex letters": r"For complex amplitudes $P$ and $Q$,¶$$|P - Q|^2 = P^2 - 2PQ + Q^2$$",
    "order matters": r"These anticommute. Expanding,¶$$(s_1 + s_2)^2 = s_1^2 + 2 s_1 s_2 + s_2^2$$",
    "a function taken through an integral": r"With $u = b t$,¶$$x = \int_0^T u\,dt = u T$$",
    "a function of no stated form": r"Let $w(t)$ be the width. Then¶$$\int_0^T w\,dt = w T$$",
    "a formula beyond its range": r"$$g(s) = 2s, \quad 0 \le s \le 1$$¶Therefore¶$$\int_0^3 g(s)\,ds = 9$$",
    "a value at one instant": r"$$y = B e^{-kt}$$¶At $t = 0$, $y = B$. Differentiating,¶$$\dot y = 0$$",
    "a condition that was denied": r"Let $u < 0$. Then¶$$\sqrt{u^2} = u$$",
}


@pytest.mark.parametrize("text", DENIED.values(), ids=DENIED)
def test_what_the_words_deny_is_not_proved(text):
    assert claims(text)[-1].verdict not in ("proved", "conditional")


def test_an_identity_that_holds_for_operators_too_is_still_proved():
    assert claims("For these operators,¶$$s_1 (s_1 + s_2) = s_1^2 + s_1 s_2$$")[-1].verdict == "proved"


PROVED = {
    "an integrand that was given": r"$$g(x) = 3x^2$$¶Hence¶$$\int_1^2 g(x)\,dx = 7$$",
    "a constant by an initial value": r"$$y(t) = B e^{2t} + D$$¶If $y(0) = 4$, then $B + D = 4$.",
    "a name that the words spell out": r"$$z = 2 a w$$¶We express $w$ as $u/a$. Hence¶$$z = 2u$$",
    "a braced differential": r"$$y = x^3$$¶so¶$$\frac{d^2 y}{{dx}^2} = 6x$$",
}


@pytest.mark.parametrize("text", PROVED.values(), ids=PROVED)
def test_what_the_lines_before_give_is_proved(text):
    assert claims(text)[-1].verdict == "proved"

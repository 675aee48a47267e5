"""Notation that has two readings must give neither a false proof nor a false alarm."""

import pytest

from kepler_sym.documents.loading import loads
from kepler_sym.lint.judge import judge

FALSE = {
    "limits that name the other variable": r"Hence $$\int_{x=0}^{1} \int_{y=0}^{2} x \,dx\,dy = 2$$",
    "a current, not the imaginary unit": r"Hence $$\mathrm{i}(t)^2 = -t^2$$",
    "a value at a pole": r"Let $$G(s) = \frac{1}{s}$$ Hence $$\left. s G(s) \right|_{s=0} = 0$$",
    "n is not whole": r"Take $(-1)^n$. Here $n$ is not an integer. So $$\sin(n\pi) = 0$$",
    "a formula for odd terms": r"For odd $n$, $$b_n = \frac{4}{n}$$ Hence $$b_2 = 2$$",
    "a label, not an index": r"Let $$W_n = 3 n^2$$ Hence $$W_k = 3 k^2$$",
    "a field of the radius": r"Let $$\psi = \frac{1}{r}$$ Hence $$\nabla \psi = 0$$",
    "components that vary": r"Hence $$\nabla \cdot (G_x \hat x + G_y \hat y) = 0$$",
}
TRUE = {
    "the solution of the next equation": r"Take $$\frac{du}{dt} = b u$$ Its solution is $$u(t) = K e^{bt}$$ "
    r"Next, we have $$\frac{du}{dt} = -b u$$ Its solution is $$u(t) = K e^{-bt}$$",
    "numbered and lettered axes": r"Take $\mathbf{e}_1, \mathbf{e}_2$, and $\nabla \times \vec G$ "
    r"along $\hat x$. Hence $$2 b \mathbf{e}_3 = 2 b \mathbf{e}_z$$",
    "the first sign with the first differential": r"Hence $$\int_0^1 \int_0^2 x \,dx\,dy = 1$$",
    "the identity before the matrix": r"Let $$A = \begin{pmatrix} 2 & 0 \\ 0 & 3 \end{pmatrix}$$ "
    r"Hence $$\det(\lambda I - A) = (\lambda - 2)(\lambda - 3)$$",
}


def last(text):
    return list(judge(loads(text)))[-1]


@pytest.mark.parametrize("text", FALSE.values(), ids=FALSE)
def test_a_false_line_is_not_proved(text):
    assert last(text).verdict not in ("proved", "conditional")


@pytest.mark.parametrize("text", TRUE.values(), ids=TRUE)
def test_a_true_line_is_not_called_wrong(text):
    assert last(text).verdict != "wrong"


def test_a_range_in_its_own_column_is_no_part_of_the_equation():
    text = r"Hence $$\begin{aligned} (u + 1)^2 &= u^2 + 2u + 1 & -3 < u < 3 \end{aligned}$$"
    assert next(iter(judge(loads(text)))).verdict == "proved"

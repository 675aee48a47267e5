"""A document is split into links, and its letters are understood from the whole of it."""

import pytest

from kepler_sym import terms as t
from kepler_sym.documents.loading import loads
from kepler_sym.documents.wording import Cue
from kepler_sym.meaning.document import read_lines
from kepler_sym.meaning.outline import hint_notices


def read(text, *declarations):
    return read_lines(loads(text), declarations)


def written(text):
    return [" ".join(line.source[slice(*line.span)].split()) for line in read(text)]


def symbol(line, name):
    return next(each for each in t.symbols(line.relation) if each.name == name)


def arguments(line, name):
    return [each.name for each in symbol(line, name).of]


@pytest.mark.parametrize(
    ("latex", "links"),
    [
        ("a = b = c.", ["a = b", "b = c"]),
        (r"\begin{aligned} a &= b \\ &= c \\ &\quad + d \end{aligned}", ["a &= b", r"= c \\ &\quad + d"]),
        (r"a = b \\ -c = d", ["a = b", "-c = d"]),
        (r"a &= b \\ & - c = d", [r"a &= b \\ & - c", "= d"]),
        (r"a = b \, \, c", [r"a = b \, \, c"]),
        (r"a = b \, \, c = d", ["a = b", "c = d"]),
        (r"a &= 1 & b &= 2", ["a &= 1", "b &= 2"]),
        (r"a = 1, b = 2 \quad c = 3 \text{ and } d = 4", ["a = 1", "b = 2", "c = 3", "d = 4"]),
        (r"\begin{cases} a = 1 \\ b = 2 \end{cases}", ["a = 1", "b = 2"]),
        (r"\left\{ \begin{array}{l} a = 1 \\ b = 2 \end{array} \right.", ["a = 1", "b = 2"]),
        (r"\boxed{a = b} \quad (7)", ["a = b"]),
        (r"a = b \quad \text{(put $c$ for $d$)} \\ = c", ["a = b", "= c"]),
        (r"a = 3 \text{ km} \quad \text{at noon}", [r"a = 3 \text{ km}"]),
        (r"a_\perp = b \Rightarrow c = d", [r"a_\perp = b", "c = d"]),
        (r"a \propto b", []),
    ],
)
def test_links(latex, links):
    assert written(f"$${latex}$$") == links


def test_a_chain_goes_on_in_the_next_display():
    first, _, second = read("$$a = b + 1$$ and with $b = 2$ that is $$= 3$$")
    assert (second.chain, second.link, second.own_left) == (first.chain, 1, False)
    assert second.relation.lhs == first.relation.rhs


@pytest.mark.parametrize(
    "remark",
    [
        r"\intertext{Put $p = 1$, $q = 2$ and $w = 3$}",
        r"\intertext{$p = 1$ here, so}",
        r"\qquad \text{with } p = 1,\ q = 2 \\",
        r"\qquad \text{as } p = 1 \Rightarrow q = 2 \text{ and } w = 3 \\",
        r"\\ \text{(by symmetry)}",
    ],
)
def test_a_row_goes_on_from_the_main_chain(remark):
    first, *_, last = read(rf"\begin{{align}} a &= b {remark} &= c \end{{align}}")
    assert (last.chain, last.relation.lhs, last.doubt) == (first.chain, first.relation.rhs, "")


@pytest.mark.parametrize(
    "text",
    [
        r"$$a = b$$ Next, $$\eqref{other} = c = k$$",
        r"$$a = b \Rightarrow \text{\% of the total} = c = k$$",
        r"$a = b$, and the days in a year $= c = k$",
    ],
)
def test_words_or_a_citation_may_be_the_left_side(text):
    assert [(line.relation.lhs.name, line.own_left) for line in read(text) if line.relation] == [
        ("a", True),
        ("c", True),
    ]


def test_inline_mathematics_goes_on_if_no_words_stand_between():
    first, second = read("$a = b$ $= c$")
    assert second.relation.lhs == first.relation.rhs


def test_a_partial_derivative_at_a_point_is_no_vector():
    (line,) = read(r"$$\frac{\partial W}{\partial p}(3, 1, 2) = 5$$")
    assert line.relation and not line.clash


def test_an_unreadable_side_costs_only_its_links():
    lines = read(r"$$a = b = \wobble = c = d$$")
    assert [line.relation is not None for line in lines] == [True, False, False, True]
    assert r"\wobble" in lines[1].problem


def test_no_display_with_an_equals_sign_is_passed_over():
    assert read(r"$$\sum_{k=1}^n k$$")[0].problem


def test_a_line_is_found_in_the_file():
    text = "Words.\n\n$$ p = q = r $$"
    line = read(text)[1]
    assert text[slice(*line.math.source(*line.span))] == "q = r"


@pytest.mark.parametrize(
    ("words", "cue"),
    [
        ("Therefore", Cue.CONSEQUENCE),
        ("Putting this in, we get", Cue.CONSEQUENCE),
        ("We define", Cue.DEFINITION),
        ("By Hooke's law,", Cue.DEFINITION),
        ("For a sphere,", Cue.SPECIAL_CASE),
        ("To first order,", Cue.APPROXIMATE),
        ("The general solution is", Cue.SOLUTION),
        ("One is tempted to say", Cue.QUESTION),
        ("Here is a formula:", Cue.DEFINITION | Cue.WHERE),
        ("The volume is", Cue.NONE),
    ],
)
def test_cues(words, cue):
    assert read(f"{words} $$a = b$$")[0].cues & ~(Cue.NEW_CASE | Cue.IDENTITY) == cue


def test_where_and_arrows():
    _, arrow, where = read(r"$$a = b \implies c = d,$$ where $b = 2$.")
    assert Cue.ARROW in arrow.cues
    assert Cue.WHERE in where.cues


def test_labels_and_citations():
    first, second = read(r"$$a = b \quad (3)$$ From (3) and Eq. 12, $$c = d \tag{4}$$")
    assert (first.labels, second.labels, second.cites) == (("3",), ("4",), ("3", "12"))


def test_hints():
    text = (
        "<!-- kepler-sym: positive a -->\n<!-- kepler-sym: ignore -->\n\n$$b = 1$$\n\n"
        "<!-- kepler-sym: assume -->\n\n$$a = 2$$\n\n<!-- kepler-sym: huge a -->\n"
    )
    (line,) = read(text)
    assert line.hint == "assume"
    assert line.implicit == (t.Rel(">", t.Sym("a"), t.ZERO),)
    assert ["huge" in notice.message for notice in hint_notices(loads(text))] == [True]


def test_settings_declare():
    assert symbol(read("$$a = b$$", "vector a, b")[0], "a").vector


def test_variation_spreads_to_what_is_defined_and_not_to_parameters():
    lines = read(r"$$m \ddot s = -k s$$ $$w = s^2$$ $$s = B \cos \omega t$$")
    assert arguments(lines[1], "w") == ["t"]
    assert not any(symbol(lines[i], name).of for i, name in [(0, "m"), (0, "k"), (2, "B"), (2, r"\omega")])


def test_a_pinned_quantity_does_not_make_its_value_vary():
    assert not symbol(read(r"$$\dot s = w$$ $$s = S$$")[1], "S").of


def test_what_the_prose_calls_constant():
    assert not symbol(read(r"$$J = s^2 \dot\phi$$ and $J$ is conserved.")[0], "J").of
    before, after = read(r"$$\dot J = s$$ We show below that $J$ is constant. Hence $$J = s^2$$")
    assert before.implicit == ()
    assert after.implicit == (t.Rel("=", t.Deriv(symbol(after, "J"), t.TIME), t.ZERO),)


def test_a_constant_rate_is_not_a_constant():
    assert read(r"$$\dot S = c$$ The rate of change of $S$ is constant. So $$S = c t$$")[1].implicit == ()


def test_equal_to_a_constant():
    relation = read(r"$$s^2 \dot\phi = \text{const.}$$")[0].relation
    assert isinstance(relation.lhs, t.Deriv)
    assert relation.rhs == t.ZERO


def test_one_clock():
    line = read(r"$$\frac{ds}{dt} = \frac{ds}{d\phi} \dot\phi$$")[0]
    assert arguments(line, "s") == arguments(line, r"\phi") == ["t"]


def test_an_identity_of_operators_is_applied_to_the_variable():
    relation = read(r"$$\frac{d}{dt} = w \frac{d}{d\phi}$$")[0].relation
    assert relation.lhs.arg.name == r"\phi"
    assert relation.lhs.arg.of == (t.TIME,)


def test_three_meanings_of_a_prime():
    assert read("$$y'' = x y$$")[0].relation.lhs.var.name == "x"
    assert (
        read(r"Write $w' = \frac{dw}{d\phi}$. $$\dot s = s' \dot\phi$$")[1].relation.rhs.factors[0].var.name
        == r"\phi"
    )
    assert read(r"$$\dot s = 1$$ $$s + s' = 2a$$")[1].relation.lhs.terms[1].name == "s'"


def test_a_letter_changes_its_role_between_examples():
    lines = read("# A\n\n$$f(x) = x^2$$\n\n# B\n\n$$f(x, y) = x y$$ $$f_y = x$$")
    assert [arguments(line, "f") for line in lines] == [["x"], ["x", "y"], ["x", "y"]]
    assert lines[2].relation.lhs.partial


def test_a_subscript_beside_a_vector_is_a_component():
    assert isinstance(read(r"$$\vec G(x, y) = \vec a$$ $$G_x = 1$$")[1].relation.lhs, t.Sym)


def test_unmarked_vectors():
    cross, area = read(r"The cross product gives $$n = p \times (q + \|p\| q)$$ The area is $$\pi p q = 1$$")
    assert all(symbol(cross, name).vector for name in "npq")
    assert not symbol(area, "p").vector
    assert not symbol(read(r"$$n = p \times q$$")[0], "n").vector


def test_clashes_and_missing_arrows():
    assert read(r"$$\vec a = \vec b + c$$")[0].clash
    assert isinstance(read(r"$$\vec a = w \times \vec b$$ with $\vec w$ fixed.")[0].relation.rhs, t.Cross)


def test_a_letter_that_is_a_length_here_and_an_area_there():
    text = "# A\n\nThe area $S$ is $$S = a b$$\n\n# B\n\n$$\\vec S \\cdot \\vec n = S c$$"
    area, length = read(text)
    assert area.implicit == ()
    assert length.implicit[0].lhs in t.symbols(length.relation)
    assert length.implicit[0].lhs != area.relation.lhs


def test_a_polar_frame_is_explicit_unless_the_text_sets_it_otherwise():
    use = r"$$\dot{\vec e}_r = \dot\theta \vec e_\theta$$"
    assert all(isinstance(fact.rhs, t.Vec) for fact in read(use)[0].implicit)
    own = r"$$\vec e_r = \sin\theta \vec e_x - \cos\theta \vec e_y$$"
    facts = read(own + use)[1].implicit
    assert facts
    assert not any(isinstance(fact.rhs, t.Vec) for fact in facts)


def test_a_hat_on_an_estimate():
    line = read(r"The estimate is $$\hat x = a + 1$$")[0]
    assert not line.relation.lhs.vector
    assert line.implicit == ()


def test_e_with_two_meanings():
    line = read(r"With $e = 0.3$, $$s = e \, e^{-k t}$$")[1]
    plain, power = line.relation.rhs.factors
    assert (plain, power.base) == (t.Sym("e"), t.EULER)


def test_a_complex_quantity_is_not_taken_for_a_real_one():
    assert read(r"$$z = a e^{i b}$$")[0].relation.lhs.sort is t.Sort.COMPLEX


def test_units_and_words_in_italics():
    assert isinstance(read("$$g = 9.8 m/s^2$$")[0].relation.rhs.factors[1], t.Unit)
    assert isinstance(read("$$speed = 3$$")[0].relation.lhs, t.Sym)


def test_rereading():
    line = read(r"$$\begin{aligned} a &= b \\ &= \frac12 c + 1 \end{aligned}$$")[1]
    at = line.source.index("2")
    assert line.reread((at, at + 1), "3").rhs.terms[0].factors[0] == t.Div(t.ONE, t.number(3))
    assert line.reread((at, at + 1), "{") is None


def test_renaming_the_letters_changes_nothing():
    text = r"The position $P$ obeys $$M \ddot P = -K P$$ Let $W = P^2$. Then $$\dot W = 2 P(1 + K) \dot P$$"

    def shape(letters):
        lines = read(text.replace("The", "the").translate(str.maketrans("PMKW", letters)))
        nodes = [node for line in lines for node in t.walk(line.relation)]
        return [(type(node).__name__, len(getattr(node, "of", ()))) for node in nodes]

    assert shape("PMKW") == shape("sahu") == shape("yqbz")


def test_a_real_quantity_borrows_a_complex_value_for_one_line():
    real, trial = read(r"$$\ddot s = -s$$ Try $$s = e^{i t}$$")
    assert real.relation.lhs.arg.sort is t.Sort.REAL
    assert trial.relation.lhs.sort is t.Sort.COMPLEX


def test_variation_shown_only_far_away_is_doubted():
    rocket, law = r"$$\dot m = -k$$", r"$$\frac{d}{dt}(m \dot s) = m \ddot s$$"
    assert not read(rocket + law)[-1].unsure
    assert read(rocket + " and $a$" * 50 + law)[-1].unsure


def test_coordinates_that_depend_on_each_other_are_doubted():
    rule = r"$$\frac{\partial w}{\partial x} = \frac{\partial w}{\partial s}$$"
    assert not read(rule)[-1].unsure
    assert read("$$s = x + 1$$" + rule)[-1].unsure


def test_a_variable_held_fixed_is_not_differentiated_by():
    line = read(r"$$G(p, q) = p q$$ $$\left(\frac{\partial G}{\partial p}\right)_q = q$$")[1]
    assert line.relation.lhs.name == "held"
    assert [each.name for each in line.relation.lhs.args] == ["G", "p", "q"]


def test_a_derivative_at_a_point():
    assert isinstance(read(r"$$\left.\frac{dG}{ds}\right|_{s_0} = 0$$")[0].relation.lhs, t.At)


def test_a_current_is_real_and_an_impedance_is_not():
    assert isinstance(read("$$i(t) = -a t$$")[0].relation.lhs, t.Sym)
    assert t.IMAGINARY in t.walk(read("$$Z = a + j b$$")[0].relation)


def test_a_later_meaning_does_not_spread_backwards():
    lines = read("$$b = 2 K$$" + "$$c = 1$$" * 6 + r"$$K = w t$$ $$\dot s = K$$")
    assert not symbol(lines[0], "b").of


def test_values_at_two_instants():
    assert isinstance(read(r"$$S(t_1) = S(t_0) + 1$$")[0].relation.lhs, t.At)


@pytest.mark.parametrize("name", ["$k$", "k"])
def test_words_name_an_expression(name):
    (line,) = read(f"The sum $p + q^2$ will come up again. Call it {name}, for short.")
    assert (line.relation.lhs, line.own_left, line.source) == (t.Sym("k"), False, "p + q^2")
    assert Cue.DEFINITION in line.cues


@pytest.mark.parametrize("value", [r"s(\phi = 0)", "s(0)"])
def test_an_instant_picked_by_an_angle(value):
    at = read(rf"$$\dot s = 1$$ $$s(\phi) = \cos\phi$$ $${value} = 1$$")[2].relation.lhs
    assert [each.name for each in at.variables] == [r"\phi"]


def test_a_function_at_a_shifted_argument():
    assert isinstance(read(r"$$\dot w = G$$ $$G(x) = G(x - c t)$$")[1].relation.rhs, t.At)


def test_a_citation_between_formulas_belongs_to_the_one_it_leads_to():
    first, second = read("$$a = b$$ using (5), $$c = d$$ by (6).")
    assert (first.cites, second.cites) == ((), ("5", "6"))

"""The book as a reader uses it, in Chromium and in Firefox."""

from dataclasses import replace

import pytest
from browsers import HEIGHT

from kepler_sym import render
from kepler_sym.notation.write.glyphs import GLYPHS, MARKS

PHONE, LAPTOP = 390, 1280
OVERFLOWING = """[...document.querySelectorAll(".formula, td")].filter((holder) =>
    [...holder.querySelectorAll(".overlong, .math:not(.overlong) .katex-html > span")].some((piece) =>
        piece.getBoundingClientRect().right > holder.getBoundingClientRect().right + 1)).length"""


@pytest.fixture(scope="module")
def book(make_book, tmp_path_factory):
    signs = " ".join([f"${sign}$" for sign in GLYPHS] + [f"${mark}{{A}}$" for mark in MARKS])
    record = replace(make_book(), introduction=signs)
    return render.write(record, tmp_path_factory.mktemp("page"), "spring", ["html"])[0]


@pytest.fixture
def phone(browser, book):
    browser.open(book, PHONE)
    browser.ask("document.fonts.ready.then(() => 0)")
    browser.settle()
    return browser


def is_in_view(browser, selector):
    return browser.one(selector, "checkVisibility()") and -1 <= browser.box(selector)["top"] < HEIGHT


def go_back(browser):
    browser.ask("new Promise((done) => { onhashchange = () => done(0); history.back(); })")
    browser.settle()


def test_all_maths_is_typeset_and_fits_a_phone(phone):
    assert len(phone.all(".math", "tagName")) == len(phone.all(".math .katex-html", "tagName")) > 0
    assert phone.all(".katex-error, .katex [style*='color']") == []
    phone.click("#unfold")
    phone.settle()
    assert phone.ask(OVERFLOWING) == 0
    assert phone.ask("document.documentElement.scrollWidth") <= PHONE


def test_a_formula_too_wide_for_a_phone_stays_readable_and_scrolls(browser, make_book, tmp_path):
    wide = replace(make_book(), introduction=rf"Here is $\frac{{{' + '.join('abcxyz' * 10)}}}{{2}}$.")
    browser.open(render.write(wide, tmp_path, "wide", ["html"])[0], PHONE)
    browser.ask("document.fonts.ready.then(() => 0)")
    browser.settle()
    assert min(browser.all("main .math", "style.fontSize.replace('em', '') * 1 || 1")) > 0.8
    browser.one("main > p .overlong", "scrollTo(50, 0) ?? 0")
    assert browser.one("main > p .overlong", "scrollLeft") == 50
    assert browser.ask("document.documentElement.scrollWidth") <= PHONE


@pytest.mark.parametrize(
    ("link", "target"),
    [('#eq-2-4 .reason a[href="#eq-2-3"]', "#eq-2-3"), ("#eq-2-4 .grounds a", "#eq-1-1")],
    ids=["folded", "far"],
)
def test_back_returns_to_the_line_whose_reference_was_followed(phone, link, target):
    phone.click('nav a[href="#section-1"]')
    phone.one(link, "scrollIntoView({block: 'center'}) ?? 0")
    assert not is_in_view(phone, target)
    top = phone.box(link)["top"]
    phone.click(link)
    assert is_in_view(phone, target)
    go_back(phone)
    assert phone.box(link)["top"] == pytest.approx(top, abs=3)


def test_a_result_names_its_law_and_folds_its_audit_and_a_solution_away(phone):
    assert phone.one("#eq-1-4 .law .grounds") == "Rests on Newton's second law (1.1)."
    assert "z3" not in phone.one("main") and "Look it up" not in phone.one("main")
    phone.click("#eq-1-4 .audit summary")
    phone.click(".solution > summary")
    assert "Signs were decided by z3" in phone.one("main") and "Look it up" in phone.one("main")


@pytest.mark.parametrize("width", [PHONE, LAPTOP])
def test_the_symbols_and_the_contents_are_at_hand(browser, book, width):
    browser.open(book, width)
    browser.ask("document.fonts.ready.then(() => 0)")
    browser.click("#eq-2-4 .tag")
    top = browser.box("#eq-2-4")["top"]
    browser.click("#show-symbols")
    assert "stiffness" in browser.one("dialog[open]")
    browser.press("Escape")
    assert browser.all("dialog[open]") == []
    assert browser.box("#eq-2-4")["top"] == pytest.approx(top, abs=3)
    if width == PHONE:
        browser.click("#show-contents")
    link = f'{"dialog" if width == PHONE else "nav"} a[href="#section-1"]'
    assert is_in_view(browser, link)
    browser.click(link)
    assert browser.all("dialog[open]") == []
    assert is_in_view(browser, "#section-1")


def test_the_chart_is_text_of_a_readable_size_with_arcs_that_end_on_its_rows(phone):
    assert phone.all(".chart li") == ["1 Motion", "2 Energy (needs 1)"]
    assert phone.ask("parseFloat(getComputedStyle(document.querySelector('.chart li')).fontSize)") >= 14
    arc = phone.box(".chart path")
    middles = [
        (row["top"] + row["bottom"]) / 2 for row in phone.all(".chart li", "getBoundingClientRect().toJSON()")
    ]
    assert (arc["top"] + arc["bottom"]) / 2 == pytest.approx(sum(middles) / 2, abs=2)
    assert arc["height"] >= middles[1] - middles[0] - 1


def test_the_slider_redraws_the_curve(phone):
    before = phone.all(".curves path", "getAttribute('d')")
    assert phone.one(".slider output") == "2"
    phone.one(".slider input", "scrollIntoView({block: 'center'}) ?? 0")
    track = phone.box(".slider input")
    phone.click_at(round(track["right"] - 2), round(track["top"] + track["height"] / 2))
    assert phone.one(".slider output") == "3"
    assert phone.all(".curves path", "getAttribute('d')") != before

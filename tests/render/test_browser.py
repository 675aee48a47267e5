import shutil

import pytest

from kepler_sym import render
from kepler_sym.notation.write.glyphs import GLYPHS, MARKS

playwright = pytest.importorskip("playwright.sync_api")
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")

OVERFLOWING = """() => [...document.querySelectorAll(".formula, td")].filter((holder) =>
    [...holder.querySelectorAll(".katex-html > span")].some((piece) =>
        piece.getBoundingClientRect().right > holder.getBoundingClientRect().right + 1)).length"""


@pytest.fixture(scope="module")
def opened(make_book, tmp_path_factory):
    signs = " ".join([f"${sign}$" for sign in GLYPHS] + [f"${mark}{{A}}$" for mark in MARKS])
    [path] = render.write(make_book(signs), tmp_path_factory.mktemp("page"), "spring", ["html"])
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=CHROMIUM)
        yield browser.new_page(offline=True), path.as_uri()
        browser.close()


@pytest.fixture
def page(opened):
    page, address = opened
    page.goto(address)
    return page


def test_all_maths_is_typeset(page):
    assert page.locator(".math").count() == page.locator(".math .katex-html").count() > 0
    assert page.locator(".katex-error, .katex [style*='color']").count() == 0


@pytest.mark.parametrize("width", [360, 1400])
def test_no_formula_runs_off_the_page(page, width):
    page.set_viewport_size({"width": width, "height": 800})
    page.check("#unfold")
    page.wait_for_function(f"() => ({OVERFLOWING})() === 0", timeout=20_000)
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_a_link_unfolds_the_routine_step_it_leads_to(page):
    assert not page.locator("#eq-2-3").is_visible()
    page.click('#eq-2-4 .reason a[href="#eq-2-3"]')
    playwright.expect(page.locator("#eq-2-3")).to_be_visible()


def test_the_slider_redraws_the_curve(page):
    curve, value = page.locator(".curves path").first, page.locator(".slider output")
    before = curve.get_attribute("d")
    assert value.inner_text() == "2"
    page.locator(".slider input").press("ArrowRight")
    assert value.inner_text() == "3"
    assert curve.get_attribute("d") != before

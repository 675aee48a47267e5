"""The HTML report as a reader meets it, on a desk and on a phone."""

import pytest

from kepler_sym.documents import Notice, Source
from kepler_sym.lint import Claim, Severity, Verdict
from kepler_sym.report import as_html
from kepler_sym.workspace import CheckedFile, Findings

DESK, PHONE = 1280, 390
FILLER = "".join(f"Also $k_{{{n}}} = {n}$, of course.\n\n" for n in range(20))
WIDE = "(" + " + ".join(f"x^{{{n}}}" for n in range(30)) + ")"
TEXT = (
    f"# Falling\n\nLet $v = g t$.\n\n{FILLER}$$h = v t / 2 = g t^3 / 2$$\n\n{FILLER}"
    f"$$\\vec p = m \\vec v + m$$\n\nRoughly $g = 11$, and $t = 4$, with $\\left{WIDE[:-1]}\\right)$.\n"
)
FIX = r"v t / 2 = \frac{g t^2}{2}"
HOSTILE = "</template></script><img src=x onerror=document.title='owned'>"


def claim(written, verdict, message, at_fault=None, **more):
    start = TEXT.index(written)
    line, span = TEXT.count("\n", 0, start) + 1, (start, start + len(written))
    fault = (span[1] - len(at_fault), span[1]) if at_fault else None
    return Claim(line, line, 1, span, written, written, verdict, message, fault=fault, **more)


def findings():
    values = {"a": "5", "b": "6", r"\omega": "7", "v": "2", "g": "1", "t": "2"}
    slip = {"code": "slip", "uses": (3,), "counterexample": values, "sides": ("2", "4"), "fix": FIX}
    claims = (
        claim("v = g t", Verdict.ASSUMED, "It defines v."),
        *(claim(f"k_{{{n}}} = {n}", Verdict.ASSUMED, "It gives a value.") for n in range(20)),
        claim("h = v t / 2", Verdict.PROVED, "It follows."),
        claim("v t / 2 = g t^3 / 2", Verdict.WRONG, "An exponent is off.", "t^3 / 2", **slip),
        claim(r"\vec p = m \vec v + m", Verdict.WRONG, "A scalar is added.", "m", code="vector-and-scalar"),
        claim("g = 11", Verdict.UNDECIDED, "It is a poor figure.", code="slip", severity=Severity.WARNING),
        claim("t = 4", Verdict.UNDECIDED, "It had to follow.", code="slip", severity=Severity.ERROR),
    )
    texts = dict.fromkeys(("text", "read_as", "message", "code", "fix"), HOSTILE)
    evidence = {"counterexample": {HOSTILE: HOSTILE}, "sides": (HOSTILE, HOSTILE), "conditions": (HOSTILE,)}
    hostile = Claim(1, 1, 2, (1, 4), verdict=Verdict.UNDECIDED, **texts, **evidence)
    source = Source("b.md", f"$a=b$ $\\text{{<b>}}$ {HOSTILE.replace('<', '&lt;')}".encode())
    return Findings(
        (
            CheckedFile("fall.md", claims, source=Source("fall.md", TEXT.encode())),
            CheckedFile(HOSTILE, (hostile,), (Notice(HOSTILE, 1, error=True),), source=source),
        )
    )


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "report.html"
    path.write_text(as_html(findings()), "utf-8")
    return path


def is_in_view(browser, selector):
    """Nothing covers its middle."""
    box = browser.box(selector)
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    return browser.one(selector, f"contains(document.elementFromPoint({x}, {y}))")


def test_show_marks_only_those_claims():
    page = as_html(findings(), show=[Verdict.PROVED])
    assert (page.count('<span class="formula '), page.count("<button class=")) == (1, 1)


def test_the_overview_says_how_much_was_checked(browser, report):
    browser.open(report, DESK)
    assert browser.one("#overview h1") == "Checked 3 of 27 claims (11%)"
    first, second = browser.all("nav li")
    assert "Checked 3 of 26 claims (11%); 3 errors and 1 warning." in first
    assert "Not checked in full" in second
    assert all(name in browser.one("#key") for name in [*Verdict, "warning", "must follow"])


def test_the_panel_gives_the_reason_the_fault_the_values_and_the_fix(browser, report):
    browser.open(report, DESK)
    browser.click("[data-next=wrong]")
    assert browser.one(":focus .place") == "fall.md, line 45, claim 2 of 2"
    assert browser.one(":focus mark") == "t^3 / 2"
    assert "counterexample\nthe left side is 2 and the right side is 4\nat " in browser.one(":focus")
    assert browser.all(":focus div > .value annotation", "textContent") == ["v", "g", "t"]
    assert browser.one(":focus summary") == "3 other values"
    browser.click(".copy")
    assert (browser.ask("getSelection().toString()"), browser.one(".source code")) == (FIX, FIX)
    browser.click("#next")
    assert browser.all("#details dt") == ["written", "read as", "at fault"]
    assert browser.all("#details annotation", "textContent") == [r"\vec p = m \vec v + m", "m"]
    for mark, reason in {"warning": "poor figure", "error": "had to follow", "assumed": "defines v"}.items():
        browser.click(f"[data-next={mark}]")
        assert reason in browser.one(f"section.{mark}:focus")


def test_the_focus_follows_the_choice(browser, report):
    browser.open(report, PHONE)
    for key in ("Tab", "Tab", "Enter", "Tab"):
        browser.press(key)
    assert browser.one("#details a:focus") == "line 3"
    browser.press("Enter")
    browser.settle()
    assert is_in_view(browser, ".assumed:target:focus")
    browser.press("Enter")
    assert "It defines v." in browser.one("section:focus")
    for _ in ("Previous", "Next", "Close", "the next formula"):
        browser.press("Tab")
    assert browser.one(".formula:focus annotation", "textContent") == "k_{0} = 0"
    for _ in range(12):
        browser.press("Tab")
    assert is_in_view(browser, ".formula:focus")
    browser.press("Escape")
    assert browser.box("#details")["height"] == 0
    assert browser.one(".formula:focus annotation", "textContent") == "v = g t"


def test_on_a_phone_the_panel_opens_at_the_claim_and_closes(browser, report):
    browser.open(report, PHONE)
    for _ in range(2):
        browser.click("[data-next=wrong]")
        assert is_in_view(browser, "section.wrong h2") and is_in_view(browser, ".chosen")
        browser.ask("claims.scrollTop += 200")
    assert (
        browser.box("header")["height"] + browser.box("#details")["height"] < browser.ask("innerHeight") / 2
    )
    assert browser.ask("document.documentElement.scrollWidth") <= PHONE
    browser.click("#close")
    assert browser.box("#details")["height"] == 0


@pytest.mark.parametrize("width", [DESK, PHONE])
def test_a_place_can_be_found_in_the_source(browser, report, width):
    browser.open(report, width)
    browser.click("nav li:first-child a")
    assert is_in_view(browser, "#file-0 > h1")
    assert browser.all("#file-0 .line")[:3] == ["1", "3", "5"]
    number, formula = (
        browser.box(".line:has(+ .wrong[data-verdicts~=proved])"),
        browser.box(".wrong[data-verdicts~=proved]"),
    )
    assert 0 <= number["left"] < number["right"] <= formula["left"]
    assert formula["top"] <= number["top"] < formula["bottom"]


def test_a_documents_text_stays_text(browser, report):
    browser.open(report, DESK)
    browser.click("#file-1 .formula")
    assert browser.one("#details .source code") == HOSTILE
    assert browser.all("img, article b") == []
    assert browser.ask("document.title").startswith("kepler-sym")
    assert (
        browser.ask("performance.getEntriesByType('resource').filter((each) => !/^data:/.test(each.name))")
        == []
    )

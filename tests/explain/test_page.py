"""The page, in a real browser."""

import random

import pytest

from prover.cli.main import execute
from prover.explain.views import overview
from tests.explain.browser import CHROMIUM, chromium
from tests.explain.running import explained
from tests.explain.worked import LESSONS, WORKED, arguments_of

pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="there is no chromium on the PATH")

ODD_NAME = "</script></svg><img src=x onerror=alert(1)>&amp;\"'"


@pytest.fixture(scope="module")
def browser():
    pytest.importorskip("playwright")
    with chromium() as running:
        yield running


@pytest.fixture
def visit(browser, tmp_path):
    """Opens an explanation, and in the end requires that it made no other request and met no error."""
    page, trouble = browser.new_page(), []
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("console", lambda message: trouble.append(message.text))
    page.on("request", lambda request: request.url.endswith("page.html") or trouble.append(request.url))

    def open_page(explanation, width=1200):
        if explanation:  # or else the page is there already
            explanation.save(tmp_path / "page.html")
        page.set_viewport_size({"width": width, "height": 800})
        page.goto((tmp_path / "page.html").as_uri())
        return page

    yield open_page
    page.close()
    assert trouble == []


def traced(name, **choices):
    return explained(WORKED[name][0], WORKED[name][2], trace=True, **choices)


def random_clauses(variables):
    pick = random.Random(1)
    clauses = [
        [each * pick.choice([1, -1]) for each in pick.sample(range(1, variables + 1), 3)] for _ in range(5 * variables)
    ]
    return f"p cnf {variables} {len(clauses)}\n" + "".join(f"{a} {b} {c} 0\n" for a, b, c in clauses)


def test_stepping_by_keys_and_buttons(visit):
    page = visit(traced("pivots"))
    frames = page.locator(".frame:visible")
    assert frames.count() == 4
    points = []
    for count in (1, 2, 3):
        page.keyboard.press("ArrowRight")
        assert frames.count() == count
        points.append(page.locator(".current .point").text_content())
    assert points == ["(0, 0)", "(2, 0)", "(1, 1)"]
    page.keyboard.press("ArrowLeft")
    page.click("#previous")
    assert (frames.count(), page.input_value("#jump"), page.inner_text("#position")) == (1, "1", "of 4")
    assert page.is_disabled("#previous")
    page.click("#next")
    assert frames.count() == 2
    page.click("#all")
    assert frames.count() == 4


def test_jumping_to_a_step_and_axes_that_stay(visit):
    page = visit(traced("narrow-integers"))
    page.fill("#jump", "3")
    page.keyboard.press("Enter")
    assert page.locator(".frame:visible").count() == 3
    page.evaluate("location.hash = '5'")
    page.locator(".current[data-label='5.']").wait_for()
    ticks = page.evaluate("""[...document.querySelectorAll('.plot')].map(
        (plot) => [...plot.querySelectorAll('.tick')].map((tick) => tick.outerHTML).join())""")
    assert len(ticks) > 3 and len(set(ticks)) == 1


def test_the_answer_can_be_held_back(visit):
    page = visit(traced("farkas", answer="last"))
    assert page.locator(".frame:visible").count() == 0
    for _ in range(page.locator(".frame").count()):
        assert "sat" not in page.title() + page.inner_text("main")
        page.keyboard.press("ArrowRight")
    assert page.inner_text(".current").startswith("unsat (verified by the checker)")


def test_an_abbreviation_opens_where_it_stands(visit):
    nest = "".join(f"(and (or p{k} (or q r)) " for k in range(14)) + "q" + ")" * 14
    names = "".join(f"(declare-const {name} Bool)" for name in ["q", "r", *(f"p{k}" for k in range(14))])
    page = visit(explained(f"{names}(assert (xor {nest} {nest}))(check-sat)"))
    page.locator(".abbreviation").first.click()
    assert page.inner_text(".definition").startswith("(p₀ ∨ q ∨ r) ∧ (p₁ ∨ q ∨ r) ∧ (p₂")
    page.locator(".abbreviation").first.press("Enter")
    assert page.locator(".definition").count() == 0


def test_nothing_of_a_lesson_is_clipped_on_a_phone(visit, tmp_path):
    clipped = """[...document.querySelectorAll('html, .scroll')]
        .filter((each) => each.scrollWidth > each.clientWidth + 1).map((each) => each.textContent.slice(0, 60))"""
    for name in ["cdcl-dlis", "bdd", "gomory", "branch-and-bound", "omega-modulo", "difference-cycle", "lazy-full"]:
        assert execute([*arguments_of(LESSONS[name], tmp_path), "--html", str(tmp_path / "page.html")]) == 0
        page = visit(None, width=390)
        page.evaluate("document.querySelectorAll('details').forEach((each) => (each.open = true))")
        assert page.evaluate(clipped) == [], name


def test_print_shows_every_step_and_no_button(visit):
    page = visit(explained(WORKED["pigeons"][0]))
    page.keyboard.press("ArrowRight")
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator(".frame:visible").count() == page.locator(".frame").count() > 5
    assert page.locator("svg:visible").count() == 2
    assert not page.is_visible("nav")


def test_a_reference_leads_to_its_line(visit):
    page = visit(explained(WORKED["presents-139"][0]))
    page.locator(".frame .reference", has_text="(1)").first.click()
    assert "p₃ ≠ 0" in page.inner_text(".cited")


@pytest.mark.parametrize("name", ["learning", "presents-139", "job-shop-early", "narrow-integers", "multiplexer"])
def test_a_phone_needs_no_sideways_scrolling_and_labels_fit_their_boxes(name, visit):
    page = visit(traced(name, choices=["decide -6", "decide 1"] * (name == "learning")), width=360)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.locator("svg .node").count() > 0
    spills = """[...document.querySelectorAll('svg .node')].filter((node) =>
        node.getBBox().width > node.querySelector('rect').getBBox().width + 1).map((node) => node.textContent)"""
    assert page.evaluate(spills) == []
    overlaps = """[...document.querySelectorAll('svg')].flatMap((svg) => {
        const boxes = [...svg.querySelectorAll('.node rect')].map((rect) => rect.getBBox());
        return boxes.filter((a, i) => boxes.slice(0, i).some((b) =>
            a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height));
    }).length"""
    assert page.evaluate(overlaps) == 0


def test_figures_mark_what_matters(visit):
    page = visit(traced("learning", choices=["decide -6", "decide 1"]))
    assert page.locator(".node.marked .label").all_text_contents() == ["x₁", "¬x₂"]
    page = visit(explained(WORKED["differences-integers"][0] + "d: x - z <= 5"))
    assert sorted(page.locator(".weight.marked").all_text_contents()) == ["0", "0", "−1"]
    assert page.locator(".weight.faint").all_text_contents() == ["5"]
    page = visit(explained(WORKED["splinters"][0]))
    assert (page.locator(".lattice").count() > 0, page.locator(".solution").count()) == (True, 0)
    page = visit(traced("narrow-integers"))
    assert "x ≥ 2" in page.locator(".legend").all_text_contents()
    assert page.locator(".strict").count() == 0  # that branch is drawn at 2, and not as x > 1
    page = visit(explained("int x, y\nx >= 0, y >= 0, x + y < 2"))
    assert page.locator(".solution").count() == 3


def test_names_stay_text(visit):
    name = f"|{ODD_NAME}|"
    script = f"(declare-const {name} Int)(declare-const y Int)(assert (! (< {name} y) :named |a{ODD_NAME}|))"
    page = visit(explained(script + f"(assert (< y 0))(assert (or (> {name} 0) (< y {name})))(check-sat)", trace=True))
    assert f"a{ODD_NAME}" in page.inner_text("main")
    assert any(ODD_NAME in text for text in page.locator("svg title").all_text_contents())
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 1)


def test_a_large_proof_opens_on_demand(visit, monkeypatch):
    monkeypatch.setattr(overview, "MOST_NUMBERS", 3000)
    explanation = explained(random_clauses(150))
    assert len(explanation.text().splitlines()) < 150
    page = visit(explanation)
    assert "The proof has" in page.inner_text("main")
    hints = page.locator("#explorer details details")
    hints.first.wait_for()
    before = hints.count()
    page.locator("#explorer details details > summary", has_text="step").first.click()
    hints.nth(before).wait_for()
    farthest = page.evaluate("JSON.parse(document.getElementById('steps').textContent).steps.at(-1)[0]")
    page.fill("#explorer input", farthest)
    page.keyboard.press("Enter")
    page.get_by_text(f"with --step {farthest}").wait_for()


def test_the_explorer_keeps_names_as_text_and_shows_sums(visit, monkeypatch):
    monkeypatch.setattr("prover.explain.folding.MOST_WORK", 0)
    name = f"|{ODD_NAME}|"
    page = visit(explained(f"(declare-const {name} Real)(assert (< {name} 0))(assert (> {name} 1))(check-sat)"))
    page.locator("#explorer details details").first.wait_for()
    while page.locator("#explorer details:not([open])").count():
        page.locator("#explorer details:not([open]) > summary").first.click()
        # By a selector, since the page's content policy forbids the `eval` with which a function is polled.
        page.locator("#explorer details[open] > summary:only-child").first.wait_for(state="detached")
    assert ODD_NAME in page.inner_text("#explorer")
    assert "0 < −1" in " ".join(page.inner_text("#explorer").split())
    assert page.locator("img").count() == 0

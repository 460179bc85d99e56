"""The playground in Chromium. Starting Python there is costly, so the tests share one page and run in order."""

import hashlib
from itertools import combinations
from urllib.parse import urlencode

import pytest

from prover import grade
from tests.explain.browser import CHROMIUM
from tests.playground.serving import PYODIDE, playground

pytestmark = pytest.mark.skipif(not (CHROMIUM and PYODIDE.is_dir()), reason="needs Chromium and Pyodide")

MARKUP = "<img src=x onerror=alert(1)>"
DROP = """(files) => {
  const dataTransfer = new DataTransfer();
  for (const [name, text] of files) dataTransfer.items.add(new File([text], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


@pytest.fixture(scope="module")
def site():
    pytest.importorskip("playwright")
    with playground() as (page, address, requests):
        accidents = []
        page.on("pageerror", lambda error: accidents.append(error))
        page.on("dialog", lambda dialog: accidents.append(dialog))
        page.on("request", lambda request: request.url.startswith((address, "data:")) or accidents.append(request))
        page.goto(address)
        yield page, address, requests
        assert accidents == []


def shown(page, selector, text):
    return page.locator(selector, has_text=text).first.inner_text()


def test_a_typed_problem_is_read_and_explained(site):
    page = site[0]
    assert "budget" in shown(page, "#explanation", "unsat (verified by the checker)")
    page.fill("#problem", "low: x >= 1\nhigh: x <= * 0")
    assert shown(page, "#problem-error", "expected").startswith("Line 2")
    assert page.locator(".editor mark mark").text_content() == "*"
    page.fill("#problem", "low: 2x ≥ 1\nhigh: x <= 3/4")
    page.keyboard.press("Control+Enter")
    assert "high" in shown(page, "#explanation", "sat (verified")
    assert "2x ≥ 1" in shown(page, "#rows", "low") and not page.locator(".editor mark").count()


def test_stepping_by_keyboard_and_a_link_to_that_step(site):
    page = site[0]
    page.select_option("#example", label="three-lines.txt")
    page.select_option("#method", "simplex")
    page.focus("#explain-tab")
    page.keyboard.press("ArrowRight")
    page.locator("#options button", has_text="pivot s1 with y").press("Enter")  # not Bland's choice
    page.wait_for_selector("#undo:enabled")
    link, options = page.url, page.inner_text("#options")
    page.keyboard.press("Tab")
    assert page.evaluate("document.activeElement.parentElement.id") == "options"
    page.click("#finish")
    assert shown(page, "#prompt", "ended") == "The run has ended: sat."
    page.goto(link)
    page.wait_for_selector("#options button")
    assert page.inner_text("#options") == options and "pivot s1" not in options


def test_a_wrong_and_then_a_right_answer_at_phone_width(site):
    page = site[0]
    page.set_viewport_size({"width": 360, "height": 700})
    page.click("#grade-tab")
    page.select_option("#example", label="budget.txt")
    page.fill("#answer", "# my try\nbudget + 3*order")
    page.click("#hint")
    assert "y has not cancelled" in shown(page, "#feedback", "Wrong, on line 2")
    assert page.locator("#grade mark").text_content() == "budget + 3*order\n" and "Hint" in page.inner_text("#feedback")
    page.fill("#answer", "budget + 2*order + stock")
    page.keyboard.press("Control+Enter")
    assert "verified" in shown(page, "#feedback", "Correct")
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.set_viewport_size({"width": 1200, "height": 720})
    page.click("#exercise")
    assert shown(page, "#rows", "∨") and "# Derive the empty clause" in page.input_value("#problem")


@pytest.mark.parametrize("view", ["explain", "step"])
def test_markup_from_a_link_stays_text(site, view):
    page, address, _ = site
    problem = f"(declare-const |{MARKUP}| Real)(assert (! (> |{MARKUP}| 1) :named |</style>{MARKUP}|))(check-sat)"
    page.goto(f"{address}#{urlencode({'problem': problem, 'view': view, 'method': MARKUP})}")
    assert MARKUP in shown(page, f"#{view} .refute", "onerror") and MARKUP in shown(page, "#rows", "onerror")
    page.goto(f"{address}#{urlencode({'problem': 'p or q', 'view': 'step', 'choice': MARKUP})}")
    assert MARKUP in shown(page, "#error", "onerror")
    assert not page.locator("img").count()


def test_a_hard_problem_is_stopped_and_the_next_is_answered(site):
    page, address, _ = site
    holes = [" or ".join(f"p{pigeon}_{hole}" for hole in range(11)) for pigeon in range(12)]
    apart = [f"!p{a}_{hole} | !p{b}_{hole}" for hole in range(11) for a, b in combinations(range(12), 2)]
    page.goto(f"{address}#{urlencode({'problem': ';'.join(holes + apart), 'method': 'dpll'})}")
    shown(page, "#rows", "p0_0")
    page.click("#stop")
    assert shown(page, "#error", "Stopped") and not page.inner_text("#explanation")
    page.fill("#problem", "p and not p")
    page.click("#run")
    assert shown(page, "#explanation", "unsat (verified")


def test_the_checker_alone_verifies_dropped_files(site):
    page, address, requests = site
    problem = "p cnf 1 2\n1 0\n-1 0\n"
    certificate = grade(problem, "false by 1, 2").certificate
    requests.clear()
    page.goto(address + "check.html")
    page.wait_for_selector("#status:empty", state="attached")
    loading = list(requests)
    page.evaluate(DROP, [[f"{MARKUP}.cert", certificate], ["two.cnf", problem]])
    verdict = shown(page, "#feedback", "Verified unsat")
    assert hashlib.sha256(problem.encode()).hexdigest() in verdict and MARKUP in verdict
    page.set_input_files("#problem", {"name": "one.cnf", "mimeType": "text/plain", "buffer": b"p cnf 1 1\n1 0\n"})
    assert "Verified" not in shown(page, "#feedback", "Rejected")
    assert requests == loading and "GET /prover.zip" not in requests

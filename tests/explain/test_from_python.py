"""`result.explain()`."""

import pytest

from prover import Bool, Int, Ints, Or, Real, Solver, prove
from tests.explain.running import assert_in_order, words


def test_a_conflict_by_the_users_names():
    solver, x, y = Solver(), Real("div"), Real("the y")
    solver.add(x + y <= 1, name="room")
    solver.check()
    solver.push()
    solver.add(x >= 1)
    result = solver.check(y > 0)
    solver.pop()
    assert_in_order(words(result.explain()), "room |div| + |the y| <= 1 #2 |div| >= 1 #3 |the y| > 0", "0 < 0")


def test_a_claim_and_a_counterexample():
    x, y = Ints("x y")
    assert_in_order(words(prove(2 * x != 2 * y + 1).explain()), "The claim is proved", "negated claim")
    assert "This is a counterexample: x = 0" in words(prove(Or(x < 0, x > 0)).explain())


def test_a_trace():
    solver, x = Solver(method="omega"), Int("x")
    solver.add(2 * x + 3 * Int("y") == 1, Bool("p"))
    assert "The Omega test starts" in str(solver.check().explain(trace=True))


def test_a_notebook_gets_a_fragment_without_a_script():
    x = Real("<b>")
    fragment = prove(x + 1 > x).explain()._repr_html_()
    assert fragment.startswith('<div class="refute"><style>')
    assert "&lt;b&gt;" in fragment
    assert "<b>" not in fragment
    assert "<script" not in fragment


def test_saving_goes_by_the_name(tmp_path):
    explanation = prove(Or(Bool("p"), ~Bool("p"))).explain()
    for name, start in [("why.HTML", "<!DOCTYPE"), ("why.dot", "digraph"), ("why", "unsat")]:
        explanation.save(tmp_path / name)
        assert (tmp_path / name).read_text().startswith(start)
    with pytest.raises(OSError, match="folder does not exist"):
        explanation.save(tmp_path / "missing" / "why.html")


def test_unknown_has_no_explanation():
    solver = Solver(timeout=1e-9)
    solver.add(Bool("p"))
    with pytest.raises(ValueError, match="an explanation needs the answer sat or unsat"):
        solver.check().explain()

"""Optima of scripts: confirmed by z3, and as z3 words them."""

import io

import pytest

from prover.errors import InputError
from prover.formats.source import from_bytes
from prover.frontend.run import Run
from prover.problems import problem_of
from prover.solving.options import Options
from tests.optimisation.problems import solved, try_script

XY = "(declare-const x Int)(declare-const y Real)(declare-const p Bool)(declare-fun f (Int) Int)"


def responses(commands):
    out = io.StringIO()
    with Run(problem_of(from_bytes((XY + commands).encode())), Options()) as run:
        assert all(outcome.checked for outcome in run.solve(out))
    return " ".join(out.getvalue().split())


def test_random_scripts():
    assert {try_script(seed) for seed in range(70)} >= {"optimal", "unsat", "unbounded", "unattained"}


@pytest.mark.parametrize(
    ("commands", "objectives"),
    [
        ("", ""),
        ("(assert (> x 0))(minimize (+ x   (- 3)))", "((+ x (- 3)) (- 2)) "),
        ("(assert (>= y (- 3.5)))(minimize y)", "(y (- (/ 7.0 2.0))) "),
        ("(assert (< y 3.5))(maximize y)", "(y (+ (/ 7.0 2.0) (* (- 1.0) epsilon))) "),
        ("(assert (> y 0))(minimize y)", "(y epsilon) "),
        ("(maximize y)", "(y oo) "),
        ("(assert (= x 1))(minimize y)(maximize x)", "(y (* (- 1) oo)) (x (interval 1 oo)) "),
        (
            "(assert-soft p :weight 2 :id g)(assert-soft (not p) :id g)(assert-soft (not p) :weight -2)",
            "(g 1) ( (- 2)) ",
        ),
        ("(assert (<= 0 x 1000000000000))(assert (= (f x) (mod x 7) 3))(maximize x)", "(x 999999999995) "),
        ("(push)(maximize y)(pop)(minimize 4)", "(4 4) "),
    ],
)
def test_get_objectives(commands, objectives):
    assert responses(commands + "(check-sat)(get-objectives)") == f"sat (objectives {objectives})"


def test_plain_queries_and_optimisations_share_a_certificate():
    commands = (
        "(assert (<= 0 x 9))(check-sat-assuming ((> x 9)))(push)(maximize x)(check-sat)(assert (< x 4))(check-sat)"
    )
    verdicts = solved(XY + commands + "(assert (> x 4))(check-sat)(pop)(check-sat-assuming ((> x 9)))(check-sat)")[1]
    assert verdicts == ["unsat", "optimal 9", "optimal 3", "unsat", "unsat", "sat"]


@pytest.mark.parametrize(("result", "verdict"), [(0, "unbounded"), (5, "sat")])
def test_a_path_is_claimed_only_if_its_divisions_by_zero_give_zero(result, verdict):
    [outcome], verdicts = solved(XY + f"(assert (= (/ 1 0) {result}))(maximize y)(check-sat)")
    assert verdicts == [verdict]
    assert "checker" not in outcome.reason


def test_without_a_path_nothing_is_claimed_but_the_model():
    [outcome], verdicts = solved(XY + "(assert (> (f x) 0))(maximize x)(check-sat)")
    assert (outcome.answer, outcome.status, verdicts) == ("unknown", "feasible", ["sat"])
    assert "seems to be unbounded" in outcome.reason


@pytest.mark.parametrize(
    ("commands", "cause"),
    [
        ("(set-option :opt.priority box)(minimize x)(minimize y)", "the priority box is not supported"),
        ("(set-option :OPT.Priority pareto)(minimize x)(minimize y)", "the priority pareto is not supported"),
        (f'(set-option :opt.priority "box")(reset){XY}(minimize x)(minimize y)', "is not supported"),
        ("(minimize p)", "an objective is a number"),
        ("(assert-soft p :dweight 1)", "takes ':weight' and ':id'"),
        ("(assert-soft p :id a :id a)", "each at most once"),
    ],
)
def test_refusals(commands, cause):
    with pytest.raises(InputError, match=cause):
        responses(commands + "(check-sat)")

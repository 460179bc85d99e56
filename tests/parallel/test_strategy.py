"""Whatever one process answers, workers answer too: no procedure of the strategy is lost by splitting."""

from random import Random

import pytest

from prover.errors import InputError
from tests.oracle import EXAMPLES, solve_script
from tests.parallel.test_cubes import HIRES, conquer, forked
from tests.theories.elimination.scripts import comparison, declarations, session
from tests.theories.equality.scripts import DECLARED, Generator, numeric

pytestmark = pytest.mark.usefixtures("eager_splitting")

# Its bounds are differences, but the equation between the two arguments, which turns up in the search, is none.
LEAVES_DIFFERENCE_LOGIC = """(declare-const x Int) (declare-const y Int) (declare-fun f (Int) Int)
(assert (<= 0 x 0)) (assert (<= 0 y 1)) (assert (< (f (* 2 x)) (f (* 3 y)))) (check-sat)"""


def arithmetic(random, *sorts):
    def atom():
        return comparison(random, sorts, lambda: random.randint(-3, 3), lambda: random.randint(-6, 6))

    return declarations(sorts) + session(random, atom, 12)


def differences(random, sort):
    def atom():
        return "(<= (- x{} x{}) {})".format(*random.sample(range(5), 2), random.randint(0, 3))

    return "".join(f"(declare-const x{each} {sort})" for each in range(5)) + session(random, atom, 25)


def propositions(random):
    symbols = "".join(f"(declare-const p{each} Bool)" for each in range(12))
    return symbols + session(random, lambda: f"(xor p{random.randrange(12)} p{random.randrange(12)})", 20)


LOGICS = {
    "propositional": propositions,
    "QF_UF": lambda random: Generator(random, DECLARED).script(),
    "QF_IDL": lambda random: differences(random, "Int"),
    "QF_RDL": lambda random: differences(random, "Real"),
    "QF_LIA": lambda random: arithmetic(random, "Int", "Int", "Int"),
    "QF_LRA": lambda random: arithmetic(random, "Real", "Real", "Real"),
    "QF_LIRA": lambda random: arithmetic(random, "Int", "Real", "Int"),
    "QF_UFIDL": lambda random: Generator(random, numeric("Int"), differences=True).script(),
    "QF_UFLIA": lambda random: Generator(random, numeric("Int")).script(),
    "QF_UFLRA": lambda random: Generator(random, numeric("Real")).script(),
}


def assert_same_answers(text, hire=forked):
    alone = solve_script(text)
    assert "unknown" not in alone
    assert [outcome.answer for outcome in conquer(text, hire)[0]] == alone


@pytest.mark.parametrize("name", sorted(p.name for p in EXAMPLES.iterdir() if p.suffix in (".smt2", ".cnf", ".txt")))
def test_examples(name):
    assert_same_answers((EXAMPLES / name).read_text())


@pytest.mark.parametrize("logic", LOGICS)
@HIRES
def test_generated_problems(logic, hire):
    for seed in range(3):
        assert_same_answers(LOGICS[logic](Random(seed)), hire)


@HIRES
def test_workers_fall_back_from_difference_logic(hire):
    (outcome,), _ = conquer(LEAVES_DIFFERENCE_LOGIC, hire)
    assert outcome.answer == "sat"
    assert "lost_workers" not in outcome.statistics


@pytest.mark.parametrize("decide", [solve_script, conquer])
def test_there_is_no_fallback_from_a_method_that_the_user_chose(decide):
    with pytest.raises(InputError, match="'difference' does not fit this problem; these do: auto, cdcl, dpll, branch"):
        decide(LEAVES_DIFFERENCE_LOGIC, method="difference")


def test_symmetry_is_broken_beside_the_workers(monkeypatch):
    monkeypatch.setattr("prover.parallel.cubes.worker.STEPS", 2000)
    holes, pigeons = [f"h{each}" for each in range(11)], [f"p{each}" for each in range(12)]
    text = "(declare-sort U 0)" + "".join(f"(declare-const {name} U)" for name in holes + pigeons)
    text += "".join(f"(assert (distinct {' '.join(names)}))" for names in (holes, pigeons))
    text += "".join(f"(assert (or {' '.join(f'(= {pigeon} {hole})' for hole in holes)}))" for pigeon in pigeons)
    (outcome,), _ = conquer(text + "(check-sat)")
    assert (outcome.answer, outcome.statistics["symmetric_searches"]) == ("unsat", 1)

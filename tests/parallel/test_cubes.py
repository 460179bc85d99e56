"""Cube-and-conquer gives the plain answers, with certificates that the checker accepts."""

import io
import itertools
import json
import random
from pathlib import Path
from threading import Lock

import pytest
from dratify import check_proof, parse_dimacs
from hypothesis import given
from hypothesis import strategies as st

from checker.audit import check
from checker.cli import main as refute_check
from prover.formats.smtlib.printer import format_term
from prover.formats.source import from_bytes
from prover.frontend.run import Run
from prover.parallel.cubes import coordinator
from prover.parallel.cubes import worker as part
from prover.parallel.cubes.tree import CubeLeaf, CubeTree, Resolvent
from prover.parallel.workers import Lost
from prover.problems import problem_of
from prover.solving.options import Options
from tests.benchmarks.parallel import temporal_problem
from tests.gate.harness import clauses_text, command, multiplier, write
from tests.oracle import z3_answers

pytestmark = pytest.mark.usefixtures("eager_splitting")


# One for all runs: a run does not wait for its last calls, which would otherwise disturb the next run's workers.
LOCK = Lock()


class Nearby:
    """A worker in this process, which is lost at its first call of `fatal` after `lives` calls."""

    def __init__(self, fatal=None, lives=0):
        self.fatal, self.lives, self.parts = fatal, lives, []

    def call(self, function, *arguments):
        self.lives -= 1
        if function is self.fatal and self.lives < 0:
            raise Lost("the worker died")
        with LOCK:
            part._parts = self.parts
            return function(*arguments)

    def close(self):
        self.parts = []


def conquer(text, *fates, method="auto"):
    """The outcomes and the script's responses. The whole certificate is replayed."""
    options, responses = Options(method), io.StringIO()

    def hire():
        return [Nearby(*fate) for fate in fates or [(), (), ()]]

    options.split = lambda strategy, search: coordinator.Coordinator(strategy, search).run(hire)
    with Run(problem_of(from_bytes(text.encode())), options) as run:
        outcomes = run.solve(responses)
        audit = check(run.problem.checked_bytes, io.BytesIO(run.certificate.text().encode()))
    assert not [outcome.reason for outcome in outcomes if outcome.rejected]
    assert audit.failure is None
    assert [verdict.answer for verdict in audit.verdicts] == [outcome.answer for outcome in outcomes]
    return outcomes, responses.getvalue()


def solve(*words):
    code, output, _ = command("solve", *words, "--jobs", "2", "--json")
    return code, json.loads(output)


def test_a_joined_refutation_of_clauses_passes_the_checker_in_every_format():
    write({"p.cnf": multiplier(5)})
    code, record = solve("p.cnf", "--certificate", "c", "--lrat", "l", "--drat", "d")
    assert (code, record["queries"][0]["checked"]) == (20, True)
    assert record["statistics"]["cubes"] > 2
    assert refute_check(["p.cnf", "c"]) == refute_check(["p.cnf", "l"]) == 0
    assert check_proof(parse_dimacs(Path("p.cnf").read_text()), Path("d").read_text()).ok


def test_a_joined_refutation_of_a_script_passes_the_checker():
    write({"p.smt2": temporal_problem(45, 315, random.Random(0))})
    code, record = solve("p.smt2", "--certificate", "c")
    assert (code, record["answers"]) == (0, ["unsat"])
    assert record["statistics"]["cubes"] > 2
    assert refute_check(["p.smt2", "c"]) == 0


def test_limits_end_a_split_search():
    write({"p.cnf": multiplier(12)})
    assert solve("p.cnf", "--timeout", "0.5")[1]["queries"][0]["reason"] == "timeout"


def test_an_easy_problem_starts_no_worker(monkeypatch):
    monkeypatch.setattr(coordinator, "ALONE_SECONDS", 100)
    outcomes, _ = conquer(multiplier(3), (part.load,))
    assert outcomes[0].answer == "unsat"


def test_counting_arguments_are_still_found():
    holes = 14
    rows = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    pairs = [[-a, -b] for column in zip(*rows, strict=True) for a, b in itertools.combinations(column, 2)]
    assert conquer(clauses_text(len(rows) * holes, rows + pairs))[0][0].answer == "unsat"


def test_a_model_of_clauses_comes_back():
    source = random.Random(1)
    clauses = [[3 * v * source.choice((-1, 1)) for v in source.sample(range(1, 101), 3)] for _ in range(380)]
    assert conquer(clauses_text(300, clauses))[0][0].answer == "sat"


@pytest.mark.parametrize("fate", [(part.load,), (part.solve, 6), (part.write,), (part.read,)])
def test_a_lost_worker_s_cubes_are_solved_again(fate):
    (outcome,), _ = conquer(multiplier(5), (), fate)
    assert (outcome.answer, outcome.statistics["lost_workers"]) == ("unsat", 1)


def test_with_no_worker_left_the_answer_is_unknown():
    (outcome,), _ = conquer(multiplier(5), (part.solve, 2), (part.solve, 2))
    assert (outcome.answer, outcome.reason) == ("unknown", "the worker died")


def random_script(sort, source):
    """Several queries, with names, scopes and assumptions."""

    constants = 16 if sort == "(S Bool)" else 6

    def atom():
        a, b, c = (f"x{each}" for each in source.sample(range(constants), 3))
        if sort == "(S Bool)":
            return source.choice([f"(= {a} {b})", f"(= (f {a}) {b})", f"(= (f {a}) (f {c}))"])
        bound = source.randint(0, 5)
        forms = [f"(= {a} (+ {b} {bound}))", f"(<= (+ {a} (* 2 {b})) (- {c} {bound}))", f"(< (f {a}) (/ {b} 2))"]
        return source.choice(forms)

    def clause():
        return "(or {} {})".format(*(atom() if source.random() < 0.6 else f"(not {atom()})" for _ in range(2)))

    names = itertools.count()

    def assertions(count):
        return "".join(f"(assert (! {clause()} :named n{next(names)}))" for _ in range(count))

    declarations = "".join(f"(declare-const x{each} {sort})" for each in range(constants))
    script = f"(declare-sort S 1)(declare-const p Bool){declarations}(declare-fun f ({sort}) {sort})"
    script += f"(define-fun same ((a {sort})) Bool (= a x0))(define-fun other ((a {sort})) Bool (not (same a)))"
    script += f"(assert (or (same x1) (other x2))){assertions(25)}(check-sat)"
    script += f"(push 1){assertions(70)}(check-sat)(pop 1)(check-sat)"
    script += f"(assert (=> p (and {' '.join(clause() for _ in range(70))})))(check-sat-assuming (p))"
    return script + f"(check-sat-assuming (p (not p))){assertions(70)}(check-sat)"


@pytest.mark.parametrize("sort", ["Real", "Int", "(S Bool)"])
@pytest.mark.parametrize("seed", range(3))
def test_scripts_agree_with_z3_and_their_cores_are_unsatisfiable(sort, seed, monkeypatch):
    monkeypatch.setattr("prover.solving.search.SHORTEST_ROUND", 1)
    script = random_script(sort, random.Random(seed))
    outcomes, _ = conquer(script)
    assert [outcome.answer for outcome in outcomes] == z3_answers(script)
    assert max(outcome.statistics.get("cubes", 0) for outcome in outcomes) > 1
    for outcome in [outcome for outcome in outcomes if outcome.answer == "unsat"]:
        assertions, assumptions = outcome.core()
        unnamed = [each for each in outcome.assertions if each.name is None]
        core = "".join(f"(assert {format_term(t)})" for t in [*(a.term for a in assertions + unnamed), *assumptions])
        assert len(assertions) < len(outcome.assertions)
        assert z3_answers(script[: script.index("(assert")] + core + "(check-sat)") == ["unsat"]


@given(st.randoms(use_true_random=False))
def test_the_tree_s_steps_are_resolutions_that_end_in_the_empty_clause(source):
    tree, losses = CubeTree(), 2
    while not tree.is_refuted():
        cube = source.choice(tree.open_cubes())
        if len(cube) < 2 or (len(cube) < 4 and source.random() < 0.5):
            tree.split(cube, len(cube))
        else:
            failed = frozenset(literal for literal in cube if source.random() < 0.8)
            tree.refute(cube, CubeLeaf(failed, source.randrange(3), 1))
        if losses and source.random() < 0.1:
            tree.forget(source.randrange(3))
            losses -= 1
    done = {}
    for cube, step in tree.proof().items():
        if isinstance(step, Resolvent):
            (pivot,), (opposite,) = (done[premise] - step.failed for premise in step.premises)
            assert pivot ^ 1 == opposite
        done[cube] = step.failed
    assert done[()] == frozenset()

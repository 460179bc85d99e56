"""A search with workers gives the plain answers, with certificates that the checker accepts."""

import io
import itertools
import json
import os
import random
import signal
from pathlib import Path
from threading import Lock
from types import SimpleNamespace

import psutil
import pytest
from dratify import check_proof, parse_dimacs
from hypothesis import given
from hypothesis import strategies as st

from checker.audit import check
from checker.cli import main as refute_check
from prover.budget import Budget, ConflictLimit
from prover.errors import Lost
from prover.formats.dimacs import read_dimacs
from prover.formats.smtlib.printer import format_term
from prover.formats.smtlib.reader import ScriptReader
from prover.formats.source import from_bytes
from prover.frontend.run import Run
from prover.native.vectors import IntVector
from prover.parallel.cubes import coordinator, member, snapshot, splitting, team, worker
from prover.parallel.cubes.transcript import rebuild
from prover.problems import problem_of
from prover.solving.clause_search import ClauseSearch
from prover.solving.options import Options
from prover.solving.search import Search
from prover.terms.operators import LESS
from prover.terms.symbols import REAL
from prover.terms.table import Terms
from tests.benchmarks.families import random_3sat
from tests.benchmarks.parallel import temporal_problem
from tests.gate.harness import clauses_text, command, multiplier, write
from tests.oracle import z3_answers

pytestmark = pytest.mark.usefixtures("eager_splitting")


class Nearby:
    """A worker in this process, which is lost at its first call of `fatal` after `lives` calls."""

    def __init__(self, fatal=None, lives=0):
        self.fatal, self.lives, self.parts = fatal, lives, []

    def call(self, function, *arguments):
        self.lives -= 1
        if function is self.fatal and self.lives < 0:
            raise Lost("the worker died")
        with LOCK:
            worker._parts = self.parts
            return function(*arguments)

    def close(self):
        pass


LOCK = Lock()  # one for all runs, since a run does not wait for its last calls


def nearby(*fates):
    """Hires workers that encode the goal themselves, as those of a cluster do."""
    return lambda strategy, search, losses: member.on_callers(strategy, search, [Nearby(*f) for f in fates[losses:]])


def forked(strategy, search, losses):
    return member.forked(search, 2 - losses)


HIRES = pytest.mark.parametrize("hire", [forked, nearby((), ())], ids=["forked", "called"])


def conquer(text, hire=forked, method="auto"):
    """The outcomes and the script's responses. The whole certificate is replayed."""
    leader, responses = coordinator.Coordinator(hire), io.StringIO()
    with Run(problem_of(from_bytes(text.encode())), Options(method, split=leader.decide)) as run:
        try:
            outcomes = run.solve(responses)
        finally:
            leader.dismiss()
        audit = check(run.problem.checked_bytes, io.BytesIO(run.certificate.text().encode()))
    assert not [outcome.reason for outcome in outcomes if outcome.rejected]
    assert audit.failure is None
    assert [verdict.answer for verdict in audit.verdicts] == [outcome.answer for outcome in outcomes]
    return outcomes, responses.getvalue()


def solve(*words):
    code, output, _ = command("solve", *words, "--jobs", "2", "--json")
    return code, json.loads(output)


def test_a_shared_refutation_of_clauses_passes_the_checker_in_every_format():
    write({"p.cnf": multiplier(5)})
    code, record = solve("p.cnf", "--certificate", "c", "--lrat", "l", "--drat", "d")
    assert (code, record["queries"][0]["checked"]) == (20, True)
    assert record["statistics"]["cubes"] > 1
    assert refute_check(["p.cnf", "c"]) == refute_check(["p.cnf", "l"]) == 0
    assert check_proof(parse_dimacs(Path("p.cnf").read_text()), Path("d").read_text()).ok


def test_a_shared_refutation_of_a_script_passes_the_checker():
    write({"p.smt2": temporal_problem(45, 315, random.Random(0))})
    code, record = solve("p.smt2", "--certificate", "c")
    assert (code, record["answers"]) == (0, ["unsat"])
    assert record["statistics"]["cubes"] > 1
    assert refute_check(["p.smt2", "c"]) == 0


@pytest.mark.parametrize(("tree_like", "is_split"), [(-1, False), (100, True)])
def test_two_processes_split_only_a_search_that_is_like_a_tree(monkeypatch, tree_like, is_split):
    monkeypatch.setattr(team, "TREE_LIKE", tree_like)
    (outcome,), _ = conquer(multiplier(4), lambda _, search, __: member.forked(search, 1))
    assert (outcome.answer, outcome.statistics["cubes"] > 1) == ("unsat", is_split)


def test_a_search_by_look_ahead_leaves_the_other_side_of_its_first_decision_to_a_worker():
    clauses = read_dimacs(next(random_3sat(200, random.Random(0)))[1]).literals
    ours, theirs = (ClauseSearch(Terms(), Options(), Budget(), clauses) for _ in range(2))

    def stop_in_look_ahead(search, after):
        def on_pause():
            if search.solver.lookahead_decisions > after and search.solver.level > 3:
                raise ConflictLimit
            return 1

        search.solver.on_pause = on_pause
        assert search.solve() is None
        return splitting.other_branch(search.solver, 1)

    (other,) = stop_in_look_ahead(ours, 10)
    assert stop_in_look_ahead(theirs, 10) == (other,)
    splitting.enter_branch(theirs.solver, (other,))
    assert stop_in_look_ahead(theirs, 30) == (other ^ 1,)


def test_limits_end_a_split_search():
    write({"p.cnf": multiplier(12)})
    assert solve("p.cnf", "--timeout", "0.5")[1]["queries"][0]["reason"] == "timeout"


def test_an_easy_problem_starts_no_worker(monkeypatch):
    monkeypatch.setattr(coordinator, "ALONE_SECONDS", 100)
    outcomes, _ = conquer(multiplier(3), hire=None)
    assert outcomes[0].answer == "unsat"


def test_counting_arguments_are_still_found(monkeypatch):
    monkeypatch.setattr(worker, "STEPS", 2000)
    holes = 11
    rows = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    pairs = [[-a, -b] for column in zip(*rows, strict=True) for a, b in itertools.combinations(column, 2)]
    assert conquer(clauses_text(len(rows) * holes, rows + pairs))[0][0].answer == "unsat"


@HIRES
def test_a_model_of_clauses_comes_back(hire):
    source = random.Random(1)
    clauses = [[3 * v * source.choice((-1, 1)) for v in source.sample(range(1, 101), 3)] for _ in range(380)]
    assert conquer(clauses_text(300, clauses), hire)[0][0].answer == "sat"


TEMPORAL = temporal_problem(40, 300, random.Random(0))


@pytest.mark.parametrize("text", [multiplier(4), TEMPORAL], ids=["clauses", "lemmas"])
@pytest.mark.parametrize("fate", [(worker.load,), (worker.work, 2)])
@pytest.mark.parametrize("others", [0, 1])
def test_the_answer_outlives_a_lost_worker(text, fate, others):
    (outcome,), _ = conquer(text, nearby(fate, *[()] * others))
    assert (outcome.answer, outcome.statistics["lost_workers"]) == ("unsat", 1)


def test_the_answer_outlives_a_forked_worker_that_is_killed(monkeypatch):
    report, reports = worker.Part.report, itertools.count()
    monkeypatch.setattr(
        worker.Part, "report", lambda part: report(part) if next(reports) < 1 else os.kill(os.getpid(), signal.SIGKILL)
    )
    (outcome,), _ = conquer(TEMPORAL)
    assert (outcome.answer, outcome.statistics["lost_workers"]) == ("unsat", 2)


def test_a_worker_that_is_lost_with_needed_lemmas_spoils_only_that_query():
    fates = iter([(worker.justify,), ()])
    outcomes, _ = conquer(TEMPORAL + "(check-sat)", lambda *request: nearby(next(fates))(*request))
    assert [(each.answer, each.reason) for each in outcomes] == [("unknown", "the worker died"), ("unsat", "")]


def test_the_workers_of_earlier_queries_do_not_pile_up(monkeypatch):
    monkeypatch.setattr(coordinator, "MOST_KEPT", 2)
    hired, alive = [], []

    def hire(*request):
        alive.append(sum(psutil.pid_exists(each.link._fork.child) for each in hired))
        hired.extend(forked(*request))
        return hired[-2:]

    text = temporal_problem(30, 140, random.Random(0))
    queries = "".join(f"(check-sat-assuming ((< (- x{each} x{each + 1}) (- 150))))" for each in range(12))
    outcomes, _ = conquer(text + queries, hire)
    assert [outcome.answer for outcome in outcomes] == z3_answers(text + queries)
    assert 0 < max(alive) <= 2
    assert not any(psutil.pid_exists(each.link._fork.child) for each in hired)


def test_a_farkas_step_changes_sign_with_an_equation_that_the_leader_has_turned():
    ours = Terms()
    x, y = (ours.apply(ours.function(name, (), REAL), ()) for name in "xy")
    theirs = snapshot.restore(snapshot.take(ours))
    sender, receiver = (snapshot.TermChannel(terms, len(terms.by_id)) for terms in (theirs, ours))
    sides = (theirs.by_id[x.id], theirs.by_id[y.id])
    less, equal, turned = theirs.make(LESS, sides), theirs.equation(*sides), ours.equation(y, x)
    receiver.unpack(sender.pack())
    rebuild([("farkas", (-less.id, -equal.id), (1, -1))], steps := [], receiver.ids, receiver.turned)
    assert (steps[0].literals, steps[0].evidence) == ((-ours.make(LESS, (x, y)).id, -turned.id), (1, 1))


@pytest.mark.parametrize(("sort", "goes_on"), [("Real", True), ("(_ BitVec 4)", False)])
def test_a_worker_retires_if_the_leader_has_its_equation_of_words_the_other_way_round(sort, goes_on):
    reader = ScriptReader(ours := Terms(), Budget())
    reader.feed(f"(declare-const x {sort})(declare-const y {sort})")
    while reader.next_command():
        pass
    x, y = (ours.apply(function, ()) for function in reader.functions())
    theirs = snapshot.restore(snapshot.take(ours))
    sender, receiver = (
        snapshot.TermChannel(theirs, len(theirs.by_id)),
        member.Member(None, Search(ours, Options(), Budget()), True),
    )
    theirs.equation(theirs.by_id[x.id], theirs.by_id[y.id])
    ours.equation(y, x)
    assert receiver._take_terms(SimpleNamespace(terms=sender.pack())) == goes_on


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
@pytest.mark.parametrize("seed", range(2))
@HIRES
def test_scripts_agree_with_z3_and_their_cores_are_unsatisfiable(sort, seed, hire):
    script = random_script(sort, random.Random(seed))
    outcomes, _ = conquer(script, hire)
    assert [outcome.answer for outcome in outcomes] == z3_answers(script)
    assert max(outcome.statistics.get("cubes", 0) for outcome in outcomes) > 1
    assert not any("lost_workers" in outcome.statistics for outcome in outcomes)
    for outcome in [outcome for outcome in outcomes if outcome.answer == "unsat"]:
        assertions, assumptions = outcome.core()
        unnamed = [each for each in outcome.assertions if each.name is None]
        core = "".join(f"(assert {format_term(t)})" for t in [*(a.term for a in assertions + unnamed), *assumptions])
        assert len(assertions) < len(outcome.assertions)
        assert z3_answers(script[: script.index("(assert")] + core + "(check-sat)") == ["unsat"]


@given(st.randoms(use_true_random=False), st.integers(2, 5))
def test_the_cubes_cover_what_has_not_been_refuted(source, members):
    solver = ClauseSearch(Terms(), Options(), Budget(), IntVector([*range(1, 7), 0])).solver
    cubes = splitting.Cubes(members)
    left = [set(each) for each in itertools.product(*[(literal, literal + 1) for literal in range(0, 12, 2)])]
    for _ in range(6):
        cubes.split(solver, [], 6)
        busy = [cube for number, cube in enumerate(cubes.cubes) if number not in cubes.idle]
        assert all(any(point.issuperset(cube) for cube in busy) for point in left)
        failed = [literal for literal in source.choice(busy) if source.random() < 0.9]
        cubes.refute(failed)
        left = [point for point in left if not point.issuperset(failed)]

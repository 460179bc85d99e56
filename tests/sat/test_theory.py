"""The theory protocol, seen from a toy theory that hides some clauses and checks every promise made to it."""

import random

import pytest

from prover.budget import GaveUp
from prover.native.vectors import IntVector
from prover.proof.steps import Step
from prover.sat.theory import Theory
from tests.sat.harness import Run, literal, random_clauses, signed


class Hidden(Theory):
    """Enforces its clauses in all the ways that the protocol allows, chosen at random."""

    def __init__(self, run, clauses, seed):
        super().__init__()
        self.run, self.host = run, run.solver
        self.clauses = [[literal(each) for each in clause] for clause in clauses]
        self.random = random.Random(seed)
        self.told, self.starts, self.reasons, self.watched = [], [], {}, set()
        self.in_conflict = False
        self.host.attach(self)
        self.watch([each for clause in self.clauses[::2] for each in clause])

    def watch(self, literals):
        for each in literals:
            self.watched.add(each >> 1)
            self.host.watch(each >> 1, self)

    def assign(self, true):
        assert not self.in_conflict and true not in self.told and self.host.values.storage[true] > 0
        self.told.append(true)
        return self.random.random() < 0.8 or self.scan(0.5)

    def propagate(self):
        assert not self.in_conflict
        return self.scan(0.3)

    def final_check(self):
        assert {each >> 1 for each in self.told} == self.watched
        if unwatched := [each for clause in self.clauses for each in clause if each >> 1 not in self.watched]:
            self.watch(unwatched[:3])
            return True
        return self.scan(1)

    def scan(self, diligence):
        false = {each ^ 1 for each in self.told}
        for clause in self.clauses:
            rest = [each for each in clause if each not in false]
            if len(rest) > 1 or self.random.random() > diligence:
                continue
            if not rest and self.random.random() < 0.2:
                self.add_through_new_variable(clause)
            elif not rest:
                self.lemma = IntVector(clause)
                self.in_conflict = True
                return False
            elif self.host.values.storage[rest[0]] == 0 and rest[0] >> 1 in self.watched:
                self.reasons[rest[0]] = rest + [each for each in clause if each != rest[0]]
                self.host.imply(rest[0], self)
        return True

    def add_through_new_variable(self, clause):
        fresh = len(self.host.atoms) + 1
        self.run.add([signed(clause[0]), fresh])
        self.run.add([-fresh, *map(signed, clause[1:])])
        self.host.prefer(literal(fresh))

    def explain(self, implied):
        positions = self.host.positions.storage
        assert all(positions[each >> 1] < positions[implied >> 1] for each in self.reasons[implied][1:])
        self.lemma = IntVector(self.reasons[implied])

    def open_level(self):
        self.starts.append(len(self.told))

    def backtrack(self, level):
        del self.told[self.starts[level] :], self.starts[level:]
        self.in_conflict = False

    def justify(self, literals, evidence):
        assert sorted(literals) in map(sorted, self.clauses)
        return Step("assume", tuple(literals))


@pytest.mark.parametrize("options", [{}, {"lazy_full": True}, {"learning": False}, {"heuristic": "berkmin"}], ids=str)
def test_hidden_clauses_act_like_given_ones(options):
    answers = set()
    for seed in range(40):
        clauses = random_clauses(seed, 24, 88, (2, 3, 3, 3, 3, 4)) + random_clauses(seed, 24, seed % 3, (1,))
        run = Run(clauses[:50], **options)
        run.grow(24)
        Hidden(run, clauses[50::2], seed)
        Hidden(run, clauses[51::2], seed)
        run.clauses += clauses[50:]
        for assumptions in random_clauses(seed, 24, 3, (0, 2)):
            if seed % 2:
                run.simplify()
            answers.add(answer := run.solve(assumptions))
            assert answer == Run(clauses).solve(assumptions)
    assert answers == {True, False}


class Opinionated(Hidden):
    def phase(self, variable):
        return 1


def test_a_theory_chooses_signs_and_a_preference_overrides_it():
    run = Run([[1, 2, 3, -4]])
    Opinionated(run, [[1, 2, 3]], 0)
    run.solver.prefer(literal(-2))
    assert run.solve()
    assert run.model() >= {1, -2, 3}


@pytest.mark.parametrize("lazy_full", [False, True])
def test_simplification_in_mid_search_leaves_theories_in_step(lazy_full):
    eliminated = 0
    for seed in range(10):
        clauses = random_clauses(seed, 60, 250)
        run = Run(clauses[10:], lazy_full=lazy_full)
        Hidden(run, clauses[:10], seed)
        run.clauses += clauses[:10]
        run.solver.conflict_limit = 15
        answer = None
        while answer is None:
            try:
                answer = run.solve([1])
            except GaveUp:
                run.simplify()
        assert answer == Run(clauses).solve([1])
        eliminated += run.solver.statistics().get("eliminated_variables", 0)
    assert eliminated

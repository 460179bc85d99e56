"""A solver whose every answer is checked: models against the clauses, and every recorded step by strict replay."""

import itertools
import random

from prover.budget import Budget
from prover.native.vectors import IntVector, LongVector
from prover.proof import recorder as records
from prover.proof.steps import Justifier, Step
from prover.sat.settings import SearchSettings
from prover.sat.solver import Solver


def literal(signed):
    """The search literal for a DIMACS literal."""
    return 2 * (abs(signed) - 1) + (signed < 0)


def signed(search_literal):
    return -(search_literal // 2 + 1) if search_literal & 1 else search_literal // 2 + 1


class Given(Justifier):
    def justify(self, literals, evidence):
        return Step("assume", tuple(literals))


class Run:
    """Speaks DIMACS literals."""

    def __init__(self, clauses=(), decisions=(), **settings):
        self.recorder = records.Recorder()
        self.budget = Budget()
        self.solver = Solver(self.recorder, self.budget, SearchSettings(**settings))
        self.solver.decider.follow(tuple(decisions))
        self.given = Given()
        self.clauses = []
        self.proved = [None]
        self.grow(max((abs(each) for clause in clauses for each in clause), default=0))
        for clause in clauses:
            self.add(clause)

    def grow(self, count):
        while len(self.solver.atoms) < count:
            self.solver.new_variable(len(self.solver.atoms) + 1)

    def add(self, clause, redundant=False):
        self.grow(max(map(abs, clause), default=0))
        self.clauses.append(list(clause))
        self.solver.add_clause(IntVector(map(literal, clause)), self.given, LongVector(), redundant)

    def model(self):
        values = self.solver.values.items()
        assert all(values[each] == -values[each + 1] != 0 for each in range(0, len(values), 2))
        return {signed(each) for each, value in enumerate(values) if value > 0}

    def solve(self, assumptions=()):
        self.grow(max(map(abs, assumptions), default=0))
        satisfiable = self.solver.solve([literal(each) for each in assumptions])
        self.replay()
        if satisfiable:
            model = self.model()
            assert model.issuperset(assumptions)
            assert all(model.intersection(clause) for clause in self.clauses)
            return True
        failed = {signed(each) for each in self.solver.failed}
        assert failed.issubset(assumptions)
        if self.solver.refutation:
            assert self.proved[self.solver.refutation] == {literal(-each) for each in failed}
        else:
            assert len(failed) == 2 and sum(failed) == 0
        return False

    def simplify(self):
        """Force a round of inprocessing."""
        if self.solver.assume_only([]):
            self.solver.simplify()

    def replay(self):
        for clause in range(len(self.proved), self.recorder.count + 1):
            literals = self.recorder.literals(clause)
            if self.recorder.justification(clause) is None:
                self._check_resolution(literals, self._hints(clause))
            self.proved.append(set(literals))

    def _hints(self, clause):
        start = self.recorder.locate(clause)
        words = self.recorder.window.storage
        first = start + records.HEADER + words[start + records.LENGTH]
        return words[first : first + words[start + records.TAIL]]

    def _check_resolution(self, literals, hints):
        false = set(literals)
        assert len(false) == len(literals)
        for hint in hints[:-1]:
            (unit,) = self.proved[hint] - false
            assert unit ^ 1 not in false
            false.add(unit ^ 1)
        assert self.proved[hints[-1]] <= false


def brute_force(clauses):
    variables = sorted({abs(each) for clause in clauses for each in clause})
    models = map(set, itertools.product(*[(each, -each) for each in variables]))
    return any(all(model.intersection(clause) for clause in clauses) for model in models)


def random_clauses(seed, variables, count, sizes=(3,)):
    generator = random.Random(seed)
    chosen = [generator.sample(range(1, variables + 1), generator.choice(sizes)) for _ in range(count)]
    return [[generator.choice((each, -each)) for each in clause] for clause in chosen]


def pigeonhole(holes):
    seats = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    return seats + [[-a, -b] for hole in zip(*seats, strict=True) for a, b in itertools.combinations(hole, 2)]

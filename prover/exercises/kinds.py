"""The kinds of exercise, and the search for one with a given number of steps."""

from __future__ import annotations

import re
from collections.abc import Callable, Container
from dataclasses import dataclass
from functools import cached_property
from random import Random

from prover.errors import InputError
from prover.exercises import drawing
from prover.exercises.solutions import Solution
from prover.explain.walk import walk
from prover.formats.source import from_bytes
from prover.frontend.run import Problem
from prover.grading.task import Task
from prover.problems import problem_of
from prover.textbook import bellman_ford, branch_and_bound, cdcl, congruence, elimination, gomory, simplex
from prover.textbook.steps import Event

MOST_DRAWS = 20_000
PATIENCE = 150  # draws, before the search starts afresh
LARGE_NUMBER = re.compile(r"\d{3}")
DECIDE = "Give a model, or a proof that there is none."


@dataclass(frozen=True)
class ExerciseKind:
    """`counts` says in words what `count` counts. `refute` writes the solution of a problem that is unsat."""

    question: str
    method: str
    counts: str
    steps: range
    usual: int
    draw: Callable[[Random, int], list[str]]
    count: Callable[[Solution], int]
    refute: Callable[[Solution], list[str]]
    answers: tuple[str, ...] = ("sat", "unsat")
    integers: bool = False
    accept: str = "model, proof"


def _number_of(*kinds: type[Event]) -> Callable[[Solution], int]:
    return lambda solution: sum(isinstance(step, kinds) for step in solution.steps)


def _core_size(solution: Solution) -> int:
    return len(solution.verdict.core)


def _cuts(solution: Solution) -> int:
    return 0 if solution.all(branch_and_bound.Branch) else len(solution.all(gomory.Cut))


def _resolutions(solution: Solution) -> int:
    return len(Solution(solution.task, "cdcl").resolutions()) if solution.verdict.answer == "unsat" else 0


def _variables(solution: Solution) -> int:
    return len(solution.task.constants)


def _congruences(solution: Solution) -> int:
    return sum(not merge.literal for merge in solution.all(congruence.Merge))


UNSAT = ("unsat",)
CONFLICTS = _number_of(cdcl.Conflict)
ELIMINATIONS = _number_of(elimination.Substitute, elimination.Pair)

# fmt: off
KINDS = {
    "resolution": ExerciseKind(
        "Derive the empty clause by resolution.",
        "cdcl", "resolutions", range(2, 13), 5,
        drawing.split_clauses, _resolutions, Solution.resolutions, answers=UNSAT,
    ),
    "dpll": ExerciseKind(
        "Decide these clauses by DPLL.",
        "dpll", "conflicts", range(2, 6), 3,
        drawing.clauses, CONFLICTS, Solution.decisions,
    ),
    "cdcl": ExerciseKind(
        "Decide these clauses by CDCL.",
        "cdcl", "conflicts", range(2, 6), 3,
        drawing.clauses, CONFLICTS, Solution.resolutions,
    ),
    "bdd": ExerciseKind(
        "Build the decision diagram of this formula, and read a model from it.",
        "bdd", "variables", range(2, 7), 3,
        drawing.formula, _variables, Solution.model, answers=("sat",),
    ),
    "congruence": ExerciseKind(
        "Decide these by congruence closure.",
        "congruence", "uses of congruence", range(1, 6), 2,
        drawing.equalities, _congruences, Solution.chains,
    ),
    "gauss": ExerciseKind(
        "Decide these equations by Gaussian elimination.",
        "fourier-motzkin", "variables eliminated", range(2, 6), 3,
        drawing.equations, ELIMINATIONS, Solution.elimination,
    ),
    "fourier-motzkin": ExerciseKind(
        "Decide these by Fourier-Motzkin elimination.",
        "fourier-motzkin", "variables eliminated", range(2, 6), 3,
        drawing.for_elimination, ELIMINATIONS, Solution.elimination,
    ),
    "simplex": ExerciseKind(
        "Decide these by the simplex method, with Bland's rule.",
        "simplex", "pivots", range(1, 7), 2,
        drawing.for_simplex, _number_of(simplex.Pivot), Solution.farkas,
    ),
    "farkas": ExerciseKind(
        "Find multipliers with which these add up to a contradiction.",
        "simplex", "rows in the sum", range(2, 7), 3,
        drawing.dependent_rows, _core_size, Solution.farkas, answers=UNSAT,
    ),
    "core": ExerciseKind(
        "Find a minimal set of these constraints that cannot all hold.",
        "simplex", "constraints in the core", range(2, 7), 3,
        drawing.dependent_rows, _core_size, Solution.core, answers=UNSAT, accept="minimal core",
    ),
    "difference": ExerciseKind(
        "Decide these by Bellman-Ford.",
        "difference", "rounds", range(3, 9), 4,
        drawing.differences, _number_of(bellman_ford.Relax), Solution.cycle,
    ),
    "branch-and-bound": ExerciseKind(
        "Decide these by branch and bound.",
        "branch-and-bound", "branches", range(1, 5), 2,
        drawing.polygon, _number_of(branch_and_bound.Branch), Solution.tree, integers=True,
    ),
    "gomory": ExerciseKind(
        "Decide these by Gomory cuts.",
        "branch-and-bound", "cuts", range(1, 4), 1,
        drawing.polygon, _cuts, Solution.tree, integers=True,
    ),
    "omega": ExerciseKind(
        "Decide these by the Omega test.",
        "omega", "substitutions and shadows", range(2, 7), 3,
        drawing.integer_system, ELIMINATIONS, Solution.rounding, integers=True,
    ),
    "lazy": ExerciseKind(
        "Decide these by lazy SMT, with the simplex as the theory solver.",
        "simplex", "conflicts of the theory", range(1, 5), 2,
        drawing.disjunctions, _number_of(cdcl.TheoryClause), Solution.cases,
    ),
}
# fmt: on


@dataclass
class Exercise:
    """`answer` is the part of the solution that a student has to hand in."""

    problem: str
    answer: list[str]
    method: str
    choices: list[str]

    @cached_property
    def solution(self) -> str:
        """The run as a lecturer shows it, in comments, and then the answer."""
        run = walk(_read(self.problem), self.method, self.choices, pause=False).text()
        return "\n".join([*(f"# {line}".rstrip() for line in run.splitlines()), "", *self.answer, ""])


def make_exercise(
    name: str, seed: int | str, steps: int | None = None, answer: str | None = None, taken: Container[str] = ()
) -> Exercise:
    """The same for the same arguments. The problem is none of those that are `taken`.

    Most candidates are the nearest miss so far with one constraint drawn anew.
    """
    if name not in KINDS:
        raise InputError(f"there is no exercise of the kind '{name}': choose from {', '.join(KINDS)}")
    kind = KINDS[name]
    steps = kind.usual if steps is None else steps
    if steps not in kind.steps:
        raise InputError(f"an exercise on {name} has from {kind.steps[0]} to {kind.steps[-1]} steps ({kind.counts})")
    if answer and answer not in kind.answers:
        raise InputError(f"an exercise on {name} is always {kind.answers[0]}")
    random = Random(f"{name} {steps} {seed}")
    answer = answer or random.choice(kind.answers)
    nearest: list[str] = []
    for attempt in range(MOST_DRAWS):
        formulas = kind.draw(random, steps)
        if attempt % PATIENCE == 0:
            nearest, least = [], 2 * steps
        elif nearest and formulas and attempt % 4:
            place = random.randrange(min(len(nearest), len(formulas))) + 1
            formulas = [formulas[-place] if each == nearest[-place] else each for each in nearest]
        if len({*formulas}) < max(len(formulas), 1) or (problem := _write(kind, formulas)) in taken:
            continue
        solution = Solution(Task(_read(problem)), kind.method, cuts=steps + 1 if name == "gomory" else 0)
        distance = abs(kind.count(solution) - steps) + (solution.verdict.answer != answer)
        if not distance:
            lines = solution.model() if answer == "sat" else kind.refute(solution)
            if lines and not LARGE_NUMBER.search(" ".join(lines)):
                cuts = [f"cut {solution.task.show(cut.basic)}" for cut in solution.all(gomory.Cut)]
                return Exercise(problem, lines, kind.method, cuts)
        elif distance <= least:
            nearest, least = formulas, distance
    raise InputError(f"no further exercise on {name} with {steps} steps was found: try another number of steps")


def _write(kind: ExerciseKind, formulas: list[str]) -> str:
    question = f"{kind.question} {DECIDE}" if len(kind.answers) > 1 else kind.question
    used = [name for name in drawing.NUMBERS if any(name in formula for formula in formulas)]
    declaration = [f"int {', '.join(used)}"] if kind.integers else []
    numbered = [f"{number}: {formula}" for number, formula in enumerate(formulas, 1)]
    return "\n".join([f"# {question}", f"# accept: {kind.accept}", *declaration, *numbered, ""])


def _read(text: str) -> Problem:
    return problem_of(from_bytes(text.encode(), "", "text"))

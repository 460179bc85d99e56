"""Grades worked solutions and mutants of them: `python -m tests.exercises.trial [EXERCISES [FIRST_SEED]]`."""

import re
import sys
from collections import Counter
from random import Random

from prover import grade
from prover.exercises.kinds import KINDS, make_exercise
from tests.exercises.evaluation import Evaluation

BARE_CLAIMS = ("false", "contradiction", "0 <= -1", "It is unsatisfiable. QED", "core: {}")
CHANGES = (
    (r"(?<![\d(])\d+(?![\d:)])", lambda text, random: str(abs(int(text) + random.choice((-1, 1))))),
    (r"(?<=\()\d+(?=\))", lambda text, random: str(random.randint(1, int(text) + 2))),
    (r" [-+] ", lambda text, _: " + " if "-" in text else " - "),
    (r"<=|>=", lambda text, random: random.choice(("<=", ">=", "=", text[0]))),
    (r"not |\d+\*|,? ?[-+,] (\d+\*)?\(\d+\)| or (not )?\w\b|, \w = [-\w/]+", lambda *_: ""),
    (r"\btrue\b|(?<== )false\b", lambda text, _: "false" if text == "true" else "true"),
    (
        r"\b[a-epqrsxyz]\b",
        lambda text, random: random.choice(next(each for each in ("abcde", "pqrs", "xyz") if text in each)),
    ),
    (r"\}, \{", lambda *_: ", "),
)


def mutant(lines, random):
    lines = list(lines)
    place = random.randrange(len(lines))
    if random.random() < 0.15:
        line = lines.pop(place)
        lines[random.randrange(len(lines) + 1) : 0] = [line] * random.randint(0, 1)
        return lines
    sites = [(match, change) for pattern, change in CHANGES for match in re.finditer(pattern, lines[place])]
    for match, change in random.sample(sites, min(1, len(sites))):
        lines[place] = lines[place][: match.start()] + change(match[0], random) + lines[place][match.end() :]
    return lines


def examine(name, seed, steps, mutants, counts):
    exercise, random = make_exercise(name, seed, steps), Random(seed)
    problem, evaluation = exercise.problem, Evaluation(exercise.problem)
    result = grade(problem, exercise.solution)
    assert result.correct, f"{problem}\n{exercise.solution}\n{result}"
    assert evaluation.is_valid(exercise.answer), f"{problem}\n{exercise.solution}"
    counts["solutions"] += 1
    for claim in ("unsat", random.choice(BARE_CLAIMS).format(", ".join(evaluation.given))):
        assert not grade(problem, claim).correct, f"{problem}\n{claim}"
        counts["bare claims refused"] += 1
    for _ in range(mutants):
        if (lines := mutant(exercise.answer, random)) != exercise.answer:
            result = grade(problem, "\n".join(lines), hint=random.random() < 0.2)
            counts[f"{result.status} mutants"] += 1
            assert not result.correct or evaluation.is_valid(lines), "\n".join([problem, *lines])


def main(exercises=1000, first=0):
    counts = Counter()
    for seed in range(first, first + exercises):
        name, kind = list(KINDS.items())[seed % len(KINDS)]
        examine(name, seed, kind.steps[seed // len(KINDS) % len(kind.steps)], 8, counts)
    print(", ".join(f"{count} {name}" for name, count in sorted(counts.items())))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

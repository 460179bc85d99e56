"""Garbles the answers in answers.txt: `python -m tests.grading.fuzz [ROUNDS [SEED]]`. Each must still get a grade."""

import re
import sys
from collections import Counter
from random import Random

from prover import grade
from tests.grading.test_answers import cases

PIECE = re.compile(r"\w+|[<>=!-]+|\s+|.")


def fuzz(rounds=3000, seed=0):
    random, statuses = Random(seed), Counter()
    pairs = [case.values[:2] for case in cases()]
    for _ in range(rounds):
        problem, answer = random.choice(pairs)
        related = [other for each, other in pairs if each == problem or random.random() < 0.02]
        pieces, supply = PIECE.findall(answer), PIECE.findall("".join(related))
        for _ in range(random.randint(1, 3)):
            place, start = random.randint(0, len(pieces)), random.randrange(len(supply))
            pieces[place : place + random.randint(0, 2)] = supply[start : start + random.choice((0, 1, 1, 2, 9))]
        try:
            statuses[grade(problem, "".join(pieces), hint=random.random() < 0.1).status] += 1
        except Exception as error:
            error.add_note(f"{problem}--\n{''.join(pieces)}")
            raise
    return statuses


if __name__ == "__main__":
    print(fuzz(*map(int, sys.argv[1:])))

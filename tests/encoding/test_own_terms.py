"""Scripts that mention the very terms which the prover makes up for them: selectors, bounds, branches and the like.

`python -m tests.encoding.test_own_terms FIRST LAST` tries a longer range of seeds.
"""

import random
import sys

import pytest

from prover.formats.smtlib.printer import format_term
from prover.formats.source import from_bytes
from prover.frontend.run import Run
from prover.problems import problem_of
from prover.solving.options import Options
from tests.encoding.test_random_formulas import DECLARATIONS, KINDS, Formulas
from tests.oracle import solve_script

FUNCTIONS = "(declare-fun f (Int) Int)"
UNKNOWNS = [*KINDS.values(), (["m", "(f m)", "(f n)"], False), ("m", True)]


def script_with_own_terms(seed):
    source = random.Random(seed)
    formulas = Formulas(seed, *source.choice(UNKNOWNS))
    commands = [f"(assert {formulas.boolean(source.randint(2, 4))})" for _ in range(source.randint(1, 3))]
    text = DECLARATIONS + FUNCTIONS + "".join(commands) + "(check-sat)"
    with Run(problem_of(from_bytes(text.encode())), Options(), check=False) as run:
        run.solve()
        made = [term for term in run.session.terms.by_id[1:] if term.literal]
    for _ in range(source.randint(1, 5)):
        picked = [source.choice(["{}", "(not {})"]).format(format_term(source.choice(made))) for _ in range(2)]
        formula = source.choice([picked[0], *[f"({operator} {' '.join(picked)})" for operator in ("or", "and", "=")]])
        commands.append(source.choice([f"(assert {formula})", f"(push 1)(assert {formula})(check-sat)(pop 1)"]))
    commands += ["(check-sat)"] * source.randint(0, 2)
    source.shuffle(commands)
    return DECLARATIONS + FUNCTIONS + "\n".join(commands) + "(check-sat)"


@pytest.mark.parametrize("first", range(0, 600, 200))
def test_every_answer_is_checked(first):
    for seed in range(first, first + 200):
        assert "unknown" not in solve_script(script_with_own_terms(seed)), seed


if __name__ == "__main__":
    for start in range(int(sys.argv[1]), int(sys.argv[2]), 200):
        test_every_answer_is_checked(start)

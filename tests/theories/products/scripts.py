"""Random non-linear scripts. `python -m tests.theories.products.scripts FIRST LAST` compares some seeds with z3."""

import sys
from collections import Counter
from random import Random

from tests.oracle import solve_script, z3_answers

CONSTANTS = {"Int": "ijk", "Real": "xyz"}
DECLARATIONS = "(declare-const p Bool)(declare-const q Bool)(declare-fun f (Real) Int)" + "".join(
    f"(declare-const {name} {sort})" for sort, names in CONSTANTS.items() for name in names
)


def number(random, sort):
    value = random.randint(-4, 6)
    text = f"{abs(value)}{random.choice(['.0', '.0', '.5']) * (sort == 'Real')}"
    return f"(- {text})" if value < 0 else text


def term(random, sort, depth):
    if depth == 0:
        return random.choice(CONSTANTS[sort]) if random.random() < 0.75 else number(random, sort)
    a, b, c = (term(random, sort, random.randrange(depth)) for _ in range(3))
    forms = [f"(* {a} {b})"] * 5 + [f"(+ {a} {b})", f"(- {a} {b})"] * 2 + [f"(* {a} {a})", f"(* {a} {b} {c})"]
    forms += [f"(ite {random.choice('pq')} {a} {b})"]
    if sort == "Int":
        return random.choice([*forms, f"(div {a} {b})", f"(mod {a} {b})", f"(f (to_real {a}))"])
    return random.choice([*forms, f"(/ {a} {b})", f"(/ {a} {b} {c})", f"(* {a} (to_real {term(random, 'Int', 0)}))"])


def formula(random, sort):
    def atom():
        relation = random.choice(["<", "<=", ">", ">=", "=", "=", "distinct"])
        return f"({relation} {term(random, sort, random.randint(1, 2))} {term(random, sort, random.randint(0, 2))})"

    return random.choice([atom(), atom(), f"(or {atom()} {atom()})", f"(= {random.choice('pq')} {atom()})"])


def script(seed):
    random = Random(seed)
    sort = random.choice(list(CONSTANTS))

    def assertions(most):
        return "".join(f"(assert {formula(random, sort)})\n" for _ in range(random.randint(1, most)))

    return DECLARATIONS + assertions(5) + "".join(f"(push){assertions(4)}(check-sat)(pop)\n" for _ in range(2))


def compare(text):
    """Return pairs of Refute's answer, which is checked, and z3's. They must not contradict each other."""
    pairs = list(zip(solve_script(text), z3_answers(text, effort=300_000), strict=True))
    assert all(ours == theirs or "unknown" in (ours, theirs) for ours, theirs in pairs), text
    return pairs


if __name__ == "__main__":
    tally = Counter(pair for seed in range(int(sys.argv[1]), int(sys.argv[2])) for pair in compare(script(seed)))
    for (ours, theirs), count in sorted(tally.items()):
        print(f"Refute {ours}, z3 {theirs}: {count}")

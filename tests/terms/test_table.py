"""Hash-consing, against a dictionary."""

import random

from prover.terms.operators import AND, EQUAL, OR
from prover.terms.symbols import BOOL
from prover.terms.table import Terms


def test_equal_structure_is_the_same_term_and_nothing_else_is():
    source, terms, known = random.Random(0), Terms(), {}
    functions = {name: terms.function(name, (BOOL, BOOL), BOOL) for name in "fg"}
    pool = [terms.variable(number) for number in range(1, 200)]
    for _ in range(200_000):  # enough for some of the 30-bit codes to coincide
        head = source.choice([AND, OR, EQUAL, "f", "g"])
        arguments = tuple(source.choices(pool, k=source.randint(1, 3) if head in (AND, OR) else 2))
        term = terms.apply(functions[head], arguments) if head in functions else terms.make(head, arguments)
        assert known.setdefault((head, frozenset(arguments) if head == EQUAL else arguments), term) is term
    assert len(set(known.values())) == len(known)

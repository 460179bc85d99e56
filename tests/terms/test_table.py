"""Hash-consing, against a dictionary."""

import random
import subprocess
import sys

import pytest

from prover.terms.operators import AND, EQUAL, OR
from prover.terms.symbols import BOOL
from prover.terms.table import Terms
from tests.oracle import ROOT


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


OUT_OF_MEMORY = """
import resource
from prover.terms.operators import NOT
from prover.terms.table import Terms

terms = Terms()
first = term = terms.make(NOT, (terms.true,))
for _ in range(2**18 - 10):
    term = terms.make(NOT, (term,))
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (size + 2**22, -1))
try:
    for _ in range(20):
        term = terms.make(NOT, (term,))
except MemoryError:
    print(terms.make(NOT, (terms.true,)) is first)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it needs a limit on the address space")
def test_the_table_survives_a_lack_of_memory_while_it_grows():
    assert subprocess.check_output([sys.executable, "-c", OUT_OF_MEMORY], cwd=ROOT, text=True) == "True\n"

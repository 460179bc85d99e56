"""Counting and parity arguments: found whatever the names, signs and encodings, and only where they hold."""

import random
from itertools import combinations, product

import pytest

from examples.generate import at_most_one, chessboard, dimacs, parity, pigeons, shuffled, variable_count
from prover.formats.dimacs import read_dimacs
from prover.solving import strategy
from prover.structure import recovery
from tests.benchmarks.families import cardinality
from tests.oracle import solve, solve_script, z3_answers


@pytest.fixture
def at_once(monkeypatch):
    """The analyses run to their end after the first conflict."""
    monkeypatch.setattr(strategy, "CONFLICTS_BEFORE_RECOVERY", 0)
    monkeypatch.setattr(recovery.Recovery, "_earned", lambda self: 10**12 * hasattr(self, "_spent"))


def argument(text):
    """What the checked refutation is made of."""
    outcomes, certificate = solve(text)
    assert outcomes[-1].answer == "unsat"
    return "counting" if "\nfarkas " in certificate else "parity" if " ite " in certificate else "resolution"


def sequential(literals, fresh):
    clauses, seen = [], None
    for literal in literals:
        before, seen = seen, next(fresh)
        clauses += [[-literal, seen]] + ([[-before, seen], [-before, -literal]] if before else [])
    return clauses


def bitwise(literals, fresh):
    bits = [next(fresh) for _ in range(len(literals).bit_length())]
    return [[-each, bit if i >> j & 1 else -bit] for i, each in enumerate(literals) for j, bit in enumerate(bits)]


def encoded_pigeons(count, encoding):
    rows, fresh = pigeons(count)[:count], iter(range(count * count, 10**6))
    return rows + [clause for line in [*zip(*rows, strict=True), *rows] for clause in encoding(line, fresh)]


def as_script(clauses):
    declarations = "".join(f"(declare-const v{each + 1} Bool)" for each in range(variable_count(clauses)))
    words = [" ".join(f"v{each}" if each > 0 else f"(not v{-each})" for each in clause) for clause in clauses]
    return declarations, [f"(or {each} false)" for each in words]


def one_to_one(count):
    rows = pigeons(count)[:count]
    return pigeons(count) + [list(hole) for hole in zip(*rows, strict=True)] + sum(map(at_most_one, rows), [])


def colouring(colours, generator):
    """A clique that is one too large, inside a sparse graph."""
    rows = [[vertex * colours + each + 1 for each in range(colours)] for vertex in range(40)]
    edges = [*combinations(range(colours + 1), 2), *(generator.sample(range(40), 2) for _ in range(60))]
    return rows + [[-a, -b] for u, v in edges for a, b in zip(rows[u], rows[v], strict=True)]


def listed(literals, bound, fresh):
    return [[-each for each in subset] for subset in combinations(literals, bound + 1)]


def counter(literals, bound, fresh):
    clauses, before = [], []
    for literal in literals:
        counts = [next(fresh) for _ in range(min(len(before) + 1, bound))]
        clauses += [[-literal, counts[0]], *([-old, new] for old, new in zip(before, counts, strict=False))]
        clauses += [[-literal, -old, *counts[place + 1 : place + 2]] for place, old in enumerate(before)]
        before = counts
    return clauses


def totaliser(literals, bound, fresh):
    clauses, sums = [], [[literal] for literal in literals]
    while len(sums) > 1:
        left, right = sums.pop(0), sums.pop(0)
        sums.append([next(fresh) for _ in left + right])
        for (i, a), (j, b) in product(enumerate([0, *left]), enumerate([0, *right])):
            clauses += [[*(-each for each in (a, b) if each), sums[-1][i + j - 1]]] if i + j else []
    return [*clauses, [-sums[0][bound]]]


def roomy_holes(holes, capacity, encoding):
    rows = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes * capacity + 1)]
    fresh = iter(range(holes * len(rows) + 1, 10**6))
    return rows + [clause for hole in zip(*rows, strict=True) for clause in encoding(hole, capacity, fresh)]


def two_partitions(parts):
    ((_, text, _),) = cardinality(parts, random.Random(0))
    return read_dimacs(text).clauses()


def guarded(clauses):
    """Only unit propagation uncovers the clauses."""
    guard = variable_count(clauses) + 1
    return [[guard], [-guard, guard + 1]] + [[*clause, -guard - 1] for clause in clauses]


@pytest.mark.parametrize(
    ("clauses", "expected"),
    [
        (pigeons(9), "counting"),
        (one_to_one(8), "counting"),
        (encoded_pigeons(8, sequential), "counting"),
        (encoded_pigeons(8, bitwise), "counting"),
        (guarded(pigeons(8)), "counting"),
        (chessboard(8), "counting"),
        (colouring(7, random.Random(0)), "counting"),
        (roomy_holes(4, 2, listed), "counting"),
        (roomy_holes(4, 2, counter), "counting"),
        (roomy_holes(4, 2, totaliser), "counting"),
        (two_partitions(8), "counting"),
        (parity(20), "parity"),
        (guarded(parity(16)), "parity"),
    ],
)
@pytest.mark.parametrize("seed", range(3))
def test_arguments_survive_shuffling(at_once, clauses, expected, seed):
    assert argument(dimacs(shuffled(clauses, seed))) == expected


@pytest.mark.parametrize(
    ("clauses", "expected"), [(pigeons(20), "counting"), (chessboard(20), "counting"), (parity(50), "parity")]
)
def test_problems_beyond_resolution(clauses, expected):
    assert argument(dimacs(shuffled(clauses, 1))) == expected


@pytest.mark.parametrize(("clauses", "expected"), [(pigeons(8), "counting"), (parity(16), "parity")])
def test_scripts_with_retracted_assertions(at_once, clauses, expected):
    declarations, formulas = as_script(shuffled(clauses, 0))
    lasting = "".join(f"(assert {formula})" for formula in formulas[20:])
    query = f"(push 1)(assert (and {' '.join(formulas[:20])}))(check-sat)"
    script = f"{declarations}{lasting}{query}(pop 1)(check-sat){query}"
    assert solve_script(script) == ["unsat", "sat", "unsat"]
    assert argument(script) == expected


@pytest.mark.parametrize("seed", range(40))
def test_near_misses_agree_with_z3(at_once, seed):
    generator = random.Random(seed)
    originals = [one_to_one(6), chessboard(6), parity(8, seed), encoded_pigeons(6, sequential)]
    clauses = generator.choice([*originals, roomy_holes(4, 2, counter), roomy_holes(3, 3, listed), two_partitions(4)])
    clauses = generator.sample(clauses, len(clauses) - generator.randint(0, 2))
    variables = range(1, variable_count(clauses) + 1)
    for _ in range(generator.randint(0, 8)):
        clauses.append(
            [generator.choice((-1, 1)) * each for each in generator.sample(variables, generator.randint(2, 3))]
        )
    declarations, formulas = as_script(clauses)
    expected = z3_answers(f"{declarations}(assert (and {' '.join(formulas)}))(check-sat)")
    assert solve_script(dimacs(shuffled(clauses, seed))) == expected


@pytest.mark.parametrize("seed", range(15))
def test_random_parity_constraints(at_once, seed):
    generator, clauses = random.Random(seed), []
    for _ in range(20):
        variables, odd = generator.sample(range(1, 19), generator.randint(2, 5)), generator.randint(0, 1)
        literals = product(*[(each, -each) for each in variables])
        clauses += [list(clause) for clause in literals if sum(each < 0 for each in clause) % 2 != odd]
    text = dimacs(clauses)
    assert solve_script(text) == solve_script(text, method="cdcl")

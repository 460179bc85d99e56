"""Long proofs have fewer lines than the search had steps, and the checker accepts them."""

import random

import pytest

from prover.proof import merging
from tests.proof.test_writer import Proof


def padded(proof, variable):
    """A unit clause whose derivation makes the proof a long one. It takes the variables from this one on."""
    unit = proof.lemma([variable + 1100])
    for number in range(variable + 1100, variable, -1):
        unit = proof.resolve([number - 1], unit, proof.lemma([-number, number - 1]))
    return unit


def stated(certificate):
    """The resolvents, in the file's variables."""
    records = [line.partition(" :")[0].split() for line in certificate.splitlines()]
    variable = {each[1]: int(each[3]) for each in records if each[0] == "term"}
    variable |= {f"-{term}": -number for term, number in variable.items()}
    return [{variable[literal] for literal in each[2:]} for each in records if each[0] == "resolve"]


def test_a_chain_of_units_becomes_a_few_long_steps():
    proof = Proof(3000)
    certificate = proof.certify(proof.chain(3000))
    assert len(stated(certificate)) <= 2 * 3000 // merging.MOST_WEIGHT + 2
    assert certificate.index("resolve") < certificate.index("var 200\n")


def test_a_short_proof_keeps_its_steps():
    proof = Proof(50)
    assert len(stated(proof.certify(proof.chain(50)))) == 50


def test_a_clause_of_the_problem_waits_for_its_first_use():
    proof = Proof(1101)
    denial = proof.lemma([-1])
    lines = proof.certify(proof.resolve([], padded(proof, 1), denial)).splitlines()
    assert next(place for place, line in enumerate(lines) if line.startswith("assume 1 ")) > 2000


def test_hints_are_turned_round_where_that_serves_and_a_case_split_keeps_its_line():
    proof = Proof(1110)
    path = [proof.lemma(clause) for clause in ([1, 2], [-2, 3], [-3, -10])]
    turned = proof.resolve([1, -10], *path)
    split = proof.resolve([4], proof.lemma([4, 5]), proof.lemma([4, -5]))
    resolvents = stated(proof.certify(proof.resolve([], padded(proof, 10), turned, split, proof.lemma([-1, -4]))))
    assert {4} in resolvents
    assert {1, -10} not in resolvents


@pytest.mark.parametrize("seed", range(4))
def test_random_resolution_proofs(seed):
    """Each clause of a random graph of resolvents is used, some of them often, and long after they were made."""
    source, proof = random.Random(seed), Proof(1400)

    def given():
        clause = {source.choice((-1, 1)) * variable for variable in source.sample(range(1, 9), source.randint(2, 4))}
        return clause, proof.lemma(sorted(clause))

    pool, links = [given() for _ in range(20)], []
    while len(links) < 250:
        (left, first), (right, second) = source.choice(pool[-15:]), source.choice([given(), source.choice(pool)])
        pivots = [literal for literal in left if -literal in right]
        if len(pivots) == 1 and 0 < len(clause := (left | right) - {pivots[0], -pivots[0]}) < 5:
            pool.append((clause, proof.resolve(sorted(clause), first, second)))
            if source.random() < 0.4:
                link = 10 + len(links)
                denials = [proof.lemma([-literal, link]) for literal in sorted(clause)]
                links.append(proof.resolve([link], *denials, pool[-1][1]))
    last = proof.lemma([-299, *range(-259, -9)])
    assert set() in stated(proof.certify(proof.resolve([], *links, padded(proof, 299), last)))

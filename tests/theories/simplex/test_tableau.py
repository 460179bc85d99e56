"""The simplex by itself, driven through random assertions and backtracks, keeps its invariants and agrees with z3."""

from fractions import Fraction
from math import gcd
from types import SimpleNamespace

import z3
from hypothesis import given, settings
from hypothesis import strategies as st

from prover.budget import Budget
from prover.native.vectors import ByteVector, IntVector
from prover.sat.theory import Host
from prover.terms import operators as op
from prover.terms.linear import row_of, sum_term
from prover.terms.symbols import REAL
from prover.terms.table import Term, Terms
from prover.theories.arithmetic.bounds import Bounds
from prover.theories.dont_cares import DontCares
from prover.theories.simplex.solver import Simplex
from prover.theories.simplex.tableau import BASIC, DORMANT, NONBASIC

UNKNOWNS = 4
SMALL = st.integers(-4, 4)
AROUND_A_WORD = st.builds(lambda n, bits, offset: n * 2**bits + offset, SMALL, st.sampled_from([30, 31, 61, 63]), SMALL)
NUMBERS = st.one_of(SMALL, SMALL, AROUND_A_WORD)
COMPARISONS = st.tuples(
    st.dictionaries(st.integers(0, UNKNOWNS - 1), NUMBERS.filter(bool), min_size=1),
    st.sampled_from([op.LESS, op.LESS_EQUAL, op.GREATER, op.GREATER_EQUAL]),
    st.builds(Fraction, NUMBERS, st.integers(1, 3)),
)


class Driver(Host):
    """A search that decides what it is told to, one literal a level."""

    def __init__(self):
        self.values, self.atoms, self.budget = ByteVector(), IntVector(), Budget()
        self.terms = Terms()
        self.unknowns = [self.terms.apply(self.terms.function(f"x{i}", (), REAL), ()) for i in range(UNKNOWNS)]
        self.bounds = Bounds(self.terms, self)
        self.simplex = Simplex(self, self.bounds, SimpleNamespace(dont_cares=DontCares(self)))
        self.decided, self.implied = [], []

    def new_variable(self, atom):
        self.atoms.resize(len(self.atoms) + 1, atom)
        self.values.resize(len(self.values) + 2, 0)
        return len(self.atoms) - 1

    def watch(self, variable, theory):
        pass

    def imply(self, literal, theory):
        self.implied.append(literal)

    def literal(self, coefficients, operator, constant):
        total = sum_term(self.terms, {self.unknowns[i]: c for i, c in coefficients.items()})
        known = len(self.bounds.bounds)
        literal = self.bounds.literal(self.terms.make(operator, (total, self.terms.number(constant))))
        for bound in self.bounds.bounds[known:]:
            self.simplex.add_bound(bound)
        return literal

    def row(self, literal):
        literal = self.term_literal(literal)
        strict = (self.terms.by_id[abs(literal)].operator in (op.LESS, op.GREATER)) == (literal > 0)
        return *row_of(self.terms, literal), strict

    def holds(self, literal, values):
        coefficients, constant, strict = self.row(literal)
        total = sum(values[unknown] * coefficient for unknown, coefficient in coefficients.items()) + constant
        return total < 0 if strict else total <= 0

    def check_lemma(self):
        """The Farkas sum of the pending lemma is a contradiction, from literals that were decided."""
        lemma, evidence = list(self.simplex.lemma.items()), list(self.simplex.evidence.items())
        self.simplex.lemma.size = self.simplex.evidence.size = 0
        weighted = list(zip([self.row(each ^ 1) for each in lemma], self.simplex.justify(lemma, evidence).evidence))  # noqa: B905
        assert len(weighted) == len(lemma)
        assert all(multiplier > 0 for _, multiplier in weighted)
        for unknown in self.unknowns:
            assert sum(row[0].get(unknown, 0) * multiplier for row, multiplier in weighted) == 0
        constant = sum(row[1] * multiplier for row, multiplier in weighted)
        assert constant > 0 or (constant == 0 and any(row[2] for row, _ in weighted))
        return lemma


def check_invariants(simplex):
    tableau = simplex.tableau
    sums = [
        {each: 1} if isinstance(each, Term) else dict(zip(each.unknowns, each.coefficients, strict=True))
        for each in simplex.meanings
    ]
    states = list(tableau.state.items())
    for variable, state in enumerate(states):
        row, denominator = tableau.row(variable), tableau.denominator.get(variable)
        assert tableau.matrix.column_size.items()[variable] == sum(variable in tableau.row(r) for r in range(len(sums)))
        if state != BASIC:
            assert not row
            assert state == DORMANT or denominator == 1
            continue
        assert denominator > 0
        assert gcd(denominator, *row.values()) == 1
        assert all(coefficient and states[other] == NONBASIC for other, coefficient in row.items())
        for part in (tableau.value, tableau.epsilon):
            assert part.get(variable) == sum(coefficient * part.get(other) for other, coefficient in row.items())
        for unknown in {unknown for each in sums for unknown in each}:
            expanded = sum(coefficient * sums[other].get(unknown, 0) for other, coefficient in row.items())
            assert expanded == denominator * sums[variable].get(unknown, 0)


def z3_is_sat(driver, literals):
    solver = z3.SimpleSolver()
    for literal in literals:
        coefficients, constant, strict = driver.row(literal)
        total = z3.Sum([z3.Real(u.function.name) * z3.RealVal(c) for u, c in coefficients.items()]) + z3.RealVal(
            constant
        )
        solver.add(total < 0 if strict else total <= 0)
    return solver.check() == z3.sat


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.tuples(COMPARISONS, st.integers(0, 9)), min_size=8, max_size=20))
def test_random_assertions_and_backtracks(moves):
    driver = Driver()
    simplex, decided = driver.simplex, driver.decided
    for comparison, _ in moves[::2]:  # these can be implied; the others arrive during the search
        driver.literal(*comparison)
    for comparison, jump in moves:
        simplex.open_level()
        decided.append(driver.literal(*comparison))
        if simplex.assign(decided[-1]) and simplex.propagate():
            values = simplex.solution()
            assert all(driver.holds(literal, values) for literal in decided)
            for literal in driver.implied:
                simplex.explain(literal)
                first, *others = driver.check_lemma()
                assert first == literal
                assert all(other ^ 1 in decided for other in others)
        else:
            assert all(literal ^ 1 in decided for literal in driver.check_lemma())
            assert not z3_is_sat(driver, decided)
            del decided[max(0, len(decided) - 1 - jump) :]
            simplex.backtrack(len(decided))
        driver.implied.clear()
        check_invariants(simplex)

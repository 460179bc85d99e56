"""The revised simplex by itself. Each outcome comes with exact evidence, which is checked here."""

import random
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prover.budget import Budget
from prover.theories.simplex.revised import lifting
from prover.theories.simplex.revised.basis import AT_LOWER, IN_BASIS
from prover.theories.simplex.revised.criss_cross import criss_cross, solve_surely
from prover.theories.simplex.revised.dual import INFEASIBLE, OPTIMAL, UNBOUNDED
from prover.theories.simplex.revised.exact import ExactProgram
from tests.theories.simplex.problems import SMALL

WIDTH = 4
VAST = st.builds(lambda times, digits, offset: times * 10**digits + offset, SMALL, st.sampled_from([9, 18, 400]), SMALL)


def program(width, sums, costs, bounds, unit=1):
    made = ExactProgram(width, sums, costs, unit, Budget())
    for variable, pair in enumerate(bounds):
        made.set_bounds(variable, *pair)
    return made


def check_evidence(made, status):
    def expanded(multipliers):
        sums = [{column: 1} for column in range(made.width)] + made.sums
        return [sum(m * sums[each].get(column, 0) for each, m in multipliers.items()) for column in range(made.width)]

    if status != INFEASIBLE:
        values = made.values
        assert values[made.width :] == [sum(f * values[column] for column, f in total.items()) for total in made.sums]
        scale = made.denominator if status == OPTIMAL else 0
        assert all(low is None or low * scale <= value for low, value in zip(made.lower, values, strict=True))
        assert all(high is None or high * scale >= value for high, value in zip(made.upper, values, strict=True))
        cost = sum(factor * values[column] for column, factor in made.costs.items())
    if status == UNBOUNDED:
        assert cost < 0
        return
    assert expanded(made.multipliers) == [made.weight * made.costs.get(column, 0) for column in range(made.width)]
    least = sum(m * (made.lower if m > 0 else made.upper)[each] for each, m in made.multipliers.items())
    if status == OPTIMAL:
        assert Fraction(least, made.weight) == Fraction(cost, made.denominator)
    else:
        assert (status, made.weight) == (INFEASIBLE, 0)
        assert least > 0


@st.composite
def programs(draw, numbers):
    total = st.dictionaries(st.integers(0, WIDTH - 1), numbers.filter(bool))
    sums = draw(st.lists(total, max_size=5))
    bounds = []
    for _ in range(WIDTH + len(sums)):
        lower, upper = sorted([draw(numbers), draw(numbers)])
        bounds.append(
            draw(st.sampled_from([(lower, upper), (lower, None), (None, upper), (lower, lower), (None, None)]))
        )
    return WIDTH, sums, draw(total), bounds, draw(st.sampled_from([1, 3]))


@settings(max_examples=100, deadline=None, derandomize=True)
@given(st.one_of(programs(SMALL), programs(st.one_of(SMALL, VAST))))
def test_every_outcome_has_exact_evidence(arguments):
    made = program(*arguments)
    check_evidence(made, solve_surely(made))


@settings(max_examples=60, deadline=None, derandomize=True)
@given(programs(SMALL))
def test_criss_cross_needs_no_floating_point(arguments):
    made = program(*arguments)
    places = zip(made.lower[:WIDTH], made.upper, strict=False)
    states = [1 if lower is not None else 2 if upper is None else -1 for lower, upper in places]
    made.floating.restore(states + [IN_BASIS] * len(made.sums))
    check_evidence(made, criss_cross(made))


def forbid(monkeypatch, module, name):
    monkeypatch.setattr(module, name, lambda *arguments: pytest.fail(f"{name} was called"))


def test_a_dense_basis_is_solved_by_lifting(monkeypatch):
    forbid(monkeypatch, lifting, "eliminate")
    chance = random.Random(0)
    sums = [{column: chance.randint(1, 10**6) for column in range(25)} for _ in range(25)]
    totals = [sum(total.values()) + chance.randint(0, 9) for total in sums]
    made = program(25, sums, {0: 1}, [(None, None)] * 25 + [(total, total) for total in totals])
    check_evidence(made, solve_surely(made))
    assert made.denominator.bit_length() > 400


@pytest.mark.parametrize(("gap", "status"), [(0, OPTIMAL), (1, INFEASIBLE)])
def test_refinement_sees_what_is_below_the_tolerance(gap, status):
    """x + y <= 1, with x and y at least 1/2 and 1/2 + gap / 10^20, and costs that differ by as little."""
    unit = 10**20
    bounds = [(unit // 2, None), (unit // 2 + gap, None), (0, None), (0, None), (None, unit), (unit, unit)]
    made = program(4, [{0: 1, 1: 1}, {2: 1, 3: 1}], {2: unit + 1, 3: unit}, bounds, unit)
    assert made.solve() == status
    check_evidence(made, status)


def test_a_singular_basis_is_mended():
    made = program(2, [{0: 1, 1: 1}, {0: 2, 1: 2}], {0: 1, 1: 2}, [(0, None), (0, None), (1, None), (4, None)])
    made.floating.restore([IN_BASIS, IN_BASIS, AT_LOWER, AT_LOWER])
    assert made.solve() == OPTIMAL
    assert made.values == [value * made.denominator for value in (2, 0, 2, 4)]

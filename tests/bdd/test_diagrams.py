"""Decision diagrams against truth tables."""

import operator
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prover.bdd.circuit import Circuit
from prover.bdd.dot import dot_lines
from prover.bdd.manager import AND, FALSE, IFF, OR, TRUE, XOR, Manager
from prover.bdd.multi_terminal import MultiTerminal
from prover.bdd.operations import count_models, exists, follow, models, restrict, table
from prover.bdd.sifting import sift
from prover.budget import GaveUp

VARIABLES = range(5)
POINTS = [dict(zip(VARIABLES, values, strict=True)) for values in product((False, True), repeat=len(VARIABLES))]
truth_tables = st.lists(st.booleans(), min_size=len(POINTS), max_size=len(POINTS))
orders = st.permutations(VARIABLES)
quick = settings(max_examples=30)


def diagram(manager, values):
    """From the terminals at each of the points."""
    for variable in reversed(VARIABLES):
        values = [
            manager.ite(manager.variable(variable), high, low) for low, high in zip(*[iter(values)] * 2, strict=True)
        ]
    return values[0]


def values_of(manager, root):
    return [follow(manager, root, point) for point in POINTS]


def equal_words(manager, length):
    root = TRUE
    for index in range(length):
        root = manager.apply(AND, root, manager.apply(IFF, manager.variable(index), manager.variable(length + index)))
    return root


@quick
@given(orders, truth_tables, truth_tables)
def test_all_sixteen_operators(order, first, second):
    manager = Manager(order)
    for code in range(16):
        expected = [code >> (2 * a + b) & 1 for a, b in zip(first, second, strict=True)]
        root = manager.apply(code, diagram(manager, first), diagram(manager, second))
        assert values_of(manager, root) == expected
        assert root == diagram(manager, expected)


@quick
@given(orders, truth_tables, st.dictionaries(st.sampled_from(VARIABLES), st.booleans()))
def test_restriction_and_quantification(order, values, fixed):
    manager = Manager(order)
    root = diagram(manager, values)
    assert values_of(manager, restrict(manager, root, fixed)) == [values[POINTS.index(each | fixed)] for each in POINTS]
    cases = [[values[POINTS.index(point | {v: other[v] for v in fixed})] for other in POINTS] for point in POINTS]
    assert values_of(manager, exists(manager, root, fixed)) == list(map(any, cases))


@quick
@given(orders, truth_tables)
def test_counting_and_enumeration(order, values):
    manager = Manager(order)
    root = diagram(manager, values)
    expected = sorted([point[each] for each in order] for point, value in zip(POINTS, values, strict=True) if value)
    assert [list(model) for model in models(manager, root)] == expected
    assert count_models(manager, root) == len(expected)


@quick
@given(orders, st.lists(truth_tables, min_size=1, max_size=3))
def test_sifting_keeps_functions_and_adds_no_node(order, tables):
    manager = Manager(order)
    roots = [diagram(manager, values) for values in tables]
    sifted, moved = sift(manager, roots)
    assert [values_of(sifted, root) for root in moved] == tables
    assert len(sifted) == len({FALSE, TRUE, *sifted.below(moved)}) <= len({FALSE, TRUE, *manager.below(roots)})


@quick
@given(orders, *[st.lists(st.sampled_from([-2, 0, 1, Fraction(1, 2)]), min_size=32, max_size=32)] * 2)
def test_arithmetic_on_multi_terminal_diagrams(order, first, second):
    manager = Manager(order)
    numbers = MultiTerminal(manager)
    left, right = (diagram(manager, list(map(numbers.constant, values))) for values in (first, second))
    for function in (operator.add, operator.mul, max, operator.lt):
        root = numbers.apply(function, left, right)
        assert root == diagram(manager, list(map(numbers.constant, map(function, first, second))))


def test_the_multiplexer():
    manager = Manager([1, 2, 3])
    x1, x2, x3 = map(manager.variable, (1, 2, 3))
    rest = manager.apply(AND, manager.negate(x1), x3)
    root = manager.apply(OR, manager.apply(AND, x1, x2), rest)
    assert (len(table(manager, root)), count_models(manager, root)) == (3, 4)
    assert restrict(manager, root, {2: False}) == rest


@pytest.mark.parametrize("length", [1, 2, 7])
def test_the_order_decides_the_size(length):
    good = Manager([each for index in range(length) for each in (index, length + index)])
    bad = Manager(range(2 * length))
    assert len(good.below([equal_words(good, length)])) == 3 * length + 2
    assert len(bad.below([equal_words(bad, length)])) == 3 * 2**length - 1
    assert len(sift(bad, [equal_words(bad, length)])[0]) == 3 * length + 2


def test_sifting_while_building_avoids_the_node_limit():
    circuit, length = Circuit(), 20
    clauses = [[sign * index, -sign * (length + index)] for index in range(1, length + 1) for sign in (1, -1)]
    order = range(1, 2 * length + 1)
    output = circuit.clauses(clauses, {variable: variable for variable in order})
    with pytest.raises(GaveUp, match="more than 3000 nodes"):
        circuit.build(output, Manager(order, 3000))
    manager, root = circuit.build(output, Manager(order, 3000), sifting=True)
    assert (len(manager), count_models(manager, root)) == (3 * length + 2, 2**length)


def test_depth_needs_no_recursion():
    depth = 3000
    manager, even, odd = Manager(range(depth)), TRUE, FALSE
    for level in reversed(range(depth)):
        even, odd = manager.node(level, even, odd), manager.node(level, odd, even)
    assert manager.apply(XOR, even, odd) == TRUE
    assert count_models(manager, odd) == 2 ** (depth - 1)
    assert sum(next(models(manager, odd))) == 1


def test_names_stay_text_in_dot():
    manager = Manager([7])
    text = "\n".join(dot_lines(manager, manager.variable(7), {7: '"]; a -> b \\N &lt;\n'}))
    assert r'label="\"]; a -> b \\N &amp;lt; "' in text

import pytest
from hypothesis import given
from hypothesis import strategies as st

from prover.errors import InputError
from prover.formats.dimacs import format_dimacs, read_dimacs


@given(st.lists(st.lists(st.integers(-(2**31) + 1, 2**31 - 1).filter(bool), max_size=4), max_size=6))
def test_round_trip(clauses):
    cnf = read_dimacs(format_dimacs(2**31 - 1, clauses, ["two\nlines"]))
    assert (cnf.clauses(), cnf.clause_count, cnf.warnings) == (clauses, len(clauses), [])


@pytest.mark.parametrize(
    "text",
    [
        "p cnf 3 2\n1 -2 0\n3 0",
        "c 7 0\n  p\tcnf  3 2 \n1\nc 9 0\n-2 0 3\t0\n",
        "p cnf 3 2\n1 -2 0\n3 0\n%\n0\n",
        "1 -2 0\n3 0\n",
    ],
)
def test_layouts(text):
    cnf = read_dimacs(text)
    assert (cnf.variables, cnf.clauses(), cnf.warnings) == (3, [[1, -2], [3]], [])


def test_a_wrong_header_is_a_warning_that_names_both_counts():
    cnf = read_dimacs("p cnf 2 5\n1 7 0\n")
    assert cnf.variables == 7
    assert cnf.warnings == [
        "the header declares 2 variables, but variable 7 is used",
        "the header declares 5 clauses, but the file has 1",
    ]


def test_a_huge_header_allocates_nothing():
    cnf = read_dimacs("p cnf 2000000000 2000000000\n1 0\n")
    assert cnf.variables == 2_000_000_000
    assert cnf.literals.capacity < 100


@pytest.mark.parametrize(
    ("text", "line", "column", "cause"),
    [
        ("p cnf 2 1\n1 x 0\n", 2, 3, "found 'x'"),
        ("p cnf 2 1\n1 2.5 0\n", 2, 3, "found '2.5'"),
        ("p cnf 2 1\n1-2 0\n", 2, 1, "found '1-2'"),
        ("p cnf 2 1\n1 -0\n", 2, 3, "found '-0'"),
        ("p cnf 2 2\n1 0 2\n-1\n", 2, 5, "does not end with 0"),
        ("p cnf 2 1\n2147483648 0\n", 2, 1, "limit"),
        ("p wcnf 2 1\n", 1, 1, "expected the header"),
        ("1 0\n% a remark\n-1 0\n", 2, 1, "only a 0 may follow"),
        ("1 0\n%x\n", 2, 1, "found '%x'"),
        ("c nothing\n", 1, 1, "neither a header"),
        ("p cnf 2\n", 1, 1, "expected the header"),
        ("1 0\np cnf 1 1\n", 2, 1, "before the clauses"),
    ],
)
def test_errors(text, line, column, cause):
    with pytest.raises(InputError, match=cause) as raised:
        read_dimacs(text)
    assert (raised.value.line, raised.value.column) == (line, column)

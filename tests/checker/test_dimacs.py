"""DIMACS problems, with certificates and with LRAT proofs."""

from itertools import pairwise
from pathlib import Path

import pytest

from checker.dimacs import read_clauses
from checker.errors import Unreadable
from checker.rationals import SHORT
from tests.checker.writing import START, audit, outcome

LRAT = Path(__file__).parent / "lrat"
VARIABLES = START + "term 1 var 1\nterm 2 var 2\n"
SQUARE = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n"


@pytest.mark.parametrize(
    ("text", "clauses"),
    [
        ("p cnf 0 0\n", []),
        ("p cnf 2000000000 2000000000\n2147483647 0", [[2147483647]]),
        ("c first\r\np cnf 2 3\r\n 2\t1 2 0 -1\ncomment 0\n\n1 0 0", [[2, 1, 2], [-1, 1], []]),
        ("1 0\n%\n0\n", [[1]]),
        ("1 0\nc " + "x" * 100_000 + " -1 0\nc \x0c\x85 -1 0", [[1]]),
        ("01 -0002 00 -2147483647 000000000000 ", [[1, -2], [-2147483647]]),
    ],
    ids=range(6),
)
def test_layouts(text, clauses):
    literals, bounds, _ = read_clauses(text, [])
    assert [list(literals[start:stop]) for start, stop in pairwise(bounds)] == clauses


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2 0\n-2\t- 0", "2:4: expected an integer, found '-'"),
        ("1 1_0 0", "1:3: expected an integer, found '1_0'"),
        ("1\x0c\u0663 0", "1:1: expected an integer, found '\u0663'"),
        ("1 +2 0", "1:3: expected an integer, found '+2'"),
        ("1 --2 0", "1:3: expected an integer, found '--2'"),
        ("1 -00 2 0", "1:3: a variable is not positive"),
        ("1 0\n2\nc end", "2:1: the last clause does not end with 0"),
        ("c nothing", "1:1: the file has neither a header nor a clause"),
        ("1 -2147483648 0", "1:3: a variable is not positive, or past the limit"),
        *[
            (f"{header}\n1 0", "1:1: expected one header")
            for header in ("p wcnf 1 1", "p cnf 1", "p cnf -1 1", "p cnf 1 x")
        ],
        ("p cnf 1 1 1\n0", "1:1: expected one header"),
        ("p cnf 1 1\n1 0\np cnf 1 1", "3:1: expected one header"),
    ],
)
def test_refused(text, message):
    assert outcome(text, START + "model").startswith(message)


def test_a_refutation_reports_the_clauses_used():
    result = audit("2 0 1 1 0 -1 0 1 0 -1 0", VARIABLES + "assume 1 1\nunsat 1")
    assert (result.failure, result.verdicts[0].used) == (None, [2, 3])


@pytest.mark.parametrize(
    ("problem", "records", "expected"),
    [
        ("0", "assume 1\nunsat 1", "unsat"),
        (SQUARE, "assume 1 2 1\nassume 2 -2 1 1\nresolve 3 1 : 1 2\nunknown", "unknown"),
        (SQUARE, "assume 1 1", "not a clause of the problem"),
        ("1 0", "assume 1 1 2", "not a clause of the problem"),
        ("1 0 -2 0", "assume 1 1\nunsat 1", "no contradiction"),
        ("2147483647 0", "value 2147483647 true\nmodel", "sat"),
        ("1 0 -3 90 0", "term 3 var 90\nterm 4 var 3\nterm 5 var 90\nassume 1 3 -4 5\nunknown", "unknown"),
        ("1 0 -3 90 0", "term 3 var 90\nterm 4 var 3\nassume 1 -3 4", "not a clause of the problem"),
        ("1 0 4 0", "term 3 true\nterm 4 false\nassume 1 4", "not a clause of the problem"),
        (SQUARE, "term 3 = 1 2\ncongruence 1 3 : 1 2", "do not apply the same"),
        ("1 0", "term 3 variable 1", "malformed kind of term"),
        ("1 0", "term 3 var 0", "not positive"),
        ("1 0", "term 3 var 1 2", "malformed kind of term"),
        ("1 0", "term 3 const x Int", "has not declared"),
        ("p cnf 0 0", "model", "sat"),
        ("1 0 -1 -2 0", "value 1 true\nvalue 2 false\nvalue 9 true\nmodel", "sat"),
        ("1 0 -1 -2 0", "value 1 true\nvalue 2 true\nmodel", "makes clause 2 false"),
        ("1 0 0", "value 1 true\nmodel", "makes clause 2 false"),
        ("1 0 -1 -2 0", "value 1 true\nmodel", "no value for 2"),
        ("1 0 -1 0", "value 1 true\nvalue 01 false\nmodel", "given twice"),
        ("1 0 -1 0", "value 1 true\nvalue -1 true\nmodel", "not positive"),
    ],
)
def test_certificates(problem, records, expected):
    result = outcome(problem, VARIABLES + records)
    assert expected in result if " " in expected else result == expected


@pytest.mark.parametrize("name", ["binary", "extension", "pigeons"])
def test_lrat_of_other_solvers_verifies_and_fails_once_damaged(name):
    problem, proof = (LRAT / f"{name}.cnf").read_text(), (LRAT / f"{name}.lrat").read_bytes()
    result = audit(problem, proof)
    assert (result.failure, result.format, result.verdicts[0].answer) == (None, "LRAT", "unsat")
    assert (result.steps["rat"] > 0) == (name == "extension")
    assert audit(problem, proof[: len(proof) // 2]).failure
    assert audit(problem.replace(" 0\n", " 999 0\n"), proof).failure


END = "\n9 1 0 1 2 0\n10 0 9 3 4 0\n"


@pytest.mark.parametrize(
    "proof",
    [
        END,
        "c comment\n4 d 77 0" + END,
        "5 1 3 -3 0 0" + END,
        "5 1 0 1 2 0\n5 d 1 0\n1 0 5 3 4 0",
        "5 2 1 0 1 2 0" + END,  # a conflict before the last hint
        "5 3 1 0 0\n6 -3 2 0 -5 1 0" + END,
        "5 3 1 0 0\n6 -3 -1 0 0" + END,  # the resolvent is a tautology
        "5 3 1 -1 0 0\n6 -3 0 0" + END,
        "5 3 0 0\n5 d 5 0\n6 -3 0 0" + END,
        "5 3 0 0\n6 4 0 0\n6 d 5 0\n5 5 0 0\n7 -3 0 0" + END,
        "5 1 0 -3 1 -4 2 0\n10 0 5 3 4 0",
        b"a\x0a\x02\0\x02\x04\0d\x02\0a\x80\x01\0\x0a\x06\x08\0",
        b"d\0a\x0a\x07\0\0a\x0c\x02\0\x02\x04\0a" + b"\x80" * 9 + b"\x01\0\x0c\x06\x08\0",
    ],
)
def test_lrat_accepted(proof):
    assert outcome(SQUARE, proof) == "unsat"


def test_lrat_reports_steps_and_clauses_used():
    result = audit(SQUARE + "3 0 4 0", "6 d 5 0\n5 7 0 0\n7 7 0 5 0" + END)
    assert (result.steps, result.verdicts[0].used) == ({"rup": 3, "rat": 1}, [1, 2, 3, 4])


@pytest.mark.parametrize(
    ("proof", "reason"),
    [
        ("5 1 0 1 2 0", "line 1 (LRAT): the proof ends without the empty clause"),
        ("5 0 0", "end without a conflict"),
        ("c\n5 1 0 1 2 0\n6 0 5 3 0", "line 3 (LRAT): the hints of step 6 end without a conflict"),
        ("5 0 1 0", "hint 1 has 2 literals"),
        ("5 1 0 0", "end without a conflict"),
        ("5 1 0 -3 1 0", "end without a conflict"),
        ("5 1 0 -3 -4 1 2 0", "end without a conflict"),
        ("5 3 0 0\n6 -3 0 0", "step 6 end without a conflict"),
        ("5 3 0 0\n6 -3 0 -5 0", "step 6 end without a conflict"),
        ("5 3 0 0\n6 3 4 0 0\n7 -3 -4 0 0", "step 7 end without a conflict"),
        ("5 3 4 0 0\n6 3 0 0\n7 -3 -4 0 0", "step 7 end without a conflict"),
        ("5 3 4 0 0\n6 -3 -4 0 0\n7 -3 0 0", "step 7 end without a conflict"),
        ("5 1 0 1 2 7 0", "clause 7, which is not available"),
        ("5 1 0 1 2 -7 0", "clause 7, which is not available"),
        ("4 d 2 0" + END, "clause 2, which is not available"),
        ("4 1 0 1 2 0", "already in use"),
        ("c\n-5 1 0 1 2 0", "not positive"),
        ("0 1 0 1 2 0", "not positive"),
        ("5 1 0 1 2", "each end with 0"),
        ("5 1 0 1 0 2", "each end with 0"),
        ("5 0 0 0", "each end with 0"),
        ("5 x 0 0", "expected integers"),
        (b"d\0x\x0a\0", "line 2 (LRAT): expected a step that begins with a or d"),
        (b"a\x0a\x02\0\x02\x04\0", "ends without the empty clause"),
        (b"a\0", "begins with a or d"),
        (b"a\x8a\0", "malformed"),
        (b"a\x0a\x01\0", "malformed"),
        (b"a" + b"\x80" * 10 + b"\x01\0", "malformed"),
    ],
)
def test_lrat_rejected(proof, reason):
    assert reason in outcome(SQUARE, proof)


def test_lrat_is_for_dimacs_only():
    assert "expected the header" in outcome("(check-sat)", "1 0 0")


@pytest.mark.parametrize(
    ("header", "warnings"),
    [
        ("3 1", []),
        ("2 1", ["the header declares 2 variables, but variable 3 is used"]),
        (f"3 {10**17}", [f"the header declares {10**17} clauses, but the file has 1"]),
    ],
)
def test_a_wrong_count_in_the_header_gets_a_warning(header, warnings):
    read_clauses(f"p cnf {header}\n-3 0", found := [])
    assert found == warnings


@pytest.mark.parametrize("token", ["2147483648", "1".zfill(SHORT + 1)])
def test_a_literal_past_a_limit_is_refused(token):
    assert list(read_clauses(f"{'1'.zfill(SHORT)} 0", [])[0]) == [1]
    with pytest.raises(Unreadable, match="past the limit"):
        read_clauses(f"{token} 0", [])


def test_only_var_names_a_variable():
    assert "malformed kind of term" in outcome(SQUARE, START + "term 1 const 1\n")

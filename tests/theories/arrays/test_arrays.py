"""The corners of the theory, and arrays as the commands show them."""

import json

import pytest

from tests.manual import blocks
from tests.oracle import refute, solve, solve_script, z3_answers
from tests.theories.arrays.scripts import BIT, WORD, array

SWAP = blocks("docs/arrays.md", "smt2")[0]


def overwritten(index, count, more=""):
    """So many stores turn the array of zeros into that of ones."""
    sort = array(index, "Int")
    names = [f"i{k}" for k in range(count)]
    stores = "(store " * count + f"((as const {sort}) 0)" + "".join(f" {name} 1)" for name in names)
    declarations = "".join(f"(declare-const {name} {index})" for name in ["other", *names])
    return f"(declare-sort U 0){declarations}(assert (= {stores} ((as const {sort}) 1))){more}(check-sat)"


@pytest.mark.parametrize(("index", "size"), [("Bool", 2), (BIT, 2), (WORD, 4), (array("Bool", "Bool"), 4)])
def test_a_finite_sort_can_be_overwritten_in_full(index, size):
    assert solve_script(overwritten(index, size - 1)) == ["unsat"]
    assert solve_script(overwritten(index, size)) == ["sat"]


@pytest.mark.parametrize(("index", "count"), [("Int", 20), ("Real", 5), ("(_ BitVec 32)", 3), (array("Int", "Int"), 2)])
def test_a_large_sort_cannot(index, count):
    assert solve_script(overwritten(index, count)) == ["unsat"]


def test_a_declared_sort_may_have_one_element():
    (outcome,), _ = solve(overwritten("U", 1))
    assert outcome.answer == "unknown" and "finite" in outcome.reason
    assert solve_script(overwritten("U", 1, "(assert (distinct i0 other))")) == ["unsat"]
    assert solve_script(overwritten("U", 0)) == ["unsat"]


@pytest.mark.parametrize(("count", "answer"), [(4, "sat"), (5, "unsat")])
@pytest.mark.parametrize("wrapped", ["a{}", "(f a{})"])
def test_there_are_four_arrays_from_bool_to_bool(wrapped, count, answer):
    declarations = "".join(f"(declare-const a{k} (Array Bool Bool))" for k in range(count))
    members = " ".join(map(wrapped.format, range(count)))
    text = f"{declarations}(declare-fun f ((Array Bool Bool)) Int)(assert (distinct {members}))(check-sat)"
    assert solve_script(text) == [answer]


def test_an_int_stands_for_a_real():
    text = """(declare-const a (Array Real Real))(declare-const i Int)(declare-const x Real)
        (assert (distinct (select (store a i 1) x) 1.0))(check-sat)(assert (= x i))(check-sat)"""
    assert solve_script(text) == ["sat", "unsat"]


def test_the_index_of_extensionality_is_an_integer():
    text = """(declare-const a (Array Int Bool))(declare-const b (Array Int Bool))(declare-const c (Array Int Bool))
        (assert (distinct a b c))(check-sat)"""
    assert solve_script(text) == ["sat"]


def test_a_script_may_have_its_own_store_and_arrays_may_come_late():
    text = "(declare-fun store (Int) Int)(assert (= (store 1) 2))(check-sat)"
    assert "refute-certificate 2" not in solve(text)[1]
    late = text + "(declare-const a (Array Int Int))(assert (distinct (select a 2) (select a (store 1))))(check-sat)"
    assert solve_script(late) == ["sat", "unsat"]


@pytest.mark.parametrize(
    ("term", "cause"),
    [
        ("(select 1 1)", "argument 1 of 'select' must be an array, not Int"),
        ("(select a 0.5)", "argument 2 of 'select' has sort Real, not Int"),
        ("(store a 1)", "'store' takes 3 arguments, not 2"),
        ("((as const Int) 1)", "the sort of 'const' must be an array, not Int"),
        ("(diff a a)", "undeclared function 'diff'"),
    ],
)
def test_mistakes(term, cause):
    result = refute("solve", "-", stdin=f"(declare-const a (Array Int Int))(assert (= {term} 0))")
    assert cause in result.stdout + result.stderr and result.returncode


def test_the_example_and_its_values():
    first, *values, last = refute("solve", "-", stdin=SWAP).stdout.splitlines()
    assert (first, last) == ("sat", "unsat")
    pairs = " ".join(values)[1:-1].replace("(a ", "(= a ").replace("(swapped ", "(= swapped ")
    assert z3_answers(f"{SWAP.partition('(check-sat)')[0]}(assert (and {pairs}))(check-sat)") == ["sat"]


def test_people_see_tables(tmp_path):
    path = tmp_path / "table.smt2"
    sort, inner = array("Bool", array("Int", "Bool")), "((as const (Array Int Bool)) false)"
    value = f"(store ((as const {sort}) {inner}) true (store {inner} 3 true))"
    path.write_text(f"(declare-const a {sort})(assert (= a {value}))(check-sat)")
    table = "[true: [3: true, else: false], else: [all: false]]"
    assert json.loads(refute("solve", "--json", path).stdout)["queries"][0]["model"] == {"a": table}
    assert f"a = {table}" in refute("explain", path).stdout
    assert f"a = {table}" in refute("gate", path, cwd=tmp_path).stdout


def test_a_proof_is_explained_and_its_lemmas_are_valid(tmp_path):
    path, certificate = tmp_path / "swap.smt2", tmp_path / "swap.cert"
    path.write_text(SWAP.replace("(check-sat)\n(get-value (a swapped))", ""))
    explanation = refute("explain", path).stdout
    assert "a[i := a[j]][i] = a[j], by read-over-write" in explanation and "by extensionality" in explanation
    refute("solve", path, "--certificate", certificate)
    lemmas = refute("lemmas", path, certificate).stdout
    assert "; define" in lemmas and set(z3_answers(lemmas)) == {"unsat"}


@pytest.mark.parametrize(("size", "answer"), [(100, "unsat"), (101, "sat")])
def test_a_lookup_in_a_long_table_has_short_lemmas(size, answer):
    table = "(store " * 100 + "a" + "".join(f" {place} {place % 7})" for place in range(100))
    text = "(declare-const a (Array Int Int))(declare-const i Int)"
    (outcome,), certificate = solve(f"{text}(assert (< (- 1) i {size}))(assert (> (select {table} i) 6))(check-sat)")
    assert outcome.answer == answer
    assert all(len(line.split()) < 50 for line in certificate.splitlines() if line.startswith("transitivity"))

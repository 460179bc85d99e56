"""The extension for arrays: each schema and each way to write a value, and their near misses."""

import pytest

from checker.extensions import arrays
from tests.checker.writing import DECLARATIONS, outcome, spelled_out

ARRAYS = {"m": "Array:Int:Int", "n": "Array:Int:Int", "s": "Array:Real:Real", "t": "Array:|U|:Bool"}
DECLARED = DECLARATIONS + (
    "(declare-const m (Array Int Int))(declare-const n (Array Int Int))"
    "(declare-const s (Array Real Real))(declare-const t (Array U Bool))"
)
ZEROS = "(const:Array:Int:Int 0)"
HEADER = "refute-certificate 2\nquery 1\n"


def judge(step):
    result = outcome(DECLARED + "(check-sat)", spelled_out(f"{HEADER}{step}\nunknown", ARRAYS))
    return "accepted" if result == "unknown" else result


def define(term, *literals):
    """`T` in a literal stands for the term."""
    clause = [f"{'-' * each.startswith('-')}{{{each.lstrip('-').replace('T', term)}}}" for each in literals]
    return judge(f"define 1 {' '.join(clause)} : {{{term}}}")


@pytest.mark.parametrize(
    "instance",
    [
        ("(select (store m i k) i)", "(= T k)"),
        ("(select (store m i k) j)", "(= j i)", "(= T (select m j))"),
        ("(select (store s i k) x)", "(= i x)", "(= (select s x) T)"),
        ("(select (store t a (not p)) a)", "(= T (not p))"),
        (f"(select {ZEROS} i)", "(= T 0)"),
        ("(select (const:Array:Real:Real i) j)", "(= T i)"),
        ("(diff m n)", "(= m n)", "-(= (select m T) (select n T))"),
    ],
)
def test_the_schemas(instance):
    assert define(*instance) == "accepted"


@pytest.mark.parametrize(
    "instance",
    [
        ("(select (store m i k) j)", "(= T k)"),
        ("(select (store m i k) j)", "(= i j)", "(= T k)"),
        ("(select (store m i k) i)", "-(= T k)"),
        ("(select (store m i k) i)", "(= T i)"),
        ("(select (store m i k) i)", "(= T (select m i))"),
        ("(select (store m i k) j)", "(= T (select m j))"),
        ("(select (store m i k) j)", "-(= i j)", "(= T (select m j))"),
        ("(select (store m i k) j)", "(= k j)", "(= T (select m j))"),
        ("(select (store m i k) j)", "(= i j)", "(= T (select m i))"),
        ("(select (store m i k) j)", "(= i j)", "(= T (select n j))"),
        ("(select (store t a (not p)) a)", "(= T p)"),
        ("(select (ite p m n) j)", "(= T (select m j))"),
        ("(select (ite p m n) j)", "(= T j)"),
        ("(select m i)", "(= T i)"),
        (f"(select {ZEROS} i)", "(= T i)"),
        (f"(select {ZEROS} i)", "-(= T 0)"),
        ("(store m i k)", "(= T m)"),
        (ZEROS, "(= T m)"),
        ("(diff m n)", "(= m n)", "(= (select m T) (select n T))"),
        ("(diff m n)", "-(= m n)", "-(= (select m T) (select n T))"),
        ("(diff m n)", "-(= (select m T) (select n T))"),
        ("(diff m n)", "(= m n)", "-(= (select m i) (select n i))"),
        ("(diff m n)", "(= m n)", "-(= (select m T) (select n (diff n m)))"),
        ("(diff m m)", "(= m n)", "-(= (select m T) (select n T))"),
    ],
)
def test_near_misses(instance):
    assert "not in the definition" in define(*instance)


def test_the_element_of_a_nested_array_is_no_constant_array():
    problem = "(declare-fun f (Int) (Array Int Int))(check-sat)"
    records = "function 1 f Array:Int:Int Int\nterm 1 num 0\nterm 2 apply 1 1\nterm 3 select 2 1\nterm 4 = 3 1\n"
    assert "not in the definition" in outcome(problem, f"{HEADER}{records}define 1 4 : 3\nunknown\n")


def test_congruence_applies_to_select_but_not_to_diff():
    step = "congruence 1 -{(= m n)} {(= (OP m X) (OP n X))} : {(OP m X)} {(OP n X)}"
    assert judge(step.replace("OP", "select").replace("X", "i")) == "accepted"
    assert "same operator" in judge(step.replace("OP", "diff").replace("X", "m"))


@pytest.mark.parametrize(
    ("term", "reason"),
    [
        ("(select m x)", "expects"),
        ("(select m)", "expects"),
        ("(store m i x)", "expects"),
        ("(diff m s)", "expects"),
        ("(= m s)", "expects"),
        ("(const:Array:Int:Int x)", "expects"),
        ("(select i i)", "needs an array"),
        ("(select)", "needs an array"),
        ("(const:Int i)", "needs an array"),
        ("(const:Array:BitVec:0:Int i)", "needs an array"),
        ("(select:1 m i)", "malformed"),
    ],
)
def test_terms_that_are_ill_sorted(term, reason):
    assert reason in judge(f"; {{{term}}}")


@pytest.mark.parametrize(
    ("commands", "reason"),
    [
        ("(assert (= (diff m n) 0))", "diff is undeclared"),
        ("(assert (= ((_ select 1) m 0) 0))", "undeclared"),
        ("(assert (= ((as const Int) 0) 0))", "const is unknown"),
        ("(declare-const z1 (Array Int))", "undeclared"),
        ("(declare-const z1 (Array Int Int Int))", "undeclared"),
        ("(declare-const z1 ((_ Array 1) Int Int))", "undeclared"),
        ("(declare-const z1 (Arrays Int Int))", "undeclared"),
        ("(set-logic QF_AX)(declare-fun store (Int) Int)", "declared by the logic"),
        ("(set-logic QF_AX)(declare-const select Int)", "declared by the logic"),
        ("(set-logic ALL)(declare-sort Array 2)", "declared by the logic"),
        ("(set-logic QF_AX)(declare-const Array Int)(declare-sort store 0)(declare-const diff Int)", "unknown"),
        ("(set-logic QF_LIA)(declare-fun store (Int) Int)", "unknown"),
    ],
)
def test_scripts(commands, reason):
    assert reason in outcome(f"{DECLARED}{commands}(check-sat)", HEADER + "unknown\n")


@pytest.mark.parametrize(("depth", "reason"), [(100, "unknown"), (101, "past the limit")])
def test_the_depth_of_a_sort_is_limited(depth, reason):
    sorts = "".join(f"(define-sort S{n + 1} () (Array Int S{n}))" for n in range(depth))
    assert reason in outcome(f"(define-sort S0 () Int){sorts}(check-sat)", HEADER + "unknown\n")


def test_version_1_has_no_arrays():
    assert "version 2 is needed for arrays" in outcome(
        DECLARED + "(check-sat)", "refute-certificate 1\nquery 1\nunknown\n"
    )


def compared(sort, first, second, relation="="):
    problem = f"(declare-sort U 0)(declare-const a {sort})(declare-const b {sort})(assert ({relation} a b))(check-sat)"
    return outcome(problem, f"{HEADER}value a {first}\nvalue b {second}\nmodel\n")


BITS = "(Array Bool Bool)"


@pytest.mark.parametrize(
    ("sort", "first", "second", "equal"),
    [
        ("(Array Int Int)", "[0]", "[0,5,0]", True),
        ("(Array Int Int)", "[0,1,2,3,4]", "[0,3,4,1,2]", True),
        ("(Array Int Int)", "[0]", "[1]", False),
        ("(Array Int Int)", "[0]", "[0,5,1]", False),
        ("(Array Int Int)", "[0,0,1]", "[1,1,0]", False),
        ("(Array Real Int)", "[0,1/2,1]", "[0,1/2,1]", True),
        ("(Array U Int)", "[0,0,1]", "[1,1,0]", False),
        ("(Array Bool Int)", "[0,true,1]", "[1,false,0]", True),
        ("(Array Bool Int)", "[7,true,1,false,0]", "[1,false,0]", True),
        ("(Array Bool Int)", "[0,true,1]", "[1,true,1]", False),
        ("(Array (_ BitVec 1) Int)", "[0,0,1]", "[1,1,0]", True),
        ("(Array (_ BitVec 2) Int)", "[0,0,1]", "[1,1,0]", False),
        ("(Array (_ BitVec 2) Int)", "[0,0,1,1,1]", "[1,2,0]", False),
        ("(Array (_ BitVec 2) Int)", "[0,0,1,1,1]", "[1,2,0,3,0]", True),
        ("(Array (_ BitVec 100) Int)", "[0,0,1]", "[1,1,0]", False),
        (f"(Array Int {BITS})", "[[true,false,false]]", "[[false,true,true]]", True),
        (f"(Array {BITS} Int)", "[0,[true],1,[false],1]", "[1,[true,true,false],0]", False),
        (f"(Array {BITS} Int)", "[0,[true],1,[false],1]", "[1,[true,true,false],0,[false,true,true],0]", True),
        ("(Array (Array Bool Int) Int)", "[0,[0],1,[1],1]", "[1,[2],0,[3],0]", False),
    ],
)
def test_equality_of_values(sort, first, second, equal):
    assert (compared(sort, first, second) == "sat") == equal
    assert (compared(sort, first, second, "distinct") == "sat") != equal


@pytest.mark.parametrize(
    ("sort", "value", "reason"),
    [
        ("(Array Int Int)", "0", "in brackets"),
        ("(Array Int Int)", "[00", "in brackets"),
        ("(Array Int Int)", "[]", "integer"),
        ("(Array Int Int)", "[0,1]", "without an element"),
        ("(Array Int Int)", "[0,1,2,1,3]", "an index twice"),
        ("(Array Int Int)", "[1/2]", "integer"),
        ("(Array Int Int)", "[0,1/2,0]", "integer"),
        ("(Array Int Int)", "[0,0,[0]]", "integer"),
        ("(Array (_ BitVec 1) Int)", "[0,2,0]", "no value of"),
        (f"(Array {BITS} Int)", "[0,[true],1,[false,true,true,false,true],2]", "an index twice"),
    ],
)
def test_values_that_are_malformed(sort, value, reason):
    assert reason in compared(sort, value, value)


def test_a_chain_of_stores_leaves_the_earlier_arrays_as_they_were():
    chain = [arrays.Array(2**64, -1, {}, {})]
    for step in range(60):
        chain.append(chain[-1].store(step % 40, step))
    for length, array in enumerate(chain):
        table = {step % 40: step for step in range(length)}
        assert [array.select(index) for index in range(41)] == [table.get(index, -1) for index in range(41)]
        assert array == arrays.Array(2**64, -1, table, {}) and len(array.newer) ** 2 <= len(array.older)


def test_deeply_nested_arrays_that_share_their_parts_are_compared_at_once():
    """Each level holds the one below twice, so a comparison that remembered nothing would take 2**60 steps."""
    script, sort = "(declare-const i Int)(define-const a0 Int 0)(define-const b0 Int i)", "Int"
    for level in range(60):
        sort = f"(Array Int {sort})"
        for name in "ab":
            below = f"{name}{level}"
            script += f"(define-const {name}{level + 1} {sort} (store ((as const {sort}) {below}) 0 {below}))"
    script += "(assert (not (distinct a60 b60)))(check-sat)"
    assert outcome(script, HEADER + "value i 0\nmodel") == "sat"
    assert "assertion 1 false" in outcome(script, HEADER + "value i 1\nmodel")


def test_arrays_with_other_elements_have_other_hashes():
    """Else a table of a function on arrays would take quadratic time."""
    assert len({hash(arrays.Array(4, 0, {1: element}, {})) for element in range(9)}) == 9

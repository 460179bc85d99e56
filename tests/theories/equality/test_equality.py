"""The worked examples, the families that must not blow up, and the trace."""

import pytest

from tests.oracle import EXAMPLES, solve, solve_script


def constants(*names, sort="U"):
    return "(declare-sort U 0)" + "".join(f"(declare-const {name} {sort})" for name in names)


def numbered(letters, count):
    return [f"{letter}{i}" for letter in letters for i in range(count)]


def diamonds(count, opening=""):
    arms = "(assert (or (and (= x{0} y{0}) (= y{0} x{1})) (and (= x{0} z{0}) (= z{0} x{1}))))"
    row = "".join(arms.format(i, i + 1) for i in range(count))
    return f"{constants(*numbered('xyz', count + 1))}{opening}{row}(assert (not (= x0 x{count})))(check-sat)"


def refutation_counters(text):
    (outcome,), _ = solve(text)
    assert outcome.answer == "unsat"
    return outcome.statistics


@pytest.mark.parametrize(
    ("name", "answer"), [("congruence", "unsat"), ("equality-classes", "sat"), ("functions-and-integers", "unsat")]
)
def test_examples(name, answer):
    assert solve_script((EXAMPLES / f"{name}.smt2").read_text()) == [answer]


def test_the_integer_example_has_a_real_solution():
    text = (EXAMPLES / "functions-and-integers.smt2").read_text()
    assert solve_script(text.replace("Int", "Real").replace("LIA", "LRA").replace("unsat", "sat")) == ["sat"]


def test_the_refutation_of_the_example_assumes_only_its_core():
    _, certificate = solve((EXAMPLES / "congruence.smt2").read_text())
    rules = [line.split()[0] for line in certificate.splitlines()]
    assert (rules.count("assume"), rules.count("congruence")) == (2, 1)
    assert "x3" not in certificate


def test_asserted_diamonds_need_no_search():
    assert refutation_counters(diamonds(100))["decisions"] == 0


def test_retractable_diamonds_take_a_linear_number_of_conflicts():
    counters = refutation_counters(diamonds(30, "(push 1)"))
    assert counters["shortcut_equations"] > 0
    assert counters["conflicts"] < 100 * 30


def test_the_search_for_a_finite_model_gets_new_equations_with_elements_alone():
    """There is no idempotent quasigroup of order 6 with the law ((ba)b)b = a."""
    elements = numbered("e", 6)
    text = f"{constants(*elements)}(declare-fun f (U U) U)(assert (distinct {' '.join(elements)}))"
    for a in elements:
        text += f"(assert (= (f {a} {a}) {a}))"
        for b in elements:
            text += f"(assert (or {' '.join(f'(= (f {a} {b}) {c})' for c in elements)}))"
            text += f"(assert (= (f (f (f {b} {a}) {b}) {b}) {a}))"
    counters = refutation_counters(text + "(check-sat)")
    assert counters["shortcut_equations"] <= counters["conflicts"] // 1000
    assert 0 < counters["element_equations"] <= 6 * 36  # one nested argument for each a and b has no values yet


def test_diamonds_below_a_function_take_few_conflicts():
    count, left, right = 20, "a", "a"
    text = constants("a", *numbered("xyvw", count)) + "(declare-fun f (U U) U)"
    for i in range(count):
        text += f"(declare-const p{i} Bool)"
        text += f"(assert (ite p{i} (and (= x{i} v{i}) (= y{i} v{i})) (and (= x{i} w{i}) (= y{i} w{i}))))"
        left, right = f"(f x{i} {left})", f"(f y{i} {right})"
    assert refutation_counters(f"{text}(assert (distinct {left} {right}))(check-sat)")["conflicts"] < 100 * count


@pytest.mark.parametrize(
    ("disjunction", "answer"),
    [
        ("(or (= a d) (and (= a b) (and (= b c) (= c d))))", "unsat"),
        ("(or (or (and (= a b) (= b d)) (and (= d c) (= c a))) (= d a))", "unsat"),
        ("(=> (or (not (= a b)) (not (= b d))) (and (= a c) (= c d)))", "unsat"),
        ("(or (and (= a b) (= b d)) (and (= a c) (= b d)))", "sat"),
        ("(or (and (= a b) (= b d)) (and (= a c) (not (= c d))))", "sat"),
    ],
)
def test_common_equations(disjunction, answer):
    assert solve_script(f"{constants(*'abcd')}(assert {disjunction})(assert (not (= a d)))(check-sat)") == [answer]


def test_a_long_chain_of_congruences():
    depth = 3000
    nest = "(f " * depth + "{}" + ")" * depth
    text = f"{constants('a', 'b')}(declare-fun f (U) U)(assert (= a b))"
    assert solve_script(f"{text}(assert (distinct {nest.format('a')} {nest.format('b')}))(check-sat)") == ["unsat"]


def test_a_large_distinct_gets_no_pairs():
    names = numbered("x", 2000)
    text = f"""{constants("a", *names)}(declare-fun f (U) U)
        (push 1) (assert (not (distinct {" ".join(names)}))) (assert (not (= x0 x1))) (check-sat) (pop 1)
        (assert (distinct {" ".join(names)})) (check-sat)
        (assert (= (f a) x7)) (assert (= (f x1) x1999)) (check-sat)
        (assert (or (= a x1) (= x3 x4))) (check-sat)"""
    outcomes, _ = solve(text)
    assert [outcome.answer for outcome in outcomes] == ["sat", "sat", "sat", "unsat"]
    assert outcomes[-1].statistics["variables"] < 20


def test_a_large_distinct_that_is_denied_in_vain():
    names = numbered("x", 41)
    text = f"""{constants(*names)}(assert (not (distinct {" ".join(names[1:])})))
        (push 1) (assert (distinct {" ".join(names)})) (check-sat) (pop 1)
        (assert (distinct {" ".join(names[:-1])})) (check-sat)"""
    assert solve_script(text) == ["unsat", "sat"]


@pytest.mark.parametrize("sort", ["Int", "Real"])
def test_a_large_numeric_distinct_gets_few_pairs(sort):
    names = numbered("x", 200)
    text = f"""{constants(*names, sort=sort)}(assert (distinct 7 {" ".join(names)})) (check-sat)
        {"".join(f"(assert (<= 0 {name} 1000))" for name in names)} (check-sat)
        (push 1) (assert (<= x3 x90 x150 x3)) (check-sat) (pop 1)
        (assert (< 6 x5 8)) (check-sat)"""
    outcomes, _ = solve(text)
    assert [outcome.answer for outcome in outcomes] == ["sat", "sat", "unsat", "unsat" if sort == "Int" else "sat"]
    assert sum(outcome.statistics["interface_equations"] for outcome in outcomes) < len(names) ** 2 // 10


def test_a_function_that_arrives_after_a_test_of_an_ite():
    text = """(declare-const c Bool) (declare-fun f (Int) Int) (assert (= (ite c 1 2) 1)) (check-sat)
        (assert (distinct (f (ite c 1 2)) (f 1))) (check-sat)"""
    assert solve_script(text) == ["sat", "unsat"]


def test_boolean_arguments_that_share_a_variable():
    text = """(declare-const x Int) (declare-fun f (Bool) Int)
        (assert (distinct (f (< x 1)) (f (not (>= (* 2 x) 1))))) (check-sat)"""
    assert solve_script(text) == ["unsat"]


def test_a_function_that_arrives_after_the_numeric_equations():
    text = f"""{constants("a", "b")}(declare-const x Real) (declare-const y Real) (declare-fun f (Real) U)
        (assert (= x y)) (assert (distinct a b)) (check-sat)
        (assert (= (f x) a)) (assert (= (f y) b)) (check-sat)"""
    assert solve_script(text) == ["sat", "unsat"]


def test_unconstrained_arguments_need_no_interface_equations():
    text = constants(*numbered("x", 50), sort="Int") + "(declare-fun f (Int) Int)"
    text += "".join(f"(assert (> (f x{i}) (f (+ x{i} 1))))" for i in range(50))
    (outcome,), _ = solve(text + "(check-sat)")
    assert (outcome.answer, outcome.statistics["interface_equations"]) == ("sat", 0)


def test_an_interface_equation_outside_difference_logic():
    text = f"""{constants(*"xyz", sort="Int")}(declare-fun f (Int) Int)
        (assert (<= 1 x 1)) (assert (<= 2 y 2)) (assert (<= 3 z 3)) (assert (< (f (+ x y)) (f z))) (check-sat)"""
    assert solve_script(text) == ["unsat"]

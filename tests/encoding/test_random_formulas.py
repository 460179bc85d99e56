"""Every connective and every definition, against z3, with the certificate replayed."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.oracle import solve, solve_script, z3_answers

DECLARATIONS = "".join(
    f"(declare-const {name} {sort})"
    for sort, names in [("Bool", "pqrs"), ("Real", "xy"), ("Int", "mn")]
    for name in names
)


class Formulas:
    """Random terms that reuse earlier ones, so that shared, repeated and opposite arguments all occur."""

    def __init__(self, seed, unknowns, integer_operators=False):
        self.random = random.Random(seed)
        self.unknowns = unknowns
        self.integer_operators = integer_operators
        self.booleans, self.numbers = ["true", "false", *"pqrs"], []

    def several(self, make, depth, least=2, most=3):
        return " ".join(make(depth - 1) for _ in range(self.random.randint(least, most)))

    def boolean(self, depth):
        pick = self.random.choice
        if depth <= 0 or self.random.random() < 0.15:
            return pick(self.booleans)
        kind = pick(["not", "and", "or", "and", "or", "=>", "xor", "=", "distinct", "ite", *["compare"] * 4])
        if kind == "compare" and self.unknowns is not None:
            text = f"({pick(['<', '<=', '>', '>=', '=', '=', 'distinct'])} {self.several(self.number, depth, 2, 2)})"
        elif kind in ("not", "compare"):
            text = f"(not {self.boolean(depth - 1)})"
        else:
            text = f"({kind} {self.several(self.boolean, depth, 3 if kind == 'ite' else 2)})"
        self.booleans.append(text)
        return text

    def number(self, depth):
        pick = self.random.choice
        if depth <= 0 or self.random.random() < 0.3:
            return pick(["0", "1", "2", "3", "(- 1)", "(+ 1 1)", *self.unknowns * 3, *self.numbers[-3:]])
        kinds = ["ite", "ite", *["+", "-", "*"] * bool(self.unknowns), *["div", "mod", "abs"] * self.integer_operators]
        kind = pick(kinds)
        if kind == "ite":
            text = f"(ite {self.boolean(depth - 2)} {self.several(self.number, depth, 2, 2)})"
        elif kind in ("*", "div", "mod"):
            text = f"({kind} {self.number(depth - 1)} {pick(['2', '3', '(- 2)'])})"
        else:
            text = f"({kind} {self.several(self.number, depth, 1, 1 if kind == 'abs' else 3)})"
        self.numbers.append(text)
        return text

    def script(self):
        commands = []
        for _ in range(self.random.randint(1, 3)):
            commands += [f"(assert {self.boolean(4)})" for _ in range(self.random.randint(1, 2))]
            pushed = f"(push 1)(assert {self.boolean(3)})(check-sat)(pop 1)"
            commands.append(self.random.choice(["(check-sat)", "(check-sat-assuming (p (not q)))", pushed]))
        return DECLARATIONS + "\n".join(commands)


KINDS = {
    "propositional": (None, False),
    "constant choices": ("", False),
    "reals": ("xy", False),
    "mixed": ("xn", False),
    "integer operators": ("mn", True),
}


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=150)
@given(seed=st.integers(0, 10**9))
def test_agrees_with_z3(kind, seed):
    script = Formulas(seed, *KINDS[kind]).script()
    assert solve_script(script) == z3_answers(script)


def test_a_deep_nest_of_constant_choices_needs_no_arithmetic():
    depth = 3000
    declarations = "".join(f"(declare-const c{i} Bool)" for i in range(depth))
    nest = "".join(f"(ite c{i} {2 * (i % 7)} " for i in range(depth)) + "0" + ")" * depth
    outcomes, _ = solve(
        f"{declarations}(push 1)(assert (= {nest} 12))(check-sat)(pop 1)(assert (= {nest} 5))(check-sat)"
    )
    assert [outcome.answer for outcome in outcomes] == ["sat", "unsat"]
    assert not any(outcome.statistics.get("pivots") for outcome in outcomes)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("test", "wrong"), [("(< {} 1)", "(< x 1)"), ("(> {} 0)", "(> x 0)")])
def test_a_lifted_comparison_still_bounds_a_choice_that_is_an_unknown(order, test, wrong):
    choice = "(ite p 0 1)"
    assertions = [f"(assert (not {test.format(choice)}))", f"(assert (= x {choice}))"][::order]
    script = DECLARATIONS + "(check-sat)".join(assertions) + f"(check-sat)(assert {wrong})(check-sat)"
    assert solve_script(script) == ["sat", "sat", "unsat"]


def test_equivalent_comparisons_are_one_variable_but_keep_their_own_words():
    script = DECLARATIONS + "(assert (<= (+ x y) 1))(push 1)(assert (> (* 2 x) (- 2 (* 2 y))))(check-sat)"
    outcomes, certificate = solve(script)
    assert outcomes[0].answer == "unsat"
    assert len(outcomes[0].core()[0]) == 2
    assert certificate.count("farkas") == 1

"""The extension for z3's dialect: each form is the very term that it abbreviates, and its near misses are refused.

The prover's reader must agree on each, and z3 must find the two sides equal.
"""

import pytest

from checker.errors import Unreadable
from checker.extensions import dialect
from checker.replay import Replay
from prover.budget import Budget
from prover.errors import InputError
from prover.formats.smtlib.reader import ScriptReader
from prover.terms.table import Terms
from tests.checker.writing import DECLARATIONS, outcome
from tests.oracle import z3_answers

ABBREVIATIONS = {
    "and": "true",
    "(and)": "true",
    "or": "false",
    "(or)": "false",
    "(distinct a)": "true",
    "(implies p q)": "(=> p q)",
    "(iff p q)": "(= p q)",
    "(if p i j)": "(ite p i j)",
    "(rem i j)": "(ite (>= j 0) (mod i j) (- (mod i j)))",
    "(rem i (- 3))": "(ite (>= (- 3) 0) (mod i (- 3)) (- (mod i (- 3))))",
    "(^ x 2.0)": "(* x x)",
    "(** i (+ 1 2))": "(* i i i)",
    "(^ i 1)": "(* i)",
    "(^ 2 3)": "(* 2 2 2)",
    "(^ 5 0)": "1",
    "(+ p i q)": "(+ (ite p 1 0) i (ite q 1 0))",
    "(+ p q)": "(+ (ite p 1 0) (ite q 1 0))",
    "(- i p)": "(- i (ite p 1 0))",
    "(* 3 p)": "(* 3 (ite p 1 0))",
    "((_ at-most 1) p q p)": "(<= (+ (ite p 1 0) (ite q 1 0) (ite p 1 0)) 1)",
    "((_ at-least 2) p (not q))": "(>= (+ (ite p 1 0) (ite (not q) 1 0)) 2)",
    "((_ pble -1 -2 3) p q)": "(<= (+ (ite p -2 0) (ite q 3 0)) -1)",
    "((_ pbge 4 2 3) p q)": "(>= (+ (ite p 2 0) (ite q 3 0)) 4)",
    "((_ pbeq 2 2) p)": "(= (+ (ite p 2 0)) 2)",
}
NEAR_MISSES = [
    *("(distinct)", "(implies p)", "(implies p q r)", "(implies p i)", "implies", "(implied p q)", "(and i)", "(or i)"),
    *("(iff i j)", "(iff p i)", "(iff p q r)", "(if p q)", "(if i p q)", "(rem x 2)", "(rem i)", "(remainder i 2)"),
    *("(^ i j)", "(^ i 0)", "(^ 0 0)", "(^ 2 (- 1))", "(^ x 0.5)", "(^ 2 1.5)", "(^ p 2)", "(^ i 2 2)", "(^ 1 10001)"),
    *("(+ p a)", "(+)", "(< p q)", "(/ p 2)", "(= p 1)", "(at-most p q)", "(_ at-most 1)", "((_ at-most 1) p i)"),
    *("((_ at-most 1 1) p)", "((_ at-most -1) p)", "((_ pble 1) p)", "((_ pble 1 1 1) p)", "((_ pble 1 1) p q)"),
    *("((_ pble 1 0.5) p)", "((_ pble (- 1) 1) p)", "((_ pbne 1 1) p)", "((_ implies 1) p q)", "((_ or 1) p)"),
]


def by_checker(left, right):
    replay = Replay(f"{DECLARATIONS}(assert (= {left} {right}))(check-sat)".encode())
    replay.advance()
    first, second = replay.terms.arguments[replay.problem.asserted[1]]
    return first == second, "dialect" in replay.terms.extensions.used


def by_prover(left, right):
    reader = ScriptReader(Terms(), Budget())
    reader.feed(f"{DECLARATIONS}(assert (= {left} {right}))")
    *_, assertion = iter(reader.next_command, None)
    first, second = assertion.terms[0].arguments
    return first is second, reader.version == 2


@pytest.mark.parametrize(("form", "meaning"), ABBREVIATIONS.items())
def test_each_form_is_what_it_abbreviates(form, meaning):
    assert by_checker(form, meaning) == by_prover(form, meaning) == (True, True)
    assert by_checker(meaning, meaning) == by_prover(meaning, meaning) == (True, False)
    if form not in ("(and)", "(or)"):  # other solvers write these, and z3 itself wants them bare
        assert z3_answers(f"{DECLARATIONS}(assert (distinct {form} {meaning}))(check-sat)") == ["unsat"]


@pytest.mark.parametrize("form", NEAR_MISSES)
def test_near_misses_are_refused_by_both_readers(form):
    with pytest.raises(Unreadable):
        by_checker(form, form)
    with pytest.raises(InputError):
        by_prover(form, form)


def test_the_largest_exponent():
    form = f"(^ 1 {dialect.limits.EXPONENT})"
    assert by_checker(form, form) == by_prover(form, form) == (True, True)


def test_a_declaration_comes_first():
    problem = "(declare-fun iff (Bool Bool) Bool)(assert (iff true false))(check-sat)"
    assert outcome(problem, "refute-certificate 1\nquery 1\nvalue iff true\nmodel\n") == "sat"


@pytest.mark.parametrize(
    ("commands", "sections", "verdict"),
    [
        (
            "(check-sat p (not p))",
            "term 2 or 1\ndefine 1 -2 1 : 2\ndefine 2 2 -1 : 2\nresolve 3 1 -1 : 1 2\nunsat 3",
            "unsat",
        ),
        ("(check-sat p)", "value p false\nmodel", "makes assumption 1 false"),
        ("(check-sat true p)", "value p false\nmodel", "makes assumption 2 false"),
        ("(check-sat p)(check-sat)", "value p true\nmodel\nquery 2\nvalue p false\nmodel", "sat sat"),
        ("(check-sat p)(check-sat (not p))", "unknown\nquery 2\nassume 1 1\nunsat 1", "not an assertion in force"),
        ("(eval (not p) :completion true)(check-sat)", "model", "sat"),
        ("(eval (assert false))(check-sat)", "model", "stands inside another"),
        ("(evaluate p)(check-sat)", "model", "malformed or unsupported"),
        ("(check-sat-using smt)", "model", "malformed or unsupported"),
        ("(check-sat 1)", "model", "expected a term of sort Bool"),
    ],
)
def test_commands(commands, sections, verdict):
    certificate = f"refute-certificate 2\nquery 1\nterm 1 const p Bool\n{sections}\n"
    assert verdict in outcome(f"(declare-const p Bool){commands}", certificate)


def test_version_1_has_no_dialect():
    assert "version 2 is needed for dialect" in outcome(
        "(assert and)(check-sat)", "refute-certificate 1\nquery 1\nmodel\n"
    )

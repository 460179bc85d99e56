"""What the programs do not show: random expressions beside z3py, the limits of the layer, and its page."""

import copy
import re
from random import Random

import pytest

import prover.pythonic as z
from checker.cli import main as refute_check
from prover.terms.model import Model
from tests.manual import blocks
from tests.pythonic.random_expressions import QUANTIFIED, names_of, source

x, y = z.Ints("x y")
Suit, (clubs, hearts, spades) = z.EnumSort("Suit", ["clubs", "hearts", "spades"])


def test_the_example(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    [program], [output] = blocks("docs/pythonic.md", "python"), blocks("docs/pythonic.md", "text")
    exec(program, {})
    assert capsys.readouterr().out.splitlines() == output.splitlines()
    assert refute_check(["pets.cert.problem.smt2", "pets.cert", "--expect", "unsat"]) == 0


def test_expressions_print_as_in_z3py():
    random, theirs, ours = Random(1), names_of("z3"), names_of("prover.pythonic")
    for _ in range(200):
        text = source(random, random.choice("IRBW"), 3, QUANTIFIED)
        assert str(eval(text, ours)) == str(eval(text, theirs)), text


def test_expressions_have_z3s_values_however_they_are_rewritten():
    random, theirs, ours = Random(2), names_of("z3"), names_of("prover.pythonic")
    point = """[(x, IntVal(5)), (y, IntVal(-3)), (z, IntVal(2)), (r, Q(-7, 2)), (s, Q(2, 3)), (p, BoolVal(True)),
        (q, BoolVal(False)), (a, BitVecVal(11, 4)), (b, BitVecVal(2, 4)), (A, Store(K(IntSort(), 4), 5, -1))]"""
    their_point, our_point, compared = eval(point, theirs), eval(point, ours), 0
    solver = z.Solver()
    solver.add([variable == value for variable, value in our_point])
    assert solver.check() == z.sat
    for _ in range(300):
        text = source(random, random.choice("IRBBW"), 3)
        expected = theirs["simplify"](theirs["substitute"](eval(text, theirs), *their_point))
        if not expected.children() and not re.search(r"\b[fg]\(", text):  # no function, and no division by zero
            expression, compared = eval(text, ours), compared + 1
            read = z.parse_smt2_string(z.smtlib.script([expression == z.FreshConst(expression.sort())]))[0]
            for form in (expression, z.simplify(expression), z.simplify(expression, som=True)):
                assert str(solver.model().eval(form, True)) == str(expected), text
            assert str(expected) in [str(z.simplify(z.substitute(side, our_point))) for side in read.children()], text
    assert compared > 150


def test_a_rotation_is_read_with_its_distance():
    [formula] = z.parse_smt2_string("(declare-const w (_ BitVec 3)) (assert (= ((_ rotate_left 10) w) w))")
    assert str(formula) == "RotateLeft(w, 1) == w"


def test_a_long_sum():
    total = sum(z.IntVector("v", 2000))
    assert z.simplify(total).num_args() == 2000
    assert str(total).endswith("...")


def test_substitution_captures_nothing():
    claim = z.substitute(z.Exists(x, x > y), (y, x))
    assert str(claim.body()) == "Var(0) > x"
    assert z.substitute(z.ForAll(x, x > y), (x, y)).eq(z.ForAll(x, x > y))


def test_symbols_that_only_look_alike_differ():
    fresh = z.FreshInt()
    assert z.Solver().check(z.Distinct(fresh, z.Int(str(fresh)), *z.Ints(["a|b", "%a%7Cb%", "", "select"]))) == z.sat
    assert z.Solver().check(z.Const("c", Suit) == hearts, z.BitVec("c", 2) == 0) == z.sat


def test_an_enumeration_has_no_other_elements():
    suit, hand, best = z.Const("suit", Suit), z.Array("hand", z.IntSort(), Suit), z.Function("best", z.IntSort(), Suit)
    for term in (suit, hand[x], best(x)):
        assert z.Solver().check(z.Distinct(term, clubs, hearts, spades)) == z.unsat
    assert z.Solver().check(z.Exists(suit, z.Distinct(suit, clubs, hearts, spades))) == z.unsat


def test_a_wrong_model_is_never_handed_out(monkeypatch):
    solver = z.Solver()
    monkeypatch.setattr(Model, "assign", lambda *_: None)
    assert solver.check(z.Bool("p")) == z.unknown
    assert "checker" in solver.reason_unknown()
    with pytest.raises(z.Z3Exception, match="not available"):
        solver.model()


def test_a_timeout_can_be_set_and_lifted():
    solver, pigeons = z.Solver(), z.IntVector("pigeon", 14)
    solver.set(timeout=1)
    assert solver.check(z.Distinct(pigeons), *[z.And(each >= 0, each < 13) for each in pigeons]) == z.unknown
    assert solver.reason_unknown() == "timeout"
    solver.set(timeout=0)
    assert solver.check(x > 0) == z.sat


def test_a_copy_goes_its_own_way():
    solver = z.Solver()
    solver.add(x > 0)
    other = copy.deepcopy(solver)
    other.add(x < 0)
    assert (solver.check(), other.check()) == (z.sat, z.unsat)


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: z.String("s"),
        lambda: z.Datatype("List"),
        lambda: z.Tactic("simplify"),
        lambda: z.Z3_mk_solver,
        lambda: z.Solver().cube(),
        lambda: z.Solver().set(rlimit=5),
        lambda: z.simplify(x, mul_to_power=True),
        lambda: 2**x,
        lambda: x**0,
        lambda: z.K(Suit, 0) == z.Array("a", Suit, z.IntSort()),
        lambda: z.Function("f", z.ArraySort(Suit, Suit), Suit)(z.K(Suit, clubs)),
    ],
)
def test_what_is_lacking_says_so(attempt):
    with pytest.raises((z.Z3Exception, AttributeError), match="does not support"):
        attempt()

"""`refute core`, with z3 as the judge of cores and of their minimality."""

import random

import pytest

from prover.analysis import cores
from prover.analysis.rotation import Rotation
from prover.budget import GaveUp
from prover.cli.main import execute
from prover.formats.conversion import dimacs_to_smtlib
from prover.formats.dimacs import format_dimacs, read_dimacs
from prover.solving.session import Session
from prover.terms.model import Model
from tests.oracle import solve_script, z3_answers

SCRIPT = """(set-logic QF_UFLIA)
(declare-sort U 0)
(declare-const unused U)
(declare-const x Int)
(define-sort N () Int)
(define-fun above ((n N)) Bool (> x n))
(assert (! (or (! (< x   3) :named small) (= unused unused)) :named idle))
(check-sat)
(push 1)
(assert (! (above 5) :named big))
(check-sat-assuming ((> x 0) small))
(assert (! false :named absurd))
(check-sat)
"""
LP = "Minimize\n x\nSubject To\n total: x + y >= 10\n idle: x - z <= 7\n cap: y <= 2\nBounds\n x <= 3\nEnd\n"


@pytest.fixture
def core(tmp_path, capsys):
    def run(text, *words, name="problem"):
        (tmp_path / name).write_text(text)
        return execute(["core", str(tmp_path / name), *words]), *capsys.readouterr()

    return run


def random_clauses(seed):
    generator = random.Random(seed)
    return [[generator.choice((-1, 1)) * generator.randint(1, 9) for _ in range(3)] for _ in range(90)]


def z3_on(clauses):
    return z3_answers(dimacs_to_smtlib(read_dimacs(format_dimacs(9, clauses))))[0]


@pytest.mark.parametrize("seed", range(4))
def test_dimacs(core, seed):
    clauses = random_clauses(seed)
    plain = read_dimacs(core(format_dimacs(9, clauses))[1]).clauses()
    assert z3_on(plain) == "unsat"
    assert len(plain) < len(clauses)
    code, out, err = core(format_dimacs(9, clauses), "--minimal", "--fixed=1,2")
    minimal = read_dimacs(out).clauses()
    assert (code, z3_on(minimal), minimal[:2]) == (0, "unsat", clauses[:2])
    assert "minimal apart from the fixed" in err
    assert all(clause in clauses for clause in plain + minimal)
    assert all(z3_on(minimal[:place] + minimal[place + 1 :]) == "sat" for place in range(2, len(minimal)))


@pytest.mark.parametrize("flags", [(), ("--minimal",)])
def test_an_empty_clause(core, flags):
    assert core("p cnf 1 2\n1 0\n0\n", *flags)[:2] == (0, "p cnf 1 1\n0\n")


def test_a_core_is_the_users_text_with_what_it_needs(core):
    code, out, _ = core(SCRIPT, "--minimal")
    assert out.splitlines() == [
        "(set-logic QF_UFLIA)",
        "(declare-const x Int)",
        "(define-sort N () Int)",
        "(define-fun above ((n N)) Bool (> x n))",
        "(define-fun small () Bool (< x 3))",
        "(assert (! (above 5) :named big))",
        "(assert small)",
        "(check-sat)",
    ]
    assert (code, solve_script(out), z3_answers(out)) == (0, ["unsat"], ["unsat"])
    kept = core(SCRIPT, "--fixed", "idle")[1]
    assert "(! (< x   3) :named small)" in kept
    assert solve_script(kept) == ["unsat"]


def test_names_given_inside_assumptions(core):
    out = core("(declare-const p Bool)(check-sat-assuming ((! p :named n) (not n)))", "--minimal")[1]
    assert solve_script(out) == ["unsat"]


def test_a_query_can_be_chosen(core):
    assert core(SCRIPT, "--query=3", "--minimal")[1].splitlines()[1:] == [
        "(assert (! false :named absurd))",
        "(check-sat)",
    ]
    assert core(SCRIPT, "--query=1") == (1, "", "refute: there is no core, because query 1 is satisfiable\n")
    assert core(SCRIPT, "--query=4")[:2] == core(SCRIPT, "--fixed=nobody")[:2] == (2, "")


def test_an_irreducible_infeasible_subset(core):
    code, out, _ = core(LP, "--minimal", name="model.lp")
    labels = [line.partition(":")[0] for line in out.splitlines()]
    assert (code, labels[:2], len(labels)) == (0, ["total", "cap"], 3)
    assert out.endswith("x <= 3\n")


def test_plain_text(core):
    out = core("low: x >= 2\nfree: y >= 0\nhigh: x <= 1\n", "--minimal", "--fixed=free", name="a.txt")[1]
    assert out == "low: x >= 2\nfree: y >= 0\nhigh: x <= 1\n"


def test_a_limit_that_stops_the_shrinking_is_reported(core, monkeypatch):
    answer, calls = cores._answer, iter(range(3))

    def limited(*arguments):
        if next(calls, None) is None:
            raise GaveUp("timeout")
        return answer(*arguments)

    monkeypatch.setattr(cores, "_answer", limited)
    monkeypatch.setattr(Rotation, "walk", lambda *_: iter(()))  # which would finish in one query
    code, out, err = core(format_dimacs(9, random_clauses(0)), "--minimal")
    assert (code, z3_on(read_dimacs(out).clauses())) == (0, "unsat")
    assert "NOT be minimal" in err
    assert "timeout" in err


def test_a_wrong_core_is_never_printed(core, monkeypatch):
    places = cores.core_places
    monkeypatch.setattr(cores, "core_places", lambda outcome: places(outcome)[1:])
    assert core(SCRIPT)[:2] == (4, "")


CHAIN = format_dimacs(40, [[1], *([-number, number + 1] for number in range(1, 40)), [-40]])


def chain(sort, link, ends):
    declarations = "".join(f"(declare-const x{each} {sort})\n" for each in range(41))
    links = "".join(f"(assert {link.format(f'x{each}', f'x{each + 1}')})\n" for each in range(40))
    return "(declare-sort U 0)\n" * (sort == "U") + f"{declarations}{links}(assert {ends})\n(check-sat)\n"


@pytest.mark.parametrize(
    "text",
    [
        CHAIN,
        chain("Bool", "(=> {} {})", "(and x0 (not x40))"),
        chain("Real", "(< {} {})", "(< x40 x0)"),
        chain("Int", "(<= (* 3 {}) (+ (* 3 {}) 2))", "(< x40 x0)"),
        chain("U", "(= {} {})", "(not (= x40 x0))"),
        chain("(_ BitVec 8)", "(= {1} (bvadd {0} #x01))", "(= x40 x0)"),
    ],
    ids=["clauses", "Bool", "Real", "Int", "U", "BitVec"],
)
def test_a_model_or_two_keep_a_whole_chain(core, monkeypatch, text):
    searches, decide = [], Session._decide
    monkeypatch.setattr(Session, "_decide", lambda *query: searches.append(query) or decide(*query))
    assert core(text, "--minimal")[:2] == (0, text)
    assert len(searches) <= 3  # of which one is for the first core


def test_rotation_stops_where_two_members_turn_false():
    members = cores.ClauseMembers(read_dimacs(format_dimacs(3, [[1], [-1, 2], [-2], [-2, 3], [-3]])), ())
    rotation, model = Rotation(members.terms, {each: members.formula(each) for each in range(5)}), Model()
    assert [found[:2] for found in rotation.walk(model, 0, range(5), range(1, 5))] == [(1, [0])]
    assert [found[0] for found in rotation.walk(model, 0, {0, 1, 3, 4}, {1, 3, 4})] == [1, 3, 4]
    assert model.tables == {}


def test_a_wrong_rotation_keeps_nothing(core, monkeypatch):
    monkeypatch.setattr(Rotation, "walk", lambda self, model, start, *_: iter([(0, [start], model)]))
    code, out, err = core(CHAIN, "--minimal")
    assert (code, out) == (4, "")
    assert "did not accept" in err

"""Files that could be read as another problem. The checker refuses them, and so does the prover, from file and pipe."""

import hashlib
import io
import json
import sys
import tracemalloc
from pathlib import Path

import pytest

from checker import cli, files
from checker.replay import Replay
from proofs_format import limits
from prover.cli.main import execute
from prover.errors import InputError
from tests.checker.writing import START, audit, outcome
from tests.formats.smtlib.running import converse, responses

FORGED = sorted(Path(__file__).with_name("forged").glob("*.smt2"))
FALSE = "term 1 false\ndefine 1 -1 : 1\nunsat 1\n"


@pytest.fixture
def solve(tmp_path, monkeypatch, capsys):
    """The exit code, the answers and all that is printed, for a file and then for standard input."""

    def run(data):
        (tmp_path / "problem.smt2").write_bytes(data)
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(data))))
        for problem in (str(tmp_path / "problem.smt2"), "-"):
            code = execute(["solve", problem, "--jobs", "1", "--format", "smtlib"])
            printed, errors = capsys.readouterr()
            yield code, [line for line in printed.split("\n") if line in ("sat", "unsat")], printed + errors

    return run


@pytest.mark.parametrize("problem", FORGED, ids=lambda path: path.stem)
def test_no_forgery_verifies(problem, solve, capsys):
    assert cli.main([str(problem), str(problem.with_suffix(".cert")), "--expect", "any"]) == 2
    assert capsys.readouterr().out == ""
    assert [code for code, _, _ in solve(problem.read_bytes())] == [2, 2]


# The script, and a part of the checker's message and of the prover's.
REFUSED = [
    *[
        (script, "stands inside another", "stands inside another")
        for script in [
            "(set-info :notes (assert false))",
            "(set-info :notes (a (b (check-sat))))",
            "(set-option :seed (declare-const p Bool))",
            "(assert (! true :flag (assert false)))",
            "(assert (! true :pattern ((pop 1))))",
            "(get-value (true (assert false)))",
            "(get-labels a (define-fun f () Int 1))",
        ]
    ],
    *[
        (script, "stands inside another", "expected")
        for script in [
            "(set-info :status sat (assert false))",
            "(set-logic QF_UF (assert false))",
            "(get-model (assert false))",
            '(echo "a" (assert false))',
            "(get-value (true) (exit))",
            "(get-info :name (push 1))",
        ]
    ],
    *[
        (script, "is malformed", "expected")
        for script in [
            "(set-logic)",
            "(set-info)",
            "(set-info status)",
            "(set-info :a :b)",
            "(set-option :a b c)",
            "(get-model all)",
            "(get-info)",
            "(get-info name)",
            "(get-option :a :b)",
            "(get-value true)",
            "(get-value (true) (true))",
            "(echo a)",
            '(echo "a" "b")',
        ]
    ],
    ("(get-value ())", "is malformed", "at least one term"),
    ("(assert (! true :a b c))", "keyword of an attribute", "expected an attribute"),
    ("(assert (! true b))", "keyword of an attribute", "expected an attribute"),
    *[
        (script, "already declared by the logic", "already declared")
        for script in [
            "(set-logic QF_LIA)(define-fun abs ((x Int)) Int x)",
            "(set-logic QF_IDL)(declare-sort Int 0)",
            "(set-logic QF_RDL)(declare-const / Real)",
            "(set-logic QF_LIRA)(declare-const to_int Real)",
            "(set-logic ALL)(assert (! true :named <))",
            "(set-logic QF_LRA)(define-sort Same (Real) Real)",
            "(define-sort Real () Int)(set-logic QF_LRA)",
            "(set-option :global-declarations true)(declare-const + Int)(set-logic QF_LIA)",
            "(set-logic QF_LRA)(set-logic QF_UF)(define-sort Real () Bool)",
            "(set-logic QF_LRA)(reset-assertions)(define-sort Real () Bool)",
        ]
    ],
    *[
        (script, "a number or the name", "a number or the name")
        for script in [
            "(assert (< -1 0))(declare-const |-1| Int)(assert (< -1 0))",
            "(assert (let ((|-0.5| 1)) (< -0.5 0)))",
            "(declare-fun |-1| (Int) Int)(assert (< -1 0))",
        ]
    ],
    *[
        (f"(declare-const {name} Bool)", "expected a symbol", "only between bars")
        for name in ["-1", "-1a", "a:b", "a#b", "a\u200bb"]
    ],
    ("(assert (< |-1| 0))", "undeclared", "undeclared"),
    ("(declare-const a Bool)(define-const |a:b| Bool false)(assert (! a:b :c))", "undeclared", "only between bars"),
    ("(assert (and true\xa0false))", "not white space", "not white space"),
    ("(set-info :notes a\x1cb)", "not white space", "not white space"),
    ("(declare-const |a\r\nb| Bool)\n(assert |a\nb|)", "only in its line ends", "only in its line ends"),
    ("(set-logic QF_UF)\n; note\r(assert false)\n", "a lone CR", "a lone CR"),
    ("(set-logic QF_UF) ; note\0\n", "NUL", "NUL"),
]


@pytest.mark.parametrize(("script", "checker", "prover"), REFUSED, ids=range(len(REFUSED)))
def test_both_refuse(script, checker, prover, solve):
    data = f"{script}(check-sat)".encode()
    assert checker in outcome(data, START + "unknown")
    from_file, from_pipe = solve(data)
    assert from_file[:2] == (2, []) and from_pipe[0] == 2
    assert prover in from_file[2] and prover in from_pipe[2]


READ = [
    (b'(set-info :a)(set-info :b (c (d) () "e"))(set-info :u http://a#b)(echo "a""b")(get-labels a)', "sat"),
    (b"(declare-fun pop (Int) Int)(assert (! true :pattern ((pop 1)) :a :b c))(get-value ((pop 1)))", "sat"),
    (b"(set-logic QF_LRA)(define-fun abs ((x Real)) Real x)(assert (> (abs (- 1)) 0))", "unsat"),
    (b"(set-logic QF_UF)(declare-sort Int 0)(declare-const + Int)(assert (distinct + +))", "unsat"),
    (b"(set-logic QF_LIA)(reset)(set-logic QF_UF)(declare-sort Int 0)", "sat"),
    (b"(set-logic QF_LIA)(declare-const Int Int)(declare-sort abs 0)(assert (let ((div 1)) (< div 0)))", "unsat"),
    (b"(push)(define-fun abs ((x Int)) Int x)(pop)(assert (< (abs (- 1)) 0))", "unsat"),
    (b"(declare-const |-1| Int)(declare-const |a:b#| Int)(assert (> |-1| |a:b#| -2))", "sat"),
    (b"(assert (and (let ((|-1| 1)) (> |-1| 0)) (< -1 0)))", "sat"),
    (b'(declare-const |a\r\nb| Bool)\n(assert |a\r\nb|)(set-info :a "|a\nb|")', "sat"),
    (b"; note\r(assert false)\r", "unsat"),
    (b"(assert (let ((|\xc3\xa9| true)) (let ((|\xe9| false)) |\xc3\xa9|)))", "sat"),
    (b"; \xc3\xa9\n(declare-const |\xe9| Bool)(assert |\xe9|)\x0c", "sat"),
]


@pytest.mark.parametrize(("data", "answer"), READ, ids=range(len(READ)))
def test_each_refusal_is_narrow(data, answer, solve):
    assert [result[:2] for result in solve(data + b"(check-sat)")] == [(0, [answer])] * 2


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (READ[-2][0], "encodings are mixed"),
        (b"; note\r(assert false)\n", "1:7: line ends are mixed"),
        (b"(declare-const |a\nb| Bool)\n\n(assert |a\r\nb|)", "only in its line ends"),
    ],
)
def test_what_trickles_in_is_refused_once_it_shows(data, cause):
    with pytest.raises(InputError, match=cause):
        converse(data + b"(check-sat)")
    assert converse(READ[-1][0] + b"(check-sat)")[0] == ["sat"]


def test_a_script_cannot_hide_in_a_comment_of_utf16(solve):
    data = b";\0\n(assert false)(check-sat)(exit)" + "\n(check-sat)".encode("utf-16-le")
    assert "other lines as UTF-16" in outcome(data, START + "model")
    assert [(code, "other lines as UTF-16" in text) for code, _, text in solve(data)] == [(2, True)] * 2
    assert outcome(b"\xff\xfe" + data, START + "model") == "sat"


@pytest.mark.parametrize(
    ("problem", "proof", "warnings"),
    [
        ("p cnf 1 2\n1 0\n", START + "value 1 true\nmodel", ["the header declares 2 clauses, but the file has 1"]),
        (
            "p cnf 1 1\n-2 0\n",
            START + "value 2 false\nmodel",
            ["the header declares 1 variables, but variable 2 is used"],
        ),
        ("p cnf 1 1\n1 0\n-1 0\n", "3 0 1 2 0", ["the header declares 1 clauses, but the file has 2"]),
        ("p cnf 3 1\n1 0\n", START + "value 1 true\nmodel", []),
        ("p cnf 0 0\n", START + "model", []),
        (
            "(define-sort Real () Int)(check-sat)",
            START + "model",
            ["the script gives the built-in name Real a meaning of its own"],
        ),
        ("(declare-const Real Int)(set-logic QF_UF)(declare-sort Real)(check-sat)", START + "model", []),
    ],
)
def test_a_warning_is_printed_and_recorded_and_fails_strict(problem, proof, warnings, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("problem").write_text(problem)
    Path("proof").write_text(proof)
    assert cli.main(["problem", "proof", "--expect", "any"]) == 0
    assert capsys.readouterr().err == "".join(f"refute-check: warning: problem: {each}\n" for each in warnings)
    assert cli.main(["problem", "proof", "--expect", "any", "--strict", "--json"]) == len(warnings)
    record = json.loads(capsys.readouterr().out)
    assert (record["warnings"], record["verified"]) == (warnings, not warnings)


@pytest.mark.parametrize("problem", ["1\xa02 0", "1 -0", "p cnf \xb2 1\n1 0", f"p cnf 1 {'1' * 19}\n1 0"])
def test_dimacs_is_plain_digits(problem):
    assert "as DIMACS" in outcome(problem, START + "unknown")


@pytest.mark.parametrize(
    ("proof", "result"),
    [
        *[(step, "plain digits") for step in ("3 0 +1 2 0", "3 1 0 1 0\n+4 0 1 2 0", "3 0 0_1 2 0")],
        (f"{2**63 - 1} 0 1 2 0", "unsat"),
        (f"{2**63} 0 1 2 0", "past the limit"),
        (f"3 d {2**63} 0\n3 0 1 2 0", "past the limit"),
        (f"3 -{limits.VARIABLE} 0 1 2 0\n4 0 1 2 0", "unsat"),
        (f"3 1 -{limits.VARIABLE + 1} 0 1 2 0\n4 0 1 2 0", "past the limit"),
    ],
)
def test_lrat_numbers(proof, result):
    assert result in outcome("1 0 -1 0", proof)


@pytest.mark.parametrize("in_memory", [5, 1000])
def test_the_digests_are_of_the_bytes_that_were_checked(in_memory, tmp_path, monkeypatch, capsys):
    contents = {"problem": b"(assert false)(check-sat)", "certificate": (START + FALSE).encode()}
    check = cli.check_in_parallel

    def overwriting(*arguments):
        for name in contents:
            Path(name).write_text("(check-sat)")
        return check(*arguments)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(files, "IN_MEMORY", in_memory)
    monkeypatch.setattr(cli, "check_in_parallel", overwriting)
    for name, data in contents.items():
        Path(name).write_bytes(data)
    assert cli.main([*contents, "--json"]) == 0
    record = json.loads(capsys.readouterr().out)
    assert [record[name]["sha256"] for name in contents] == [hashlib.sha256(x).hexdigest() for x in contents.values()]


def test_many_queries_take_linear_space():
    def peak(count):
        script = "".join(
            f"(declare-const p{n} Bool)(assert p{n})(check-sat-assuming ((not p{n})))" for n in range(count)
        )
        sections = "".join(
            f"query {n + 1}\nterm {n + 1} const p{n} Bool\nassume {n + 1} {n + 1}\nunsat {n + 1}\n"
            for n in range(count)
        )
        tracemalloc.start()
        result = audit(script, "refute-certificate 1\n" + sections)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert (result.verdicts[1].used, len(result.verdicts[-1].used)) == ([-1, 1, 2], count + 1)
        return size

    assert peak(1200) < 5 * peak(300)


@pytest.mark.parametrize("body", ["(+ (f{} x) 1)", "(+ (f{} (+ x 1)) (f0 0))"])
def test_a_chain_of_definitions_takes_linear_space(body):
    chain = "".join(f"(define-fun f{n + 1} ((x Int)) Int {body.format(n)})" for n in range(2000))
    script = f"(define-fun f0 ((x Int)) Int x){chain}(assert (= (f2000 1) 2001))(check-sat)"
    replay = Replay(script.encode())
    assert replay.advance() and len(replay.terms.operators) < 7 * 2000
    assert responses(script) == ["sat"]

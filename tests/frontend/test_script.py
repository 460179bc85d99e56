"""The commands, the error policy, and conversations over a pipe."""

import io
import subprocess
import sys

import pytest

from checker.audit import check
from prover.errors import InputError
from tests.formats.smtlib.running import converse, responses, script_for
from tests.oracle import ROOT

X = "(declare-const x Int)"


def test_values_assignments_and_assertions():
    text = f"""{X}(declare-const r Real)(assert (! (= x (- 3)) :named a))(assert (= (* 2 r) x))
        (assert (or a (! (> x 0) :named b)))(check-sat)(get-value (x (+ r  1) (> x 0)))
        (get-assignment)(get-assertions)"""
    assert responses(text) == [
        "sat",
        "((x (- 3)) ((+ r  1) (- (/ 1.0 2.0))) ((> x 0) false))",
        "((a true) (b false))",
        "((! (= x (- 3)) :named a)",
        " (= (* 2 r) x)",
        " (or a (! (> x 0) :named b)))",
    ]


def test_elements_of_a_declared_sort():
    text = "(declare-sort U 0)(declare-const a U)(declare-const b U)(assert (distinct a b))(check-sat)(get-value (a b))"
    assert responses(text)[1] in [f"((a (as @U_{k} U)) (b (as @U_{1 - k} U)))" for k in (0, 1)]


def test_cores_and_failed_assumptions():
    text = f"""{X}(declare-const p Bool)(declare-const q Bool)
        (assert (! (> x 5) :named |is big|))(assert (! (< x 100) :named idle))(assert (=> (not p) (< x 0)))
        (check-sat-assuming (q (not p)))(get-unsat-assumptions)(get-unsat-core)
        (check-sat-assuming (q (not q)))(get-unsat-assumptions)
        (push 1)(assert (! (< x 2) :named small))(check-sat)(get-unsat-core)(pop 1)(check-sat)"""
    expected = ["unsat", "((not p))", "(|is big|)", "unsat", "(q (not q))", "unsat", "(|is big| small)", "sat"]
    assert responses(text) == expected


def test_the_proof_is_the_certificate():
    text = f"{X}(assert (< 0 x 1))(check-sat)(get-proof)"
    certificate = "\n".join(responses(text)[1:]).strip('"')
    assert [verdict.answer for verdict in check(text.encode(), io.BytesIO(certificate.encode())).verdicts] == ["unsat"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"{X}(assert (< x x))(check-sat)(reset-assertions)(declare-const x Bool)(assert x)(check-sat)", "unsat sat"),
        (
            f"{X}(assert (< x 0))(check-sat)(reset){X}(assert (> x 0))(check-sat)(assert (< x 0))(check-sat)",
            "sat sat unsat",
        ),
        (f"(set-option :global-declarations true)(push 2){X}(assert false)(pop 2)(assert (< x 0))(check-sat)", "sat"),
        (
            f"(set-option :global-declarations true){X}(assert false)(reset-assertions)(assert (< x 0))(check-sat)",
            "sat",
        ),
        ("(push 3)(assert false)(push 0)(pop 0)(check-sat)(pop 1)(check-sat)(exit)(check-sat)", "unsat sat"),
    ],
)
def test_the_assertion_stack(text, expected):
    assert responses(text) == converse(text)[0] == expected.split()


def test_options_and_information():
    text = """(set-option :print-success true)(set-option :frobnicate 1)(set-option :produce-models maybe)
        (set-info :source |x|)(get-option :print-success)(get-option :frobnicate)(push 2)
        (get-info :assertion-stack-levels)(get-info :name)(get-info :error-behavior)(get-info :frobnicate)
        (echo "a ""b"" (")(reset)(get-option :print-success)(exit)"""
    assert responses(text) == [
        *("success", "unsupported", "unsupported", "success", "true", "unsupported", "success"),
        *("(:assertion-stack-levels 2)", '(:name "Refute")', "(:error-behavior immediate-exit)", "unsupported"),
        *('"a ""b"" ("', "success", "false"),
    ]


def test_a_script_cannot_write_files(tmp_path, capsys):
    channel = "(set-option :regular-output-channel {})(check-sat)".format
    text = channel(f'"{tmp_path}/out"') + channel('"/dev/null"') + channel('"stderr"') + channel('"stdout"')
    assert responses(text) == ["unsupported", "sat", "sat"]
    assert capsys.readouterr().err == "sat\n"
    assert not list(tmp_path.iterdir())


def test_a_question_without_an_answer_does_not_stop_a_file():
    text = "(get-model)(check-sat)(get-unsat-core)(get-value (z))(assert false)(get-model)(check-sat)(get-model)"
    script, out = script_for(text)
    script.run_text(text)
    lines = out.getvalue().splitlines()
    assert [line.split()[0] for line in lines] == ["(error", "sat", "(error", "(error", "(error", "unsat", "(error"]
    assert "have changed" in lines[4]
    assert not script.failed


@pytest.mark.parametrize("fault", ["(assert z)", "(assert (not true)", "(pop 1)", "(frobnicate)", ")"])
def test_a_file_stops_at_a_shaping_error(fault):
    text = f"(check-sat){fault}(check-sat)"
    script, out = script_for(text)
    with pytest.raises(InputError):
        script.run_text(text)
    assert [line.split()[0] for line in out.getvalue().splitlines()] == ["sat", "(error"]
    assert script.failed


def test_a_conversation_goes_on_after_errors():
    lines, script = converse(f'{X}(assert (and false z))) (check-sat)(assert "a")(assert (< x x))(check-sat)(assert')
    assert [line.split()[0] for line in lines] == ["(error", "(error", "sat", "(error", "unsat", "(error"]
    assert lines[0] == "(error \"line 1 column 41: undeclared symbol 'z'\")"
    assert script.failed
    assert all(outcome.checked for outcome in script.outcomes)


def test_a_conversation_goes_on_after_a_method_that_does_not_fit():
    lines, script = converse(f"{X}(push 1)(assert (< x 0))(check-sat)(pop 1)(reset)(check-sat)", method="congruence")
    assert "does not fit" in lines[0]
    assert lines[1:] == ["sat"]
    assert script.outcomes[0].checked


def test_bytes_arrive_in_any_pieces_and_encodings():
    data = b"\xef\xbb\xbf; caf\xe9\n(declare-const |\xe9\r\n| Bool)\r\n(assert |\xe9\r\n|)(check-sat)(get-model)"
    assert converse(data)[0] == ["sat", "(", "  (define-fun |é", "| () Bool true)", ")"]


def test_every_query_after_a_limit_passed_in_reading_is_unknown():
    text = f"(check-sat)(assert (and {'true ' * 20000} false))(check-sat)(get-info :reason-unknown)(check-sat)"
    script, out = script_for(text)
    script.reader.feed(text)
    script.resume(until=bool)
    script.session.budget.deadline = 0
    script.resume()
    assert out.getvalue().splitlines() == ["sat", "unknown", "(:reason-unknown timeout)", "unknown"]


@pytest.mark.parametrize("skipped", ["(declare-const w (_ BitVec 8))", "(minimize 1)", "(assert (iff true true))"])
def test_what_is_skipped_after_a_limit_leaves_the_certificate_valid(skipped):
    text = f"(check-sat)(assert (and {'true ' * 20000})){skipped}(check-sat)"
    script, _ = script_for(text)
    script.reader.feed(text)
    script.resume(until=bool)
    script.session.budget.deadline = 0
    script.resume()
    audit = check(text.encode(), io.BytesIO(script.session.certificate.text().encode()))
    assert (audit.failure, [verdict.answer for verdict in audit.verdicts]) == (None, ["sat", "unknown"])


def test_a_response_comes_before_the_next_command_is_sent():
    with subprocess.Popen(
        [sys.executable, "-m", "prover", "-"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, cwd=ROOT
    ) as process:
        for commands, response in [(f"{X}(check-sat)", "sat"), ("(assert (< x x))(check-sat)", "unsat")]:
            process.stdin.write(commands)
            process.stdin.flush()
            assert process.stdout.readline() == response + "\n"
        process.stdin.write("(exit)")
        process.stdin.flush()
        assert process.wait(60) == 0

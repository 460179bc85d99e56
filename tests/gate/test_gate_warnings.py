"""Warnings in the gate's console and reports, fresh or replayed, with and without `--strict`; and on GitHub."""

import os
from pathlib import Path
from xml.etree import ElementTree

from prover.gate import runner
from prover.parallel.workers import Lost
from tests.cli.test_warnings import SOUND, WARNED
from tests.gate.harness import UNSAT, Gate, command, write

STORE = ["--certificates", "store"]


def test_a_warning_reaches_every_report_and_survives_replay():
    write({"p/sound.txt": SOUND, **{f"p/{name}": text for name, (text, _) in WARNED.items()}})
    for words in ([], ["--strict"], ["--check-only"]):
        run, strict = Gate("p", *STORE, "--expect", "any", "--junit", "junit.xml", *words), "--strict" in words
        cases = {case.get("name"): case for case in ElementTree.parse("junit.xml").iter("testcase")}
        assert (run.code, run.audit["green"]) == (strict, not strict)
        assert (run.statuses["p/sound.txt"], run.records["p/sound.txt"]["warnings"]) == ("passed", [])
        assert f"{len(WARNED)} warnings" in run.text
        for name, (_, expected) in WARNED.items():
            record = run.records[f"p/{name}"]
            [warning] = record["warnings"]
            assert expected in warning and f"warning: p/{name}: {warning}" in run.text
            assert warning in cases[name].findtext("system-err")
            assert (record["status"], cases[name].find("failure") is not None) == (
                "warned" if strict else "passed",
                strict,
            )
            assert record["certificate"]["replayed"] == bool(words)


def test_an_edit_that_makes_the_premises_contradictory_warns_although_the_proof_still_replays():
    write({"p/a.txt": "big: x > 1\nspare: x < 9\nprove x > 0\n", "refute-gate.toml": "strict = true"})
    assert Gate("p", *STORE).code == 0
    write({"p/a.txt": "big: x > 1\nspare: x < 1\nprove x > 0\n"})
    for words, expected in ((["--check-only"], "may be contradictory"), ([], "from them: big, spare")):
        record = Gate("p", *STORE, *words).records["p/a.txt"]
        assert (record["status"], record["certificate"]["replayed"]) == ("warned", True)
        assert expected in record["warnings"][0]


def test_a_prover_that_fails_on_the_premises_leaves_the_claim_proved(monkeypatch):
    solve, goals = runner.Runner._solve, []

    def fail_second(self, case, overflow):
        goals.append(case.goal())
        if goals[1:]:
            raise Lost("the worker died")
        return solve(self, case, overflow)

    monkeypatch.setattr(runner.Runner, "_solve", fail_second)
    write({"a.txt": SOUND})
    record = Gate("a.txt").records["a.txt"]
    assert record["status"] == "passed" and "could not be decided (the worker died)" in record["warnings"][0]
    assert goals[1].seconds < goals[0].seconds / 2


def test_a_certificate_whose_obligation_has_vanished():
    write({"p/a": UNSAT, "p/gone/b": UNSAT, "q/c": UNSAT})
    assert Gate("p", "q", *STORE).code == 0
    os.unlink("p/gone/b")
    run = Gate("p", *STORE, "--junit", "junit.xml")
    [warning] = run.audit["warnings"]
    assert (run.code, list(run.records)) == (0, ["p/a"]) and "store/p/gone/b.cert" in warning
    assert f"warning: {warning}" in run.text and warning in ElementTree.parse("junit.xml").findtext("*/system-err")
    assert Gate("p", *STORE, "--strict").statuses == {"p/a": "passed", "p/gone/b": "vanished"}
    write({"refute-gate.toml": "exclude = 'gone/'"})
    assert Gate("p", *STORE, "--strict").code == 0


def test_github_gets_annotations_and_a_summary(monkeypatch, tmp_path):
    write({"sub/p/a,b%.txt": "int x\nx = 1\nprove x < 1\n", "sub/p/bad.smt2": "\n(assert <b>)", "sub/p/fine": UNSAT})
    write({"sub/p/void.txt": WARNED["contradictory-premises.txt"][0], "summary.md": "earlier\n"})
    monkeypatch.chdir("sub")
    for name, value in {"ACTIONS": "true", "WORKSPACE": tmp_path, "STEP_SUMMARY": tmp_path / "summary.md"}.items():
        monkeypatch.setenv(f"GITHUB_{name}", str(value))
    code, output, _ = command("gate", "p", "--jobs", "1")
    false, bad, void = [line for line in output.splitlines() if line.startswith("::")]
    assert code == 1
    assert false == (
        "::error file=sub/p/a%2Cb%25.txt,line=3,title=refute gate%3A unexpected"
        "::sat, but unsat was expected%0Acounterexample:%0A  x = 1"
    )
    assert bad.startswith("::error file=sub/p/bad.smt2,line=2,")
    assert void.startswith("::warning file=sub/p/void.txt,title=refute gate%3A warning::the premises")
    summary = Path(tmp_path, "summary.md").read_text()
    assert summary.startswith("earlier\n") and "red: 2 of 4 passed" in summary
    assert summary.count("<tr><td>") == 3 and "&lt;b&gt;" in summary

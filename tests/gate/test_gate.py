"""What is green and what is red, the store, and the reports."""

import gzip
import hashlib
import json
import os
from pathlib import Path
from xml.etree import ElementTree

import pytest

from checker.cli import main as refute_check
from prover.gate import runner
from tests.gate.harness import SAT, UNSAT, Gate, command, multiplier, write

EVERY_LANGUAGE = {
    "p/a.smt2": UNSAT,
    "p/b.cnf": "p cnf 1 2\n1 0\n-1 0\n",
    "p/deep/c.txt": "small: x < 1\nlarge: x > 2\n",
    "p/deep/d.lp": "Minimize\n x\nSubject To\n r1: x >= 2\n r2: x <= 1\nEnd\n",
    "p/e.smt2.gz": gzip.compress(UNSAT.encode()),
    "p/no extension": UNSAT.encode("utf-16"),
}


def sha256(path):
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()


def test_a_green_run_stores_certificates_that_the_next_run_replays():
    write(EVERY_LANGUAGE)
    first = Gate("p", "--certificates", "store", "--jobs", "2")
    assert (first.code, first.audit["green"]) == (0, True)
    assert list(first.statuses.items()) == [(path, "passed") for path in EVERY_LANGUAGE]
    assert first.records["p/deep/c.txt"]["queries"] == [
        {"answer": "unsat", "used": [1, 2], "names": {"1": "small", "2": "large"}}
    ]
    assert refute_check(["store/p/deep/d.lp.cert.problem.smt2", "store/p/deep/d.lp.cert"]) == 0
    second = Gate("p/deep/c.txt", os.path.abspath("p"), "--certificates", "store", "--check-only")
    assert second.code == 0
    assert "green: 6 of 6 passed (6 by a stored certificate)" in second.text
    for run, replayed in ((first, False), (second, True)):
        for path, record in run.records.items():
            stored = record["certificate"]["path"]
            assert record["sha256"] == sha256(path)
            assert record["certificate"] == {"path": stored, "sha256": sha256(stored), "replayed": replayed}


def test_every_way_of_not_being_proved_is_red():
    write({"p/fine.smt2": UNSAT, "p/false.smt2": SAT, "p/broken.smt2": "(assert (> x", "p/empty.smt2": ""})
    write({"p/silent.smt2": "(declare-const p Bool)(assert (and p (not p)))", "p/picture.png": b"\x89PNG\0\0"})
    write({"p/second.smt2": f"(push){UNSAT}(pop)(check-sat)", "only/README.md": "words", "p/slow.cnf": multiplier(12)})
    write({"refute-gate.toml": '[[rule]]\nfiles = "slow.*"\ntimeout = 0.2'})
    os.mkdir("nothing")
    os.symlink("nowhere", "p/dangling.smt2")
    os.mkfifo("p/pipe.smt2")
    run = Gate("p", "nothing", "only", "absent.smt2", "--certificates", "store")
    assert (run.code, run.audit["green"]) == (1, False)
    unreadable = ["p/broken.smt2", "p/empty.smt2", "p/silent.smt2", "p/picture.png", "p/dangling.smt2", "p/pipe.smt2"]
    assert run.statuses == {
        "p/fine.smt2": "passed",
        "p/false.smt2": "unexpected",
        "p/second.smt2": "unexpected",
        "p/slow.cnf": "timeout",
        **dict.fromkeys([*unreadable, "nothing", "only", "absent.smt2"], "unreadable"),
    }
    assert "unexpected: p/false.smt2: sat, but unsat was expected\n  counterexample:\n    x = 3\n" in run.text
    assert "p/second.smt2: query 2: sat" in run.text
    assert "p/silent.smt2: the problem has no query" in run.text
    assert "p/broken.smt2: line 1, column" in run.text
    assert os.listdir("store/p") == ["fine.smt2.cert"]


def test_an_edit_that_makes_an_obligation_satisfiable_is_red_despite_its_certificate():
    write({"p/a.smt2": UNSAT})
    assert Gate("p", "--certificates", "store").code == 0
    before, stored = os.stat("p/a.smt2"), Path("store/p/a.smt2.cert").read_bytes()
    write({"p/a.smt2": SAT})
    os.utime("p/a.smt2", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert os.path.getsize("p/a.smt2") == before.st_size
    run = Gate("p", "--certificates", "store")
    assert (run.code, run.records["p/a.smt2"]["queries"]) == (1, [{"answer": "sat", "model": {"x": "3"}}])
    assert Gate("p", "--certificates", "store", "--check-only").statuses == {"p/a.smt2": "rejected"}
    assert Path("store/p/a.smt2.cert").read_bytes() == stored


def test_a_bad_stored_certificate_is_red_when_checking_only_and_else_replaced():
    header = "refute-certificate 1\nquery 1\n"
    stored = {"cut": header, "empty": "", "evasive": header + "unknown\n", "model": header + "value x 3\nmodel\n"}
    write({f"p/{name}": UNSAT for name in (*stored, "new")})
    write({f"store/p/{name}.cert": text for name, text in stored.items()})
    checked = Gate("p", "--certificates", "store", "--check-only")
    assert checked.statuses == {**{f"p/{name}": "rejected" for name in stored}, "p/new": "missing"}
    assert not os.path.exists("store/p/new.cert")
    assert Gate("p", "--certificates", "store").code == 0
    assert all(refute_check(["p/new", str(path)]) == 0 for path in Path("store/p").iterdir())


def test_a_stored_model_never_passes_for_a_proof():
    write({"a.smt2": SAT})
    assert Gate("a.smt2", "--certificates", "store", "--expect", "sat").code == 0
    run = Gate("a.smt2", "--certificates", "store")
    assert (run.statuses, run.records["a.smt2"]["certificate"]["replayed"]) == ({"a.smt2": "unexpected"}, True)


def test_a_harmless_edit_keeps_the_certificate_and_renews_the_translation():
    write({"p/a.txt": "x < 1\nx > 2\n"})
    assert Gate(".", "--certificates", ".").code == 0
    write({"p/a.txt": "x < 1\nx > 2\nspare: y > 0\n"})
    run = Gate(".", "--certificates", ".")
    assert (list(run.records), run.records["p/a.txt"]["certificate"]["replayed"]) == (["p/a.txt"], True)
    assert run.records["p/a.txt"]["translation_sha256"] == sha256("p/a.txt.cert.problem.smt2")


def test_expectations_for_each_query():
    script = "(declare-const x Int)(assert (! (> x 2) :named low))(check-sat)(assert (< x 0))(check-sat)"
    write(dict.fromkeys(["p/right", "p/short", "p/vacuous", "p/any"], script))
    rules = {"right": '["sat", "unsat"]', "short": '["sat"]', "vacuous": '"sat"', "any": '"any"'}
    write({"p/refute-gate.toml": "".join(f'[[rule]]\nfiles = "{k}"\nexpect = {v}\n' for k, v in rules.items())})
    run = Gate("p")
    assert run.statuses == {"p/any": "passed", "p/right": "passed", "p/short": "unexpected", "p/vacuous": "unexpected"}
    assert "query 2: unsat, but sat was expected\n  these conflict:\n    low\n    #2\n" in run.text


def test_names_stay_text_in_every_report():
    name = os.fsdecode(b'p/<a> & "b" \x1b[31m\n\xff\xc3\xa9.smt2')
    functions = "(declare-sort U 0)(declare-fun f (U) Bool)(declare-const u U)(assert (f u))(check-sat)"
    write({name: SAT.replace("x", "|]]><x>\x07|"), "p/bad.smt2": "(", "p/fine.smt2": UNSAT, "p/table": functions})
    code, text, _ = command("gate", "p", "--jobs", "1", "--junit", "p/junit.xml", "--audit", "p/audit.json")
    assert code == 1
    assert all(line.isprintable() for line in text.split("\n"))
    suite = ElementTree.parse("p/junit.xml").find("testsuite")
    assert [suite.get(count) for count in ("tests", "failures", "errors")] == ["4", "2", "1"]
    assert [[child.tag for child in case] for case in suite] == [["failure"], ["error"], [], ["failure"]]
    assert suite[0].get("name") == '<a> & "b" \\x1b[31m\\n\\udcffé.smt2'
    assert "]]><x>\\x07 = 3" in suite[0][0].text
    first, *_, last = json.loads(Path("p/audit.json").read_text())["obligations"]
    assert (first["path"], first["queries"][0]["model"]) == (name, {"]]><x>\x07": "3"})
    assert last["queries"][0]["model"] == {"f(U#0)": "true", "f(...)": "false", "u": "U#0"}
    again = Gate("p", "--junit", "p/junit.xml", "--audit", "p/audit.json")
    assert (len(again.records), again.audit["skipped"]) == (4, ["p/audit.json", "p/junit.xml"])


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["p", "--junit", "p/a.smt2"], "not a report"),
        (["p/a.smt2", "--audit", "p/a.smt2"], "overwrite"),
        (["p", "--junit", "out", "--audit", "out"], "overwrite"),
        (["p", "--junit", "absent/out.xml"], "does not exist"),
        (["p", "--certificates", "p/a.smt2"], "needs a folder"),
        (["p/a.smt2.cert", "--certificates", "."], "certificate store"),
        (["p", "--check-only", "--scheduler", "x"], "no use for --scheduler"),
        (["p", "--settings", "absent.toml"], "absent.toml: cannot be read"),
        (["p", "--jobs", "0"], "above 0"),
        (["-"], "standard input"),
    ],
)
def test_bad_usage_is_refused_before_any_work(words, cause):
    write({"p/a.smt2": UNSAT})
    run = Gate(*words)
    assert (run.code, run.audit) == (2, None)
    assert cause in run.text
    assert Path("p/a.smt2").read_text() == UNSAT


def test_records_that_overtake_a_slow_obligation_keep_their_order(monkeypatch):
    monkeypatch.setattr(runner, "EARLY_BYTES", 1000)
    files = {"p/a.cnf": multiplier(12), **{f"p/b{number:02}": SAT if number % 3 else UNSAT for number in range(30)}}
    write({**files, "refute-gate.toml": "[[rule]]\nfiles = 'a.cnf'\ntimeout = 1"})
    expected = [(path, {SAT: "unexpected", UNSAT: "passed"}.get(text, "timeout")) for path, text in files.items()]
    assert list(Gate("p", "--jobs", "2").statuses.items()) == expected

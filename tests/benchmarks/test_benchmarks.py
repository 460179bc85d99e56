"""The benchmark's bookkeeping, with a stand-in for the solver, and the generators' answers against z3."""

import csv
import json
import random
import shlex
import sys
from xml.etree import ElementTree

import pytest
import z3

from tests.benchmarks import command, families, report
from tests.benchmarks.command import main
from tests.benchmarks.problems import find_problems
from tests.benchmarks.process import measure
from tests.benchmarks.solvers import input_for_peers, native_executable, read_answers

# It does what the name of its problem says.
STAND_IN = """
import json, os, sys, time
action, path = sys.argv[1:3]
name = os.path.basename(path).partition(".")[0]
if action == "check":
    sys.exit(1 if name == "forged" else 0)
if name == "slow":
    time.sleep(60)
if name == "crash":
    sys.exit("out of luck")
if name == "rejected":
    print("unknown")
    sys.exit(4)
with open(sys.argv[4], "w") as certificate:
    certificate.write("x" * 1500)
statistics = {"solve_seconds": 2, "check_seconds": 1, "search_seconds": 2, "propagations": 9e6, "conflicts": 7}
if "--stats" in sys.argv:
    print("solve_seconds  2.000", "write_seconds  0.250", "check_seconds  0.750", sep="\\n", file=sys.stderr)
print(json.dumps({"statistics": statistics}) if "--json" in sys.argv else "sat" if name == "wrong" else "unsat")
"""
REFUTE = ["--refute", shlex.join([sys.executable, "-S", "-c", STAND_IN])]


def folder_of(root, *names):
    for name in names:
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text("(assert false)(check-sat)")
    (root / "manifest.tsv").write_text(
        "path\texpected\tz3_s\tyices_s\n" + "".join(f"{n}\tunsat\tT\t0.5\n" for n in names)
    )
    return str(root)


def saved(folder):
    return [json.loads(line) for line in (folder / "results.jsonl").read_text().splitlines()]


def test_every_outcome_is_told_apart(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(command, "find_peers", lambda _: {"z3": {"smtlib": ["sh", "-c", "echo unsat"]}})
    names = [f"a&b/{name}.smt2" for name in ("crash", "forged", "good", "rejected", "wrong")]
    output = tmp_path / "out"
    assert main([folder_of(tmp_path / "in", *names), *REFUTE, "--recheck", "--output", str(output)]) == 1
    ours = [record for record in saved(output) if record["solver"] == "refute"]
    assert [record["status"] for record in ours] == ["error", "rejected", "answered", "rejected", "wrong"]
    assert (ours[2]["solve_seconds"], ours[2]["tail_seconds"]) == (2, 1)
    text = capsys.readouterr().out
    assert "| a&b | 1 | 2 | 1 | 0 | 0 | 1 | 1 of 5 (20%) | 1.5 / 1.5 | 0 |" in text
    assert "a&b/wrong.smt2: refute disagrees with z3" in text
    assert "a&b/crash.smt2: out of luck" in text
    assert "a&b (5 files)" in "".join(ElementTree.parse(output / "cactus.svg").getroot().itertext())
    assert len(list(csv.DictReader((output / "results.tsv").read_text().splitlines(), delimiter="\t"))) == 10
    assert main(["report", str(output)]) == 1
    assert capsys.readouterr().out == text


def test_a_timeout_is_a_miss(tmp_path, capsys):
    assert main([folder_of(tmp_path, "g/slow.smt2"), *REFUTE, "--peers", "none", "--timeout", "0.2"]) == 0
    assert "| g | refute | 1 | 0 | 0.400 |" in capsys.readouterr().out


def test_results_are_resumed_and_never_overwritten(tmp_path):
    folder = folder_of(tmp_path / "in", "g/one.smt2", "g/two.smt2")
    arguments = [folder, *REFUTE, "--peers", "none", "--output", str(tmp_path)]
    assert main([*arguments, "--only", "one"]) == 0
    first = saved(tmp_path)
    with pytest.raises(SystemExit, match="holds results already"):
        main(arguments)
    assert main([*arguments, "--resume"]) == 0
    assert saved(tmp_path)[:1] == first
    assert [record["problem"] for record in saved(tmp_path)] == ["g/one.smt2", "g/two.smt2"]


def test_the_score_is_a_shifted_geometric_mean():
    runs = [
        {"status": "answered", "clock": "cpu", "cpu": 4 / 3, "wall": 9, "timeout": 10},
        {"status": "wrong", "clock": "cpu", "cpu": 0, "wall": 0, "timeout": 10},
    ]
    assert report.score(runs) == pytest.approx(6)  # the root of 7/3 * 21, less 1


def test_ratios_by_file():
    def run(problem, cpu, **more):
        return {"problem": problem, "status": "answered", "clock": "cpu", "cpu": cpu, "answers": ["unsat"], **more}

    times = {"solve_seconds": 4, "tail_seconds": 1}
    ours = [run("a", 0.5, **times), run("b", 6, **times), run("c", 9, **times, answers=["sat"])]
    assert report.median_ratio(ours, [run("c", 18), run("b", 2), run("a", 0)]) == 3
    assert report.tail_ratios(ours) == [0.25]


def test_groups_and_samples(tmp_path):
    folder = folder_of(tmp_path, *(f"{group}/family/{number}.cnf" for group in "ab" for number in range(9)))
    sample = find_problems([folder], sample=2)
    assert [problem.group for problem in sample] == ["a", "a", "b", "b"]
    assert find_problems([tmp_path / "b"], sample=2) == sample[2:]
    assert (sample[0].expected, sample[0].peer_seconds) == (["unsat"], 0.5)


def test_peak_memory_is_the_childs_own(tmp_path):
    ballast = b"x" * 150_000_000
    small = measure([sys.executable, "-S", "-c", "pass"], tmp_path, 60)
    large = measure([sys.executable, "-S", "-c", "b'x' * 100_000_000"], tmp_path, 60)
    assert small["megabytes"] < 60 < large["megabytes"] < len(ballast) / 2**20


@pytest.mark.skipif(sys.platform != "linux", reason="it needs /proc")
def test_peak_memory_adds_up_the_processes_and_counts_a_shared_page_once(tmp_path):
    program = """
import os, signal
shared = b"x" * 50_000_000
os.fork()
own = b"y" * 50_000_000
signal.pause()
"""
    assert 140 < measure([sys.executable, "-S", "-c", program], tmp_path, 2)["megabytes"] < 185


def test_a_wrapper_script_is_not_taken_for_the_solver(tmp_path, monkeypatch):
    for folder, content in (("wrapper", b"#!/usr/bin/env python"), ("native", b"\x7fELF")):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "peer").write_bytes(content)
        (tmp_path / folder / "peer").chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}/wrapper:{tmp_path}/native")
    assert native_executable("peer") == f"{tmp_path}/native/peer"


def test_peers_get_input_that_they_can_read(tmp_path):
    (tmp_path / "a.cnf").write_text("p cnf 1 1\n1 0\n%\n0\n")
    (tmp_path / "a.txt").write_text("x < 1")
    assert input_for_peers(tmp_path / "a.cnf", tmp_path)[1].read_text() == "p cnf 1 1\n1 0\n"
    assert "(< x 1.0)" in input_for_peers(tmp_path / "a.txt", tmp_path)[1].read_text()
    assert read_answers("c sat\ns UNSATISFIABLE\nSATISFIABLE\nunknown\nsat = 1\n") == ["unsat", "sat", "unknown"]


def test_start_up_and_checking(tmp_path, capsys):
    assert main(["start-up", *REFUTE, "--repeats", "1"]) == 0
    assert "| trivial.cnf |" in capsys.readouterr().out
    assert main(["checking", folder_of(tmp_path, "g/good.smt2"), *REFUTE]) == 0
    assert "| median |  |  | 0.50 |" in capsys.readouterr().out


@pytest.mark.skipif(not native_executable("minisat"), reason="MiniSat is not installed")
def test_propagation_rates(capsys):
    assert main(["propagations", *REFUTE, "--variables", "100"]) == 0
    assert "| all | 21 | 4.50 |" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("family", "size"),
    [
        *[("job-shop", 3), ("circuit-equivalence", 3), ("timed-system", 2), ("infeasible-lp", 20), ("large-cnf", 200)],
        *[("circuit-revision", 3), ("factoring", 5), ("cardinality", 3)],
    ],
)
def test_generated_answers_are_right(tmp_path, family, size):
    assert main(["generate", str(tmp_path), "--family", family, "--sizes", str(size)]) == 0
    problems = find_problems([tmp_path])
    assert problems
    for problem in problems:
        solver = z3.Solver()
        solver.from_file(str(problem.path))
        assert [str(solver.check())] == problem.expected, problem.name


def test_the_seed_decides_the_problem():
    first, again, other = (list(families.random_3sat(50, random.Random(seed))) for seed in (1, 1, 2))
    assert first == again != other
    assert first[0][1].startswith("p cnf 50 213\n")


@pytest.mark.parametrize(("listed", "code"), [("1.5", 0), ("1.4", 1)])
def test_an_optimum_is_compared_with_the_list(tmp_path, capsys, listed, code):
    (tmp_path / "half.lp").write_text("Minimize\n x\nSubject To\n c: 2 x >= 3\nEnd\n")
    (tmp_path / "manifest.tsv").write_text(f"path\toptimum\nhalf.lp\t{listed}\n")
    assert main(["optima", str(tmp_path), "--refute", shlex.join([sys.executable, "-m", "prover"])]) == code
    assert capsys.readouterr().out.count("| 1 / ") == 3

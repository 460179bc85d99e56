"""Measurements of one part of a run: the propagation rate, the cost of checking, and start-up."""

import json
import random
import re
import sys
from statistics import median

from tests.benchmarks.families import random_3sat
from tests.benchmarks.process import measure
from tests.benchmarks.report import table
from tests.benchmarks.solvers import native_executable, read_answers

TRIVIAL_PROBLEMS = {
    "trivial.cnf": "p cnf 2 3\n1 2 0\n-1 0\n-2 0\n",
    "trivial.smt2": "(set-logic QF_LRA)(declare-const x Real)(assert (< x 0))(assert (> x 1))(check-sat)\n",
    "trivial.txt": "x < 0\nx > 1\n",
    "trivial.lp": "Minimize\n x\nSubject To\n x <= 0\n x >= 1\nEnd\n",
}


def _solve_with_statistics(refute, path, scratch, settings):
    """The run and its statistics, or None for those if it did not finish. One process keeps the phases apart."""
    command = [*refute, "solve", path, "--certificate", scratch / "certificate", "--stats", "--json", "--jobs", "1"]
    run = measure(command, scratch, settings.timeout, settings.cpu)
    finished = not run["timed_out"] and run["exit"] in (0, 10, 20)
    return run, json.loads(run["output"])["statistics"] if finished else None


def propagation_rates(refute, scratch, settings):
    """Propagations a second on random 3-SAT, with Refute recording its proof."""
    minisat = native_executable("minisat")
    if minisat is None:
        raise SystemExit("the peer 'minisat' is not installed")
    rows, counts = [], []
    for name, text, _ in random_3sat(settings.variables, random.Random(settings.seed)):
        (scratch / name).write_text(text)
        run, statistics = _solve_with_statistics(refute, scratch / name, scratch, settings)
        peer = measure([minisat, scratch / name], scratch, settings.timeout, settings.cpu)
        if statistics is None or peer["timed_out"]:
            raise SystemExit(f"{name}: not solved; raise --timeout or lower --variables\n{run['errors']}".rstrip())
        propagations = int(re.search(r"^propagations\s*:\s*(\d+)", peer["output"], re.MULTILINE)[1])
        # Refute times its search by the clock. Its share of a processor over the whole run converts that.
        share = min(1, run["cpu"] / run["wall"]) if settings.cpu else 1
        theirs = peer["cpu" if settings.cpu else "wall"]
        counts.append((statistics["propagations"], statistics["search_seconds"] * share, propagations, theirs))
        rows.append([name, statistics["conflicts"], *_rates(*counts[-1])])
    rows.append(["all", sum(row[1] for row in rows), *_rates(*map(sum, zip(*counts, strict=True)))])
    return table(["file", "Refute's conflicts", "Refute (million/s)", "MiniSat (million/s)", "ratio"], rows)


def _rates(our_count, our_seconds, their_count, their_seconds):
    ours, theirs = our_count / our_seconds, their_count / their_seconds
    return [f"{ours / 1e6:.2f}", f"{theirs / 1e6:.2f}", f"{ours / theirs:.2f}"]


def checking_costs(refute, problems, scratch, settings):
    """Checking time over solving time, on the files known to be unsatisfiable that take more than a second."""
    rows, ratios = [], []
    for problem in problems:
        if problem.expected == ["unsat"]:
            _, statistics = _solve_with_statistics(refute, problem.path, scratch, settings)
            if statistics and statistics["solve_seconds"] + statistics["check_seconds"] > 1:
                solving, checking = statistics["solve_seconds"], statistics["check_seconds"]
                ratios.append(checking / solving)
                rows.append([problem.name, f"{solving:.2f}", f"{checking:.2f}", f"{ratios[-1]:.2f}"])
    if not rows:
        return "No file that the manifest lists as unsat was answered in more than 1 s."
    return table(["file", "solving (s)", "checking (s)", "ratio"], [*rows, ["median", "", "", f"{median(ratios):.2f}"]])


def start_up_times(refute, scratch, settings):
    """The median time to solve and check a trivial problem, with `python -c pass` measured in turns with it."""
    commands = {"python -c pass": [sys.executable, "-c", "pass"]}
    for name, text in TRIVIAL_PROBLEMS.items():
        (scratch / name).write_text(text)
        commands[name] = [*refute, "solve", scratch / name, "--certificate", scratch / "certificate"]
    times = {name: [] for name in commands}
    for _ in range(settings.repeats):
        for name, command in commands.items():
            run = measure(command, scratch, settings.timeout, settings.cpu)
            if name in TRIVIAL_PROBLEMS and read_answers(run["output"]) != ["unsat"]:
                raise SystemExit(f"{name}: not answered unsat\n{run['errors']}".rstrip())
            times[name].append(run["cpu" if settings.cpu else "wall"])
    bare = median(times["python -c pass"])
    rows = [[name, f"{1000 * median(runs):.1f}", f"{median(runs) / bare:.2f}"] for name, runs in times.items()]
    return table(["run", "median (ms)", "times a bare Python"], rows)


def recording_costs(_, problems, scratch, settings):
    """The search's time with the proof recorded over its time without, the best of three runs each, taken in turns."""
    rows, totals = [], {"on": 0, "off": 0}
    for problem in problems:
        seconds, conflicts = {"on": [], "off": []}, set()
        for mode in ["on", "off"] * 3:
            command = [sys.executable, "-m", "tests.benchmarks.search_alone", problem.path, mode]
            run = measure(command, scratch, settings.timeout, settings.cpu)
            if run["timed_out"] or run["exit"] or float(run["output"].split()[0]) < 0.2:
                break
            seconds[mode].append(float(run["output"].split()[0]))
            conflicts.add(run["output"].split()[1])
        else:
            if len(conflicts) > 1:
                raise SystemExit(f"{problem.name}: recording has changed the search")
            totals = {mode: totals[mode] + min(seconds[mode]) for mode in totals}
            rows.append([problem.name, min(seconds["on"]), min(seconds["off"])])
    if not rows:
        return "No file was searched for between 0.2 s and the limit."
    rows.append(["all", totals["on"], totals["off"]])
    shown = [[name, f"{on:.2f}", f"{off:.2f}", f"{on / off:.2f}"] for name, on, off in rows]
    return table(["file", "recorded (s)", "not recorded (s)", "ratio"], shown)

"""Runs every solver on every problem, one process at a time, and yields a record of each run."""

import re
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.process import measure
from tests.benchmarks.solvers import input_for_peers, read_answers

BAD_INPUT, REJECTED = 2, 4
NORMAL_EXITS = (0, 10, 20)
STATISTIC = re.compile(r"^(\w[\w ]*?) +([\d.]+)\n", re.MULTILINE)  # a line that --stats prints


def run_problems(problems, refute, peers, settings, done=frozenset()):
    """`refute` is a command or None. `done` holds the pairs of problem and solver to leave out."""
    for problem in problems:
        with tempfile.TemporaryDirectory(prefix="refute-benchmark-") as folder:
            scratch = Path(folder)
            if refute and (problem.name, "refute") not in done:
                yield _run_refute(problem, refute, scratch, settings)
            wanted = [name for name in peers if (problem.name, name) not in done]
            language, path, incremental = input_for_peers(problem.path, scratch) if wanted else (None, None, False)
            for name in wanted:
                if language in peers[name]:
                    options = ["--incremental"] if incremental and name == "yices" else []
                    run = measure([*peers[name][language], *options, path], scratch, settings.timeout, settings.cpu)
                    yield _record(problem, name, run, settings)


def _run_refute(problem, refute, scratch, settings):
    certificate = scratch / "certificate"
    command = [*refute, "solve", problem.path, "--certificate", certificate, "--stats", *settings.options]
    run = measure(command, scratch, settings.timeout, settings.cpu)
    statistics = {name: float(value) for name, value in STATISTIC.findall(run["errors"])}
    record = _record(problem, "refute", run | {"errors": STATISTIC.sub("", run["errors"])}, settings)
    if "check_seconds" in statistics:
        record["solve_seconds"] = statistics["solve_seconds"]
        record["tail_seconds"] = round(statistics["write_seconds"] + statistics["check_seconds"], 5)
    if record["status"] == "answered" and certificate.exists():
        record["certificate_bytes"] = certificate.stat().st_size
        record["verified"] = "--no-check" not in settings.options
        if settings.recheck:
            command = [*refute, "check", problem.path, certificate, "--expect", "any"]
            replay = measure(command, scratch, 10 * settings.timeout, settings.cpu)
            record["verified"] = replay["exit"] == 0
            if not record["verified"] and not replay["timed_out"]:
                record.update(status="rejected", message=_last_line(replay))
    return record


def _record(problem, solver, run, settings):
    answers = read_answers(run["output"])
    status = _status(run, answers, problem.expected, solver == "refute")
    return {
        "problem": problem.name,
        "group": problem.group,
        "solver": solver,
        "status": status,
        "answers": answers,
        "expected": problem.expected,
        "wall": round(run["wall"], 5),
        "cpu": round(run["cpu"], 5),
        "megabytes": round(run["megabytes"], 1),
        "verified": False,
        "certificate_bytes": None,
        "solve_seconds": None,
        "tail_seconds": None,
        "timeout": settings.timeout,
        "clock": "cpu" if settings.cpu else "wall",
        "peer_seconds": problem.peer_seconds,
        "exit": run["exit"],
        "message": _last_line(run) if status in ("error", "rejected", "unknown") else "",
    }


def contradict(answers, others):
    return any({first, second} == {"sat", "unsat"} for first, second in zip(answers, others, strict=False))


def _status(run, answers, expected, is_refute):
    """One of answered, wrong, rejected, timeout, unknown, error. A wrong answer counts even in a run cut short."""
    if contradict(answers, expected) or (expected == ["error"] and answers and is_refute):
        return "wrong"
    if is_refute and run["exit"] == REJECTED:
        return "rejected"
    if run["timed_out"]:
        return "timeout"
    if expected == ["error"]:
        return "answered" if not answers and (run["exit"] == BAD_INPUT or not is_refute) else "error"
    if "unknown" in answers:
        return "unknown"
    complete = answers and len(answers) >= len(expected)
    ended_well = run["exit"] in NORMAL_EXITS or (not is_refute and run["exit"] > 0)
    return "answered" if complete and ended_well else "error"


def _last_line(run):
    lines = (run["errors"].strip() or run["output"].strip()).splitlines()
    worded = [line for line in lines if not line.startswith(" ")] or [f"exit code {run['exit']}"]
    return worded[-1][:200]


def show_progress(record):
    seconds = record[record["clock"]]
    line = f"{record['problem']}  {record['solver']}  {record['status']}  {seconds:.2f} s  {record['message']}"
    print(line.rstrip(), file=sys.stderr, flush=True)

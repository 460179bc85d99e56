"""Checked optima against a list of known ones, and their time beside HiGHS's unchecked one."""

import re
import sys
from math import isclose

from tests.benchmarks.process import measure
from tests.benchmarks.report import score, split, table

HIGHS = """
import highspy, sys, time
started = time.process_time()
tool = highspy.Highs()
tool.silent()
tool.setOptionValue("threads", 1)
tool.setOptionValue("mip_rel_gap", 0)
tool.readModel(sys.argv[1])
tool.run()
print(tool.modelStatusToString(tool.getModelStatus()), time.process_time() - started)
"""
OPTIMUM = re.compile(r"\Aoptimal\nobjective = (?:\S+ \((\S+)\)|(\S+))$", re.MULTILINE)


def optimum_times(refute, problems, scratch, settings):
    """A table by group, and the faults. HiGHS is timed as a process, and from within, without Python's start."""
    records, faults = [], []

    def record(problem, solver, answered, seconds):
        status = "answered" if answered and seconds <= settings.timeout else "timeout"
        timing = {"clock": "seconds", "seconds": seconds, "timeout": settings.timeout}
        records.append({"group": problem.group, "solver": solver, "status": status, **timing})
        print(f"{problem.name}  {solver}  {status}  {seconds:.2f} s", file=sys.stderr, flush=True)

    clock = "cpu" if settings.cpu else "wall"
    for problem in problems:
        run = measure([*refute, "optimise", problem.path], scratch, settings.timeout, settings.cpu)
        found = OPTIMUM.match(run["output"])
        record(problem, "refute", found and run["exit"] == 0, run[clock])
        if (
            found
            and problem.optimum is not None
            and not isclose(float(found[1] or found[2]), problem.optimum, rel_tol=1e-9)
        ):
            faults.append(f"{problem.name}: {found[1] or found[2]}, but the list has {problem.optimum}")
        elif run["exit"] != 0 and not run["timed_out"]:
            faults.append(f"{problem.name}: exit code {run['exit']}")
        if problem.path.suffix in (".lp", ".mps"):
            run = measure([sys.executable, "-c", HIGHS, problem.path], scratch, settings.timeout, settings.cpu)
            status, _, within = run["output"].strip().rpartition(" ")
            record(problem, "process", status == "Optimal", run[clock])
            record(problem, "within", status == "Optimal", float(within or 0))
    rows = []
    for group, members in split(records, "group").items():
        solvers = split(members, "solver")
        cells = [_cell(solvers[solver]) for solver in ("refute", "process", "within")]
        peers = [solvers["process"], solvers["within"]]
        ratios = " and ".join(f"{score(solvers['refute']) / score(peer):.1f}" for peer in peers if peer)
        rows.append([group, len(solvers["refute"]), *cells, ratios])
    headings = ["group", "files", "Refute, checked", "HiGHS, as a process", "HiGHS, from within", "Refute / HiGHS"]
    return table(headings, rows), faults


def _cell(runs):
    return f"{sum(run['status'] == 'answered' for run in runs)} / {score(runs):.2f} s" if runs else ""

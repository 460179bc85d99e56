"""Checked optima of random programs against HiGHS's: python -m tests.theories.programming.differential [options]."""

import argparse
import random
import sys
import tempfile
from collections import Counter
from math import isclose
from pathlib import Path

import highspy

from prover.formats.source import load
from prover.frontend.run import Run
from prover.problems import problem_of
from prover.solving.options import Options
from tests.formats.linear import writers
from tests.theories.programming.families import FAMILIES


def by_highs(path, seconds):
    """The status in HiGHS's words, and the value."""
    tool = highspy.Highs()
    tool.silent()
    for option, value in {"mip_rel_gap": 0, "time_limit": seconds, "threads": 1, "presolve": "off"}.items():
        tool.setOptionValue(option, value)
    tool.readModel(str(path))
    tool.run()
    return tool.modelStatusToString(tool.getModelStatus()).lower(), tool.getObjectiveValue()


def by_refute(path, seconds):
    with Run(problem_of(load(str(path)), optimising=True), Options(timeout=seconds)) as running:
        (outcome,) = running.solve()
    return outcome


def compare(model, folder, seconds=10.0):
    """Refute's outcome, and what is wrong with it, if anything."""
    path = Path(folder) / "model.mps"
    writers.highs(model, str(path))
    outcome, (status, value) = by_refute(path, seconds), by_highs(path, seconds)
    if outcome.rejected or (outcome.answer != "unknown" and not outcome.checked):
        return outcome, f"not checked: {outcome.reason}"
    if outcome.status == "optimal":
        agrees = status == "optimal" and isclose(outcome.optimum.values[0], value, rel_tol=1e-6, abs_tol=1e-4)
    else:
        agrees = outcome.answer == "unknown" or outcome.status.replace("unsat", "infeasible") in status
    return outcome, "" if agrees or "limit" in status else f"{outcome.status}, but HiGHS has {status} {value}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--models", type=int, default=100, help="of each family")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--largest", type=int, default=10, help="size")
    parser.add_argument("--timeout", type=float, default=10)
    parser.add_argument("--family", action="append", choices=[family.__name__ for family in FAMILIES])
    arguments = parser.parse_args()
    faults = 0
    with tempfile.TemporaryDirectory() as folder:
        for family in [each for each in FAMILIES if each.__name__ in (arguments.family or [each.__name__])]:
            statuses = Counter()
            for seed in range(arguments.seed, arguments.seed + arguments.models):
                chance = random.Random(seed)
                outcome, fault = compare(
                    family(chance, chance.randint(2, arguments.largest)), folder, arguments.timeout
                )
                statuses[outcome.status] += 1
                faults += bool(fault)
                if fault or outcome.answer == "unknown":
                    print(f"{family.__name__}, seed {seed}: {fault or outcome.reason}", flush=True)
            print(f"{family.__name__}: " + ", ".join(f"{count} {each}" for each, count in statuses.items()), flush=True)
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())

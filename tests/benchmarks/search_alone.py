"""Prints the seconds and conflicts of one search, with the proof recorded or not: `search_alone.py PROBLEM on|off`."""

import gc
import os
import sys
from functools import partial

from prover.formats.source import load
from prover.frontend.run import Run
from prover.problems import problem_of
from prover.proof.recorder import Recorder
from prover.solving import search
from prover.solving.options import Options


def report_and_leave(self):
    run_search(self)
    statistics = self.statistics()
    print(statistics["search_seconds"], statistics["conflicts"], flush=True)
    os._exit(0)


if __name__ == "__main__":
    gc.disable()
    run_search, search.Search.run = search.Search.run, report_and_leave
    search.Recorder = partial(Recorder, sys.argv[2] == "on")
    Run(problem_of(load(sys.argv[1])), Options(method="cdcl"), check=False).solve()

"""Problems for the tests of the gate, and a way to run it in this process."""

import contextlib
import io
import json
import random
import time
from pathlib import Path

from prover.cli.main import execute
from tests.benchmarks.circuits import multiplier_miter

UNSAT = "(declare-const x Int)(assert (! (> x 2) :named low))(assert (! (< x 3) :named high))(check-sat)\n"
SAT = UNSAT.replace("(< x 3)", "(< x 4)")


def clauses_text(variables, clauses):
    return f"p cnf {variables} {len(clauses)}\n" + "".join(" ".join(map(str, each)) + " 0\n" for each in clauses)


def multiplier(width):
    """Unsatisfiable. From a width of 12 on, no test will see it solved."""
    return clauses_text(*multiplier_miter(width, random.Random(0)))


def write(files):
    for name, content in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())


def command(*words):
    """The exit code, the output and the errors."""
    out, errors = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(errors):
        code = execute(list(map(str, words)))
    return code, out.getvalue(), errors.getvalue()


class Gate:
    """One run, on one worker unless the words say otherwise."""

    def __init__(self, *words):
        self.code, output, self.text = command("gate", "--jobs", "1", "--json", *words)
        self.audit = json.loads(output) if output else None
        self.records = {each["path"]: each for each in self.audit["obligations"]} if output else {}
        self.statuses = {path: record["status"] for path, record in self.records.items()}


def eventually(condition):
    """Wait for something that must happen."""
    for _ in range(6000):
        if value := condition():
            return value
        time.sleep(0.02)
    raise AssertionError("it never happened")

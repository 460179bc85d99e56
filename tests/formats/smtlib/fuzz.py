"""Coverage-guided fuzzing of the prover's readers: `python -m tests.formats.smtlib.fuzz [libFuzzer options]`.

The readers are loaded from their source, because atheris cannot see into compiled modules. An input must end in an
InputError or be read. What is read must print and read back as itself, and the checker must read it too.
"""

import sys
import tempfile
from importlib import machinery
from itertools import pairwise
from pathlib import Path

import atheris

CASES = Path(__file__).parents[2] / "cases"
OTHER_SEEDS = [
    b'(declare-sort L 1)(define-sort M (X) (L X))(declare-fun |a b| ((M Int)) Int)(echo "a""b") ; c\n'
    b"(define-fun m ((v Int) (k Int)) Bool ((_ divisible 2) (* k (as v Int))))(set-info :a (b))"
    b"(assert (! (let ((w 4)) (m w -1)) :named n))(check-sat-assuming (n))(get-value (1.5))(reset-assertions)(exit)",
]


def prefer_source(path):
    if Path(path).resolve().is_relative_to(Path(__file__).resolve().parents[3] / "prover"):
        return machinery.FileFinder(path, (machinery.SourceFileLoader, [".py"]))
    raise ImportError


sys.path_hooks.insert(0, prefer_source)
with atheris.instrument_imports(include=["prover"]):
    from checker.dimacs import read_clauses
    from checker.replay import Replay
    from prover.budget import Budget
    from prover.errors import InputError
    from prover.formats.conversion import commands_of
    from prover.formats.dimacs import read_dimacs
    from prover.formats.smtlib.printer import format_declarations, format_term, functions_in
    from prover.formats.smtlib.reader import QUERIES, ScriptReader
    from prover.formats.source import from_bytes
    from prover.terms.table import Terms


def try_script(text):
    terms = Terms()
    commands = list(commands_of(ScriptReader(terms, Budget()), text))
    for term in [command.terms[0] for command in commands if command.name == "assert"]:
        printed = "".join(format_declarations(functions_in([term]))) + f"(assert {format_term(term)})"
        assert list(commands_of(ScriptReader(terms, Budget()), printed))[-1].terms == (term,)
    replay = Replay()
    replay.feed(text)
    assert sum(iter(replay.problem.next_query, False)) == sum(command.name in QUERIES for command in commands)


def try_input(data):
    try:
        text = from_bytes(data, format="smtlib").text
    except InputError:
        return
    try:
        if text.lstrip().startswith(("(", ";")):
            try_script(text)
        else:
            clauses = read_dimacs(text).clauses()
            literals, bounds, _ = read_clauses(text, [])
            assert clauses == [list(literals[start:stop]) for start, stop in pairwise(bounds)]
    except InputError as error:
        assert error.line > 0 and error.column > 0 and str(error)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        files = sorted([*CASES.glob("*.smt2"), *CASES.glob("*.cnf")])
        for index, seed in enumerate([path.read_bytes() for path in files if path.stat().st_size < 1000] + OTHER_SEEDS):
            Path(folder, str(index)).write_bytes(seed)
        atheris.Setup([*sys.argv, "-max_len=1000", "-timeout=60", folder], try_input)
        atheris.Fuzz()

"""What keeps a small problem quick: few imports, stored parse tables, and a command line read without argparse."""

import argparse
import subprocess
import sys
from importlib.machinery import PathFinder
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from prover.cli.commands import solve
from prover.cli.module_finder import ModuleFinder
from prover.cli.quick_parser import QuickParser
from prover.native import is_compiled
from prover.native.parse_tables import SUFFIX, load_table, stored_table

ROOT = Path(__file__).parents[2]
PROBLEMS = {
    "a.cnf": "p cnf 1 2\n1 0\n-1 0\n",
    "a.smt2": "(declare-const x Real)(assert (< x x))(check-sat)",
    "a.txt": "x > 0\nx < 0\n",
    "a.lp": "min\n x\nst\n x >= 1\n x <= 0\nend\n",
}
PIECES = [
    *(["a.cnf"], ["-"], [""], ["--"], ["-h"], ["--json"], ["--stats"], ["--no-check"], ["--seed=3"], ["--cert"]),
    *(["--seed", each] for each in ("0", "7", "-1", "x", "--json")),
    *(["--certificate", each] for each in ("out", "-", "", "-x", "problem")),
    *(["--expect", "sat"], ["--expect", "maybe"], ["--timeout", "1.5"], ["--timeout", "nan"], ["--jobs"], ["problem"]),
]


@pytest.mark.skipif(not is_compiled(), reason="the interpreted build imports Cython's decorators")
@pytest.mark.parametrize("name", PROBLEMS)
def test_solving_imports_nothing_heavy(name, tmp_path):
    (tmp_path / name).write_text(PROBLEMS[name])
    words = ["solve", str(tmp_path / name), "--certificate", str(tmp_path / "out"), "--expect", "unsat"]
    program = f"import sys; from prover.cli.main import execute; assert execute({words}) == 0; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-S", "-c", program], cwd=ROOT, text=True)
    heavy = {"argparse", "dataclasses", "fractions", "lark", "pathlib", "tempfile", "typing"}
    assert not (heavy | {"enum", "re"} if name in ("a.cnf", "a.smt2") else heavy) & set(modules.split())


def test_the_quick_finder_agrees_with_python_or_declines():
    def described(spec):
        return spec.origin, type(spec.loader), spec.submodule_search_locations, spec.has_location, spec.cached

    for source in [*ROOT.glob("prover/**/*.py"), *ROOT.glob("checker/**/*.py")]:
        module = source.parent if source.stem == "__init__" else source.with_suffix("")
        name, folders = ".".join(module.relative_to(ROOT).parts), [str(module.parent)]
        if "." in name:
            assert described(ModuleFinder().find_spec(name, folders)) == described(PathFinder.find_spec(name, folders))
    for name, folder in [("prover.absent", "prover"), ("prover.__pycache__", "prover"), ("prover.cli", "absent")]:
        assert ModuleFinder().find_spec(name, [str(ROOT / folder)]) is None
    assert ModuleFinder().find_spec("tests.cli", [str(ROOT / "tests")]) is None


@settings(max_examples=1000)
@given(st.lists(st.sampled_from(PIECES), max_size=4))
@example([["--seed", "0"], ["a.cnf"], ["--json"]])
def test_the_quick_parser_agrees_with_argparse_or_declines(pieces):
    words = [word for piece in pieces for word in piece]
    quick, full = QuickParser(), argparse.ArgumentParser(allow_abbrev=False)
    solve.configure(quick)
    solve.configure(full)
    if arguments := quick.parse(words):
        assert vars(arguments) == vars(full.parse_args(words))


@pytest.mark.parametrize(
    "stored", [None, b"", b"damaged", stored_table(b"start: A\n%declare A\n")], ids=["none", "empty", "bad", "stale"]
)
def test_a_missing_damaged_or_stale_table_is_computed_afresh(stored, tmp_path):
    grammar = tmp_path / "g.lark"
    grammar.write_text("start: B\n%declare B\n")
    if stored is not None:
        Path(f"{grammar}{SUFFIX}").write_bytes(stored)
    actions, _, _ = load_table(str(grammar))
    assert set(actions[0]) == {"start", "B"}

"""The compiled modules are current, and behave as their sources do."""

import importlib
import shutil
import subprocess
import sys

import pytest

from prover.native import is_compiled
from prover.native.build import digest
from prover.native.staging import stage_package
from prover.native.vectors import IntVector
from tests.oracle import EXAMPLES, ROOT, refute

compiled_only = pytest.mark.skipif(not is_compiled(), reason="this build is interpreted")

CERTIFY = """
import hashlib, sys
from prover.solving.options import Options
from prover.frontend.run import Run
from prover.problems import problem_of
from prover.formats.source import load
from prover.native import is_compiled
print(is_compiled())
for path in sys.argv[1:]:
    with Run(problem_of(load(path)), Options(), check=False) as run:
        answers = [outcome.answer for outcome in run.solve()]
        print(path, answers, hashlib.sha256(run.certificate.text().encode()).hexdigest())
"""


@pytest.fixture(scope="module")
def sources_only(tmp_path_factory):
    folder = tmp_path_factory.mktemp("interpreted")
    for package in ("prover", "checker", "proofs_format"):
        shutil.copytree(ROOT / package, folder / package, ignore=shutil.ignore_patterns("*.so", "*.pyd"))
    return folder


def python(folder, *words):
    return subprocess.run([sys.executable, *map(str, words)], cwd=folder, capture_output=True, text=True, check=True)


@compiled_only
def test_no_compiled_module_is_stale():
    staged = stage_package(ROOT)
    loaded = {name: getattr(importlib.import_module(name), "__digest__", None) for name in staged if staged[name].body}
    assert loaded == {name: digest(name, staged) for name in loaded}, "install the checkout again"


def test_the_version_names_the_build(sources_only):
    assert ("(compiled)" if is_compiled() else "(interpreted") in refute("--version").stdout
    assert "(interpreted" in python(sources_only, "-m", "prover", "--version").stdout


def test_an_interpreted_run_says_so(sources_only):
    result = python(sources_only, "-m", "prover", EXAMPLES / "presents.txt")
    assert result.stdout.startswith("unsat")
    assert "running interpreted" in result.stderr


def hard_problems(folder):
    """Enough search to reach restarts and clause deletion, and numbers around the machine's word sizes."""
    import random

    generator = random.Random(1)
    pick, between = generator.choice, generator.randint
    clauses = [[pick([1, -1]) * each for each in generator.sample(range(1, 131), 3)] for _ in range(580)]
    (folder / "random.cnf").write_text("p cnf 130 580\n" + "".join(f"{a} {b} {c} 0\n" for a, b, c in clauses))
    for sort in ("Real", "Int"):
        for size in (5, 2**31, 2**63):
            for shape in ("(- x{0} x{1})", "(- (* {2} x{0}) (* {3} x{1}))"):
                numbers = [size + between(-3, 3) for _ in range(6)]
                atoms = [
                    f"({pick(['<', '<=', '>'])} {shape} {{4}})".format(
                        *generator.sample(range(5), 2), pick(numbers), pick(numbers), between(0, size)
                    )
                    for _ in range(40)
                ]
                text = "".join(f"(declare-const x{i} {sort})" for i in range(5))
                text += "".join(f"(assert (or {a} {b}))" for a, b in zip(atoms[::2], atoms[1::2], strict=True))
                (folder / f"{sort}-{size}-{len(shape)}.smt2").write_text(text + "(check-sat)")
    return sorted(folder.iterdir())


@compiled_only
def test_both_builds_write_the_same_certificates(sources_only, tmp_path):
    problems = [*sorted(EXAMPLES.rglob("*.smt2")), *sorted(EXAMPLES.rglob("*.cnf")), *hard_problems(tmp_path)]
    compiled, interpreted = (
        python(each, "-c", CERTIFY, *problems).stdout.splitlines() for each in (ROOT, sources_only)
    )
    assert (compiled[0], interpreted[0]) == ("True", "False")
    assert len(compiled) == len(problems) + 1
    assert compiled[1:] == interpreted[1:]


def test_a_vector_keeps_its_items_as_it_grows():
    vector = IntVector([1, -2])
    vector.resize(1000, 7)
    vector.resize(3, 0)
    assert list(vector.items()) == [1, -2, 7]

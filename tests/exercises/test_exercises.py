"""Exercises, their solutions, and the sheets of a class. trial.py makes the same checks on many more."""

import os
import subprocess
import sys
from collections import Counter

import pytest

from prover import grade
from prover.cli.main import execute
from prover.exercises.kinds import KINDS, make_exercise
from tests.exercises.evaluation import Evaluation
from tests.exercises.trial import examine
from tests.oracle import ROOT


@pytest.mark.parametrize("name", KINDS)
def test_solutions_are_correct_and_mutants_only_if_they_are_valid(name):
    counts = Counter()
    examine(name, 1, None, 12, counts)
    assert counts["wrong mutants"] + counts["unfinished mutants"]


def test_the_second_opinion_can_say_no():
    evaluation = Evaluation("1: x - y <= 0\n2: x - y >= 1\n3: x <= 5")
    answers = ["false by (1) + (2)", "false by 2*(1) + (2)", "false by (1), (3)", "x = 0, y = 0", "core: 1, 2, 3"]
    assert [evaluation.is_valid([answer]) for answer in answers] == [True, False, False, False, False]


@pytest.mark.parametrize("steps", [2, 7])
def test_the_number_of_steps_is_as_chosen(steps):
    assert len(make_exercise("resolution", 1, steps).answer) == steps
    assert make_exercise("difference", 1, steps + 1, "unsat").solution.count("Round ") == steps + 1


def test_a_seed_gives_the_same_in_another_process():
    command = [sys.executable, "-m", "prover", "exercise", "simplex", "--seed", "7"]
    printed = subprocess.check_output(command, cwd=ROOT, env=os.environ | {"PYTHONHASHSEED": "5"}, text=True)
    assert printed == make_exercise("simplex", 7).problem != make_exercise("simplex", 8).problem


def test_a_class_gets_different_sheets_and_a_late_student_changes_none(tmp_path):
    names, folder = tmp_path / "class.csv", tmp_path / "week"
    words = ["exercise", "farkas", "resolution", "--class", str(names), "--folder", str(folder)]
    names.write_text('Name;Number\r\n"Noether, Emmy";1\r\n../Gödel;2\r\n', "utf-8-sig")
    assert execute(words) == 0
    names.write_text(names.read_text("utf-8-sig") + "Turing;3\n", "utf-8")
    assert execute(words) == 0
    sheets = sorted(folder.glob("sheets/*/*"))
    assert {sheet.parent.name for sheet in sheets} == {"Noether-Emmy-1", "Gödel-2", "Turing-3"}
    assert len({sheet.read_text() for sheet in sheets}) == 6
    assert all(grade(sheet, folder / "solutions" / sheet.parent.name / sheet.name) for sheet in sheets)
    before = sheets[0].read_text()
    assert execute([*words, "--seed", "1"]) == 2 and sheets[0].read_text() == before


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("simplx", "choose from resolution"),
        ("simplex --steps 40", "from 1 to 6 steps (pivots)"),
        ("farkas --answer sat", "always unsat"),
        ("simplex --class 3", "go together"),
        ("simplex --class twice --folder out", "twice:2: this student would share the folder"),
        ("simplex --solution twice", "exists with other content"),
    ],
)
def test_bad_usage(words, cause, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "twice").write_text("Ada\nada\n")
    assert execute(["exercise", *words.split()]) == 2
    assert cause in capsys.readouterr().err
    assert os.listdir() == ["twice"]

"""The files that `refute playground` writes."""

import json
import subprocess
import sys
import zipfile

import pytest

from prover.cli.main import execute
from prover.playground.site import PYODIDE_VERSION
from tests.oracle import ROOT


def test_the_archives_need_no_library_and_no_compiled_module(tmp_path):
    assert execute(["playground", str(tmp_path / "site")]) == 0
    for name in ("checker.zip", "prover.zip"):
        zipfile.ZipFile(tmp_path / "site" / name).extractall(tmp_path / "unpacked")
    program = """from prover.playground.service import respond
print(respond("grade", '{"problem": "a: x > 0, b: x < 0", "answer": "a + b", "hint": false}'))"""
    printed = subprocess.check_output([sys.executable, "-S", "-E", "-c", program], cwd=tmp_path / "unpacked")
    assert json.loads(printed)["correct"]
    folders = {name.split("/")[0] for name in zipfile.ZipFile(tmp_path / "site" / "checker.zip").namelist()}
    assert folders == {"checker", "proofs_format"}


def test_a_playground_is_replaced_and_nothing_else_is(tmp_path, capsys):
    site, examples = tmp_path / "site", tmp_path / "week"
    for folder, name in ((site, "index.html"), (examples, "own.txt")):
        folder.mkdir()
        (folder / name).write_text("p")
    assert execute(["playground", str(site)]) == 2 and "would be overwritten" in capsys.readouterr().err
    assert [path.read_text() for path in site.iterdir()] == ["p"]
    (site / "index.html").rename(site / "course.html")
    assert execute(["playground", str(site)]) == execute(["playground", str(site), "--examples", str(examples)]) == 0
    assert json.loads((site / "playground.json").read_text())["examples"] == [["own.txt", "p"]]
    assert (site / "course.html").read_text() == "p"


@pytest.mark.parametrize(("option", "cause"), [("--pyodide", "no copy of Pyodide"), ("--examples", "no example")])
def test_an_empty_folder_is_refused(option, cause, tmp_path, capsys):
    assert execute(["playground", str(tmp_path / "site"), option, str(tmp_path)]) == 2
    assert cause in capsys.readouterr().err and not (tmp_path / "site").exists()


@pytest.mark.parametrize("file", [".ci/run", "docs/teaching.md"])
def test_the_pinned_pyodide_is_the_one_that_is_tested(file):
    assert f"pyodide@{PYODIDE_VERSION}" in (ROOT / file).read_text()

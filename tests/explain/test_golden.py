"""The worked examples, word for word. With REFUTE_UPDATE_GOLDEN=1 in the environment, the files are rewritten."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from prover.cli.main import execute
from tests.explain.worked import LESSONS, PROOFS, arguments_of

GOLDEN = Path(__file__).parent / "golden"
EARLIER_FIGURE = re.compile(r"\\begin\{tikzpicture\}.*?\\end\{tikzpicture\}(?=.*tikzpicture)", re.DOTALL)
ODD_NAMES = ["a\\end{document}", "50%", "$x$", "a_b^c&d#e~{", "[1]*", "größe", "α1", "数", '<">`', "_", "a  b"]


def compare(name, text):
    path = GOLDEN / f"{name}.txt"
    if os.environ.get("REFUTE_UPDATE_GOLDEN"):
        path.write_text(text, "utf-8")
    assert text == path.read_text("utf-8")


@pytest.mark.parametrize("name", LESSONS)
def test_a_trace(name, tmp_path, capsys):
    """The solver's proof is left out, since it may change with the solver."""
    assert execute(arguments_of(LESSONS[name], tmp_path)) == 0
    compare(name, capsys.readouterr().out.partition("\nThe proof\n")[0].partition("\nThe run\n\n")[2])


@pytest.mark.parametrize("name", PROOFS)
def test_a_proof(name, tmp_path, capsys):
    assert execute(arguments_of(f"explain {name}", tmp_path)) == 0
    compare(f"proof-of-{name}", capsys.readouterr().out)


def test_every_golden_file_is_used():
    assert {path.stem for path in GOLDEN.iterdir()} == {*LESSONS, *(f"proof-of-{name}" for name in PROOFS)}


def typeset(folder, commands):
    """Compile the LaTeX of all the commands as one handout, and return its log."""
    needed = ["pdflatex", "kpsewhich"]
    if not all(map(shutil.which, needed)) or subprocess.run(["kpsewhich", "tikz.sty"], capture_output=True).returncode:
        pytest.skip("there is no pdflatex with TikZ")
    for number, command in enumerate(commands):
        assert execute([*command, "--latex", str(part := folder / f"part{number}.tex")]) == 0
        if not os.environ.get("REFUTE_ALL_FIGURES"):  # TikZ is slow, so only the last of each is kept
            part.write_text(EARLIER_FIGURE.sub("", part.read_text("ascii")))
    packages = re.search(r"\\usepackage\{.*?\}", (folder / "part0.tex").read_text("ascii"))[0]
    parts = "".join(f"\\input{{part{number}}}\n" for number in range(len(commands)))
    (folder / "all.tex").write_text(
        f"\\documentclass{{article}}{packages}\\begin{{document}}\n{parts}\\end{{document}}"
    )
    options = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
    result = subprocess.run(["pdflatex", *options, "all"], cwd=folder, capture_output=True, text=True, errors="replace")
    assert result.returncode == 0, result.stdout[-2000:]
    return (folder / "all.log").read_text(errors="replace")


def test_the_latex_of_every_example_compiles(tmp_path):
    commands = [*LESSONS.values(), *(f"explain {name}" for name in PROOFS)]
    log = typeset(tmp_path, [arguments_of(command, tmp_path) for command in commands])
    assert "Missing character" not in log
    assert "Overfull \\hbox" not in log


def test_names_stay_text_in_latex(tmp_path):
    quoted = [f"|{name}|" for name in ODD_NAMES if "\\" not in name]
    script = "".join(f"(declare-const {each} Real)(assert (! (< {each} 0) :named |is {each[1:]}))" for each in quoted)
    (tmp_path / "odd.smt2").write_text(script + f"(assert (> (+ {' '.join(quoted)}) 0))(check-sat)", "utf-8")
    (tmp_path / "odd.lp").write_text("Minimize\n o: x\nSubject To\n r%$: x + y$% <= -1\nEnd\n")
    name = ODD_NAMES[0]
    (tmp_path / "odd.mps").write_text(f"NAME\nROWS\n L r\nCOLUMNS\n {name} r 1\n y r 1\nRHS\n rhs r -1\nENDATA\n")
    typeset(tmp_path, [["explain", str(tmp_path / f"odd.{kind}"), "--trace"] for kind in ("smt2", "lp", "mps")])
    if shutil.which("pdftotext"):
        text = subprocess.run(["pdftotext", "all.pdf", "-"], cwd=tmp_path, capture_output=True, text=True).stdout
        for shown in ("a\\end{document}", "50%", "$x$", "y$%", "U+6570", "there is no model"):
            assert shown in text

"""The commands and problems in the README and the docs give what the pages show, and the links lead somewhere."""

import os
import re
import subprocess
import sys

import pytest

from tests.manual import PAGES, blocks
from tests.oracle import EXAMPLES, ROOT, solve_script

# The gate's page shows a red run with its time, which tests/gate compares.
SESSIONS = [page for page in PAGES if blocks(page, "console") and page != "docs/gate.md"]
PROBLEMS = [
    (text, answer) for page in PAGES for answer in ("sat", "unsat") for text in blocks(page, f"problem {answer}")
]
COMMANDS = """
python() { "$PYTHON" "$@"; }
refute() { python -m prover "$@"; }
refute-check() { python -m checker "$@"; }
"""


def shell(command, folder):
    if not (folder / "examples").exists():
        (folder / "examples").symlink_to(EXAMPLES)
    environment = {**os.environ, "PYTHON": sys.executable, "PYTHONPATH": str(ROOT)}
    words = ["bash", "-c", COMMANDS + command]
    return subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize("page", SESSIONS)
def test_commands_print_what_is_shown(page, tmp_path):
    for session in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]:
        command, _, shown = session.partition("\n")
        output = shell(command, tmp_path)
        assert re.fullmatch(".*".join(map(re.escape, shown.split("...\n"))), output, re.DOTALL), (command, output)


@pytest.mark.parametrize(("text", "answer"), PROBLEMS, ids=range(len(PROBLEMS)))
def test_problems_have_the_answer_shown(text, answer):
    assert solve_script(text) == [answer]


def test_the_first_screen(tmp_path):
    """The installation itself is the first thing that .ci/run does."""
    assert shell(blocks("README.md", "sh")[0].split(".venv/bin/")[-1], tmp_path).startswith("unsat\n")
    exec(*blocks("README.md", "python"), {})


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)[)#]", (ROOT / page).read_text())
    assert [target for target in targets if not ((ROOT / page).parent / target).exists()] == []


def test_the_readme_lists_every_page():
    assert [page for page in PAGES[1:] if f"({page})" not in (ROOT / "README.md").read_text()] == []


LISTED = dict(re.findall(r"^\| `(.+?)` \| (\w+) \|", (EXAMPLES / "README.md").read_text(), re.MULTILINE))


def test_every_example_is_listed():
    assert set(LISTED) == {path.name for path in EXAMPLES.iterdir() if path.suffix in (".txt", ".cnf", ".smt2")}


@pytest.mark.parametrize("name", LISTED)
def test_examples_have_the_answer_listed(name):
    assert solve_script((EXAMPLES / name).read_text()) == [LISTED[name]]


def test_the_walk_through_shows_the_real_certificate(tmp_path):
    (tmp_path / "a.smt2").write_text(*blocks("docs/walk-through.md", "smt2"))
    assert shell("refute a.smt2 --certificate a.cert", tmp_path) == "unsat\n"
    assert [(tmp_path / "a.cert").read_text()] == blocks("docs/walk-through.md", "certificate")

"""Problems as people type and paste them: each is read as meant, warned of, or refused."""

import contextlib
import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prover.errors import InputError
from tests.formats.translated import answer, formula, translated

TABLE = Path(__file__).with_name("as_typed.tsv")
ROWS = [line.split("\t") for line in TABLE.read_text("utf-8").splitlines() if "\t" in line]
EXAMPLES = sorted((Path(__file__).parents[3] / "examples").glob("*.txt"))


def outcome(text):
    """The assertions with their labels, and each warning up to its advice; or the place and start of the error."""
    try:
        translation = translated(text)
    except InputError as error:
        return [f"error {error.line}:{error.column}: {error.cause[:60].rstrip()}"]
    bodies = re.findall(r"\(assert \(! (.*) :named ", translation.script)
    labels = ["" if each.label.startswith("line") else f"{each.label}: " for each in translation.constraints]
    reading = "; ".join(label + re.sub(r"\.0\b", "", body) for label, body in zip(labels, bodies, strict=True))
    return [reading, *(": ".join(warning.split(": ")[:2]) for warning in translation.warnings)]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row[0])
def test_the_table(row):
    text = row[0].replace("⏎", "\n")
    assert outcome(text) == row[1:]
    assert outcome(text + "\n# ü") == row[1:]  # a text in ASCII has a quicker scanner of its own


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(1) x1 − x2 ≤ 0\n(2) x1 − x3 ≤ 0\n(3) −x1 + x2 + 2x3 ≤ 0\n(4) −x3 ≤ −1\n", "unsat"),
        ("* x + y <= 3\n* x >= 4\n* y >= 0\n", "unsat"),
        ("p ^ q\n~p\n", "unsat"),
        ("p v q\n~p\n~q\n", "unsat"),
        ("x_1 + 2x_2 \\leq 4 \\land x_1 \\geq 5\n", "sat"),
        ("c1 = (¬a ∨ b)\nc2 = (¬b ∨ d)\nc3 = (a)\nc4 = (¬d)\n", "unsat"),
        ("nat n\nn < 0\n", "unsat"),
        ("x ∈ ℤ\n0 < x < 1", "unsat"),
        ("x ∈ ℝ\n0 < x < 1", "sat"),
        ("x ≡ 1 (mod 2)\nprove x = 1", "sat"),
        ("x ≡ -1 (mod 4) ⊢ x ≡ 1 (mod 2)", "unsat"),
    ],
)
def test_answers(text, expected):
    translation = translated(text)
    assert (answer(translation), translation.warnings) == (expected, [])


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_the_examples_draw_no_warning(path):
    assert translated(path.read_text("utf-8")).warnings == []


def test_latex_keeps_its_lines_and_is_quoted_in_plain_text():
    translation = translated("\\begin{align}\n x_{12} &\\leq \\frac{1}{2} \\tag{7} \\\\\n y &> 0\n\\end{align}")
    assert [(each.label, each.text, each.line) for each in translation.constraints] == [
        ("(7)", "x_12 ≤ (1/2)", 2),
        ("line3", "y > 0", 3),
    ]


def test_an_error_shows_the_latex_as_it_was_written():
    with pytest.raises(InputError) as caught:
        translated("p\n\\alpha \\leq \\beta \\cdot y z")
    assert (caught.value.excerpt, caught.value.column) == ("\\alpha \\leq \\beta \\cdot y z", 27)


def test_many_warnings_are_counted():
    warnings = translated("p = q and r\n" * 25).warnings
    assert (len(warnings), warnings[-1]) == (11, "15 more warnings are left out")


WORDS = r"""x p v c1 1 (1) 1. ( ) { } [ ] , . ; ⏎ ⏎ - + ^ ≡ = < mod ? :
    ∈ Z nat ⊢ prove not and * $ & \\ \frac{ _{ \le \{ \}"""


@settings(max_examples=400, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(WORDS.split()), max_size=8), st.sampled_from(["", " "]))
def test_any_pasted_text_gives_a_script_or_an_input_error(words, gap):
    with contextlib.suppress(InputError):
        assert formula(translated(gap.join(words).replace("⏎", "\n"), "text")).num_args() > 0

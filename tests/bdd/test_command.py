"""`refute bdd` on numeric terms, with restrictions, and in its other forms."""

import re
from itertools import product

import pytest

from prover.cli.main import execute

TERM = "(a ? 3 : 0) + 2 * (b ? (c ? -1 : 1/4) : 1) - ((a ? 1 : 0) + (c ? 1 : 0) >= 2 ? 5 : 0)"


def value(a, b, c):
    return (3 if a else 0) + 2 * ((-1 if c else 1 / 4) if b else 1) - (5 if a and c else 0)


@pytest.fixture
def bdd(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(text, *words):
        (tmp_path / "problem").write_text(text)
        return execute(["bdd", "problem", *words]), *capsys.readouterr()

    return run


@pytest.mark.parametrize("text", [TERM, f"bool c, b, a\n{TERM}  # the price", f"price = {TERM}", f"{TERM} = price"])
def test_each_path_leads_to_the_terms_value(text, bdd):
    for a, b, c in product((0, 1), repeat=3):
        root = re.search(r"root: (.*)", bdd(text, "--restrict", f"a={a},b={b}", "--restrict", f"c={c}")[1])[1]
        assert eval(root) == value(a, b, c)


def test_a_numeric_term_in_smtlib_and_in_a_given_order(bdd):
    script = "(declare-const p Bool)(declare-const n Int)(declare-const q Bool)(assert (= n (ite p (ite q 2 5) 5)))"
    nodes = "#1 = if q then #2 else 5\n#2 = if p then 2 else 5\n"
    assert bdd(script, "--order", "q")[1] == f"nodes: 4 (2 inner)\nvalues: 2, 5\norder: q, p\nroot: #1\n{nodes}"
    assert '[shape=box, label="5"]' in bdd(script, "--dot", "-")[1]


def test_a_restriction_counts_over_the_other_variables(bdd):
    out = bdd("(x1 & x2) | (!x1 & x3)", "--restrict", "not x2")[1]
    assert "models: 1\n" in out and out.endswith("#1 = if x1 then false else #2\n#2 = if x3 then true else false\n")
    out = bdd("p cnf 3 1\n1 -2 0\n", "--restrict", "2=1", "--trace", "--order", "2")[1]
    assert "models: 2\n" in out and "in the order x2, x1." in out


def test_the_diagram_is_drawn(bdd, tmp_path):
    code, out, _ = bdd(TERM, "--html", "page.html", "--latex", "-")
    assert code == 0 and out.count(r"\begin{tikzpicture}") == 1 and "{$7/2$}" in out
    assert (tmp_path / "page.html").read_text().count('class="node lemma"') == len(
        {value(*each) for each in product((0, 1), repeat=3)}
    )


@pytest.mark.parametrize(
    ("text", "words", "cause"),
    [
        ("a or b", ["--restrict", "c=0"], "cannot restrict by 'c=0'"),
        ("a or b", ["--restrict", "a=2"], "cannot restrict by 'a=2'"),
        ("a or b", ["--restrict", "a=0,a=1"], "both values"),
        ("a or b", ["--html", "problem"], "would overwrite"),
        ("a or b", ["--dot", "-", "--latex", "-"], "only one of"),
        ("(a ? x : 1) + 2", [], "problem:1:"),
        ("(declare-const a Bool)(declare-const n Int)(assert (= n (div 4 (ite a 2 0))))", [], "divides by zero"),
        ("n = (a ? n : 1)", [], "'n' is no Boolean"),
    ],
)
def test_bad_input(text, words, cause, bdd):
    code, out, err = bdd(text, *words)
    assert (code, out) == (2, "")
    assert cause in err

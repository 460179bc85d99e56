"""Records survive being written and read, and the library agrees with the checker and the prover on the syntax."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from checker.cli import main as refute_check
from proofs_format import records
from proofs_format.names import escape
from proofs_format.reader import RULES, Malformed, read, unescape
from proofs_format.writer import write
from tests.manual import blocks
from tests.oracle import ROOT

STORED = sorted((ROOT / "tests" / "checker" / "stored").rglob("*.cert"))


def several(items, least=0):
    return st.lists(items, min_size=least, max_size=4).map(tuple)


number = st.integers(min_value=1)
literals = several(st.integers().filter(bool))
token = st.text(max_size=5).map(escape)
record = st.one_of(
    st.builds(records.Header, number),
    st.builds(records.Query, number),
    st.builds(records.Constant, number, token, token),
    st.builds(records.Variable, number, number),
    st.builds(records.Numeral, number, st.fractions()),
    st.builds(records.Function, number, token, token, several(token, 1)),
    st.builds(records.Application, number, number, several(number)),
    st.builds(records.Operation, number, st.sampled_from(["true", "=", "-", "ite"]), several(number)),
    st.builds(records.Step, st.sampled_from(sorted(RULES)), number, literals, several(number)),
    st.builds(records.Step, st.just("farkas"), number, literals, several(st.integers())),
    st.builds(records.Delete, several(number)),
    st.builds(records.Value, token, token, several(token)),
    st.builds(records.Onward, token, token, several(token)),
    st.builds(records.Optimum, st.sampled_from(["optimal", "unbounded"]), several(st.tuples(st.fractions(), number))),
    st.builds(records.Unsat, number),
    st.builds(records.Model),
    st.builds(records.Unknown),
)


@given(st.lists(record, max_size=8))
def test_records_are_read_as_written(certificate):
    assert list(read(write(certificate))) == certificate


@given(st.lists(record, max_size=4), st.sampled_from([b"\t", b"  ", b" \r "]))
def test_layout_and_comments_do_not_matter(certificate, space):
    lines = [each for line in write(certificate) for each in (space + line.replace(b" ", space), b"", b" ;\xff 1")]
    assert list(read([b"\xef\xbb\xbf; a mark and a comment", *lines])) == certificate


@given(st.text())
def test_names_are_unescaped(name):
    assert unescape(escape(name)) == name


def test_numbers_may_be_longer_than_python_converts():
    large = 10**5000 + 1
    certificate = [records.Numeral(1, Fraction(-large, large + 1)), records.Step("farkas", 1, (1,), (-large,))]
    assert list(read(write(certificate))) == certificate


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_a_rewritten_certificate_verifies(path, tmp_path):
    (problem,) = [other for other in path.parent.glob(f"{path.stem}.*") if other != path]
    (tmp_path / "copy").write_bytes(b"".join(write(read(path.read_bytes().splitlines()))))
    assert refute_check([str(problem), str(tmp_path / "copy"), "--expect", "any"]) == 0


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("resolve 01 : 1", "'01' is not a positive number"),
        ("resolve 3 1 0 : 1", "'0' is not a literal"),
        ("resolve 3 : -1", "'-1' is not a positive number"),
        ("resolve 3 1: 2", "'1:' is not a literal"),
        ("farkas 3 1 : +2", "'\\+2' is not an integer"),
        ("term 1 and 2 1_0", "'1_0' is not a positive number"),
        ("term 1 num 1/0", "term 1 is malformed"),
        ("term 1 const x", "term 1 is malformed"),
        ("function 1 f Int", "no record begins with 'function' and has 4 tokens"),
        ("model 1", "no record"),
        ("trust 1 2", "no record"),
        ("value é 1", "ascii"),
    ],
)
def test_a_malformed_line_is_named(line, cause):
    with pytest.raises(Malformed, match=f"line 2: .*{cause}"):
        list(read([b"query 1", line.encode()]))


@pytest.mark.parametrize("name", ["unit price", "", "é", "x\nmodel"])
def test_a_name_must_be_escaped(name):
    with pytest.raises(ValueError, match="escape names first"):
        list(write([records.Constant(1, name, "Int")]))


def test_the_manual(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for block in blocks("docs/proofs-format.md", "python"):
        exec(block, {})
    assert refute_check(["opposite.cnf", "opposite.cert"]) == 0

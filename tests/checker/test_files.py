"""Files as saved, and the limits on their size."""

import bz2
import gzip
import io
import lzma

import pytest

from checker import files
from checker.errors import Unreadable
from proofs_format import limits
from tests.checker.writing import START, judge, outcome

SCRIPT = "; café\n(declare-const |é\n| Bool)\n(assert |é\n|)\n(check-sat)"
MODEL = START + "value %C3%A9%0A true\nmodel"
SAVERS = {
    "plain": str.encode,
    "marked": lambda text: text.encode("utf-8-sig"),
    "little-endian": lambda text: ("\ufeff" + text).encode("utf-16-le"),
    "big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "latin-1": lambda text: text.encode("latin-1"),
    "marked latin-1": lambda text: b"\xef\xbb\xbf" + text.encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode(), preset=0),
}


def stored(problem, certificate):
    try:
        return outcome(files.problem_bytes(io.BytesIO(problem)), certificate)
    except Unreadable as error:
        return str(error)


@pytest.mark.parametrize("name", SAVERS)
def test_each_way_of_saving_gives_the_same_result(name):
    save = SAVERS[name]
    assert stored(save(SCRIPT), save(MODEL)) == "sat"
    assert stored(save("c café\np cnf 1 2\n1 0\n-1 0"), save(" 3 0 1 2 0\n")) == "unsat"


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf16_without_a_mark(encoding):
    assert stored(SCRIPT.encode(encoding), MODEL) == "sat"
    assert stored(SCRIPT.encode(encoding)[:-1], MODEL).startswith("1:1: the file is not valid UTF-16")


@pytest.mark.parametrize("name", ["gzip", "bzip2", "xz"])
def test_a_damaged_archive(name):
    assert stored(SAVERS[name](SCRIPT)[:-9], MODEL).startswith("1:1: the file is damaged")
    assert "the file is damaged" in stored(SCRIPT.encode(), SAVERS[name](MODEL)[:-9])


def test_a_lone_cr_ends_a_line_only_where_there_is_no_lf():
    assert stored(SCRIPT.replace("\n", "\r").encode(), MODEL) == "sat"
    assert stored(b"\n; x\r(assert false)\r\n(check-sat)", MODEL) == "2:4: line ends are mixed: a lone CR"
    assert stored(b"c x\r0\n", MODEL) == "1:4: line ends are mixed: a lone CR"


def test_only_the_first_two_bytes_tell_utf16():
    assert stored(b"; \0\n(check-sat)", START + "model") == "1:3: this is not text: it holds a NUL"


def test_damage_is_not_taken_for_lrat():
    assert stored(b"1 0", b"BZ").startswith("line 0 (start): the file is damaged")


@pytest.mark.parametrize("block", [1, 2, 3, 7])
def test_lines_do_not_depend_on_where_blocks_end(monkeypatch, block):
    monkeypatch.setattr(files, "BLOCK", block)
    assert list(files.certificate_lines(io.BytesIO(b"one\n\na\nb\nlong line\nlast"))) == [
        b"one",
        b"",
        b"a",
        b"b",
        b"long line",
        b"last",
    ]


def test_the_tail_of_a_long_comment_is_no_record(monkeypatch):
    monkeypatch.setattr(files, "BLOCK", 8)
    monkeypatch.setattr(limits, "LINE_BYTES", 40)
    assert "ends before" in outcome("(check-sat)", START + ";" + " " * 34 + "model")
    assert "past the limit of 40 bytes" in outcome("(check-sat)", START + ";" + " " * 35 + "model")
    assert "past the limit of 40 bytes" in outcome("(check-sat)", START + "model\n;" + " " * 40)


TOWER = "(define-fun m ((v Bool)) Bool (and v v))(assert (m true))(assert (m true))(assert (m (m true)))"


@pytest.mark.parametrize(
    ("limit", "size", "commands"),
    [
        ("PROBLEM_BYTES", 11, ""),
        ("NESTING", 3, "(assert (not (not true)))"),
        ("TERMS", 3, "(assert (not (not true)))"),
        ("EXPANSION", 4, TOWER),
        ("NUMERAL_DIGITS", 700, f"(assert (< 0 {'9' * 700}))"),
        ("NUMBER_BITS", 9, "(assert (< 0 (* 16 16)))"),
        ("NUMBER_BITS", 9, "(assert (< 0 (+ 255 1)))"),
        ("NUMBER_BITS", 9, "(assert (> 0 (- -255 1)))"),
        ("NUMBER_BITS", 9, "(assert (< 0 (/ (/ 1 16) 16)))"),
        ("SORT_LENGTH", 6, "(declare-sort Four 0)"),
        ("SORT_NESTING", 2, "(define-sort I (X) X)(declare-const s (I (I Int)))"),
    ],
    ids=range(11),
)
def test_each_limit_is_exact(monkeypatch, limit, size, commands):
    problem = f"{commands}(check-sat)".encode()
    monkeypatch.setattr(limits, limit, size)
    assert stored(problem, START + "model") == "sat"
    monkeypatch.setattr(limits, limit, size - 1)
    assert f"past the limit of {size - 1} " in stored(problem, START + "model")


def test_repeated_squaring_is_refused():
    script = "(assert " + "(let ((c 3)) " + "(let ((c (* c c))) " * 60 + "(< 0 c)" + ")" * 62
    assert "past the limit of 340000 bits" in outcome(script, "")
    terms = "term 1 num 3\n" + "".join(f"term {n + 1} * {n} {n}\n" for n in range(1, 60))
    assert "past the limit of 340000 bits" in outcome("(check-sat)", START + terms)


def test_growing_coefficients_and_values_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "NUMBER_BITS", 9)
    assert "past the limit" in outcome("(assert (< 0 (+ 0 (/ 1 31) (/ 1 29) (/ -1 29))))", "")
    script = "(declare-const x Real)(assert (< (* 99 (* 99 (* 99 x))) 0))(check-sat)"
    assert "past the limit" in outcome(script, START + "value x 1\nmodel")
    terms = "term 1 const x Real\nterm 2 num 99\nterm 3 * 2 1\nterm 4 * 2 3\nterm 5 * 2 4\nterm 6 < 5 1\n"
    assert "past the limit" in outcome(script, START + terms + "farkas 1 6 : 1")


@pytest.mark.parametrize(
    "step",
    [
        "term 99 + {1/29} {1/31} {-1/31}",
        "term 99 - {0} {1/29} {1/31} {-1/31}",
        "farkas 1 {(< (/ x 29) (/ y 31))} -{(< (/ x 29) (/ y 31))} : 1 1",
        "farkas 1 {(< (/ x 29) (/ x 31))} -{(< (/ x 29) (/ x 31))} : 1 1",
        "farkas 1 {(< (+ x 1/29) 1/31)} -{(< (+ x 1/29) 1/31)} : 1 1",
        "farkas 1 -{(< x 1/31)} {(< x 1/29)} : 1 1",
        "cycle 1 -{(< x 1/31)} {(< x 1/29)}",
    ],
)
def test_denominators_cannot_pile_up_in_a_sum(monkeypatch, step):
    assert judge(step) == "accepted"
    monkeypatch.setattr(limits, "NUMBER_BITS", 9)
    assert "past the limit of 9 bits" in judge(step)


def test_towers_of_sorts_are_refused():
    tower = "".join(f"(define-sort S{n + 1} (X) (S{n} (S{n} X)))" for n in range(60))
    assert "past the limit of 10000 characters" in outcome("(declare-sort S0 1)" + tower, "")
    assert "past the limit of 10000 characters" in outcome("(declare-sort S 1000000000000)", "")

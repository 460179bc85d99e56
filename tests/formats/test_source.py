import bz2
import gzip
import io
import lzma
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

from proofs_format import limits
from prover.errors import InputError
from prover.formats.source import from_bytes, load

SAMPLES = {
    "dimacs": "c café\np cnf 1 1\n1 0\n",
    "smtlib": "; café\n(set-logic QF_UF)\n(check-sat)\n",
    "text": "c + d <= 3 # café\n(p or q)\n",
    "lp": "\\ café\nmax\n x\nst\n x <= 1\nend\n",
    "mps": "* café\nNAME\nROWS\n N c\nENDATA\n",
}
SAVED = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "latin-1": lambda text: text.encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16-le")),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode(), preset=0),
}


@pytest.mark.parametrize("form", SAVED)
def test_files_as_saved(tmp_path, form):
    for language, text in SAMPLES.items():
        for name in ("no extension", "WRONG.TXT"):
            (tmp_path / name).write_bytes(raw := SAVED[form](text))
            source = load(str(tmp_path / name))
            assert (source.raw, source.text, source.language) == (raw, text, language)


@pytest.mark.parametrize(
    ("text", "name", "language"),
    [
        ("p cnf 1 1\n1 0", "a.smt2", "dimacs"),
        ("( assert true)", "a.cnf", "smtlib"),
        ("", "A.CNF.GZ", "dimacs"),
        ("(nonsense)", "a.smt2", "smtlib"),
        ("1 -2 0\n", "", "dimacs"),
        ("; nothing", "", "smtlib"),
        ("max + 1 <= 3", "", "text"),
        ("NAME = 3", "", "text"),
        ("p or q", "a.lp/b", "text"),
        ("(push or pull) -> open", "", "text"),
        ("(exit) and not (reset)", "", "text"),
        ("(push 1)(pop)", "", "smtlib"),
        ("minimize x\nsubject to\nx <= -1", "", "text"),
        ("minimize x\nsubject to\nx <= -1", "a.lp", "lp"),
        ("minimize x\nsubject to\nx <= -1\nBounds\nx free", "", "lp"),
        ("Minimize\n x\nEnd", "", "lp"),
        ("\\neg p", "", "text"),
        ("* x <= 3", "", "text"),
        ("2 x1 >= 1;", "", "text"),
        ("2 x1 + 3 x2 >= 1;", "", "text"),
        ("2 x -3 y >= 1;", "", "text"),
        ("h - 1 > 0", "", "text"),
    ],
)
def test_the_content_tells_the_language_and_the_name_helps(text, name, language):
    assert from_bytes(text.encode(), name).language == language
    assert from_bytes(text.encode(), name, "mps").language == "mps"


@pytest.mark.parametrize(
    ("text", "name", "language"),
    [
        ("+1 x1 +1 x2 >= 3 ;", "", "opb"),
        ("* a comment\nmin: 2 x1 -1 x2;\n1 x1 2 ~x2 >=1;", "a.txt", "opb"),
        ("* #variable= 1 #constraint= 0", "", "opb"),
        ("+2 a -1 b = +1;", "", "opb"),
        ("2 x1 >= 1;", "a.opb", "opb"),
        ("c soft only\n3 1 0\n5 -1 0", "a.wcnf.xz", "wcnf"),
        ("p wcnf 1 1 9\n9 1 0", "a.cnf", "wcnf"),
        ("h 1 -2 0", "", "wcnf"),
        ("c both\n3 1 0\nh -1 0", "a.cnf", "wcnf"),
    ],
)
def test_opb_and_weighted_cnf_are_not_taken_for_what_they_resemble(text, name, language):
    assert from_bytes(text.encode(), name).language == language


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(b"p cnf 0 0"))))
    source = load("-")
    assert (source.path, source.language) == ("<stdin>", "dimacs")


@pytest.mark.parametrize(
    ("raw", "cause"),
    [
        (gzip.compress(b"x < 1")[:-5], "gzip archive is damaged"),
        (gzip.compress(b"x < 1")[:10] + b"\xff" * 9, "gzip archive is damaged"),
        (bz2.compress(b"x < 1")[:-5], "bzip2 archive is damaged"),
        (b"\xfd7zXZ\x00" + b"junk" * 9, "xz archive is damaged"),
        (b"PK\x03\x04", "zip archive"),
        (b"\x7fELF\x02\x00", "binary data"),
        (b"\xff\xfex", "UTF-16"),
    ],
    ids=range(7),
)
def test_damaged_files(raw, cause):
    with pytest.raises(InputError, match=f"^file.*{cause}"):
        from_bytes(raw, "file")


def test_unreadable_paths(tmp_path):
    with pytest.raises(InputError, match="absent: no such file"):
        load(str(tmp_path / "absent"))
    with pytest.raises(InputError, match="is a directory"):
        load(str(tmp_path))


def test_the_size_limit_holds_after_decompression(monkeypatch):
    monkeypatch.setattr(limits, "PROBLEM_BYTES", 1000)
    assert len(from_bytes(gzip.compress(b" " * 1000)).text) == 1000
    with pytest.raises(InputError, match="larger than the limit of 1000"):
        from_bytes(gzip.compress(b" " * 1001))


def test_loading_imports_nothing_heavy():
    program = "import sys; from prover.formats.source import from_bytes; from_bytes(b'(exit)'); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-S", "-c", program], cwd=Path(__file__).parents[2], text=True)
    assert not {"re", "typing", "lark", "gzip"} & set(modules.split())


def test_errors_show_their_place():
    assert str(InputError("bad")) == "bad"
    assert str(InputError("bad", 3)) == "3: bad"
    error = pickle.loads(pickle.dumps(InputError("bad", 2, 3, "f", "a\tb\x1b")))
    assert str(error) == "f:2:3: bad\n  a b \n    ^"
    _, excerpt, caret = str(InputError("bad", 1, 5001, "f", "a" * 5000 + "B" + "a" * 5000)).split("\n")
    assert len(excerpt) < 120
    assert excerpt[caret.index("^")] == "B"


def test_a_lone_cr_among_line_feeds_is_refused():
    with pytest.raises(InputError, match="line ends are mixed"):
        from_bytes(b"(check-sat)\n; x\r(assert false)\n")
    assert from_bytes(b"; x\r(check-sat)\r").text == "; x\n(check-sat)\n"

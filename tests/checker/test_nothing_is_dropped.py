"""Files of which a careless reader sees only a part. Checker and prover both read all, or both refuse."""

import bz2
import gzip
import io
import lzma
import random

import pytest

from checker import files
from checker.errors import Unreadable
from prover.errors import InputError
from prover.formats import source
from tests.checker.writing import START, outcome
from tests.oracle import solve_script

compressors = pytest.mark.parametrize(
    "compress", [gzip.compress, bz2.compress, lambda data: lzma.compress(data, preset=0)]
)


@compressors
@pytest.mark.parametrize("block", [3, 64, 1 << 16])
@pytest.mark.parametrize("padding", [0, 4, 200])
def test_every_stream_of_an_archive_is_read(monkeypatch, compress, block, padding):
    monkeypatch.setattr(files, "BLOCK", block)
    monkeypatch.setattr(source, "SLICE_BYTES", block)
    monkeypatch.setattr(source, "CHUNK_BYTES", block)
    parts = [b"1 0\n" * 99, b"", b"c " + random.Random(0).randbytes(300).hex().encode() + b"\n", b"-1 0\n"]
    archive = b"".join(compress(part) + bytes(padding) for part in parts)
    assert files.problem_bytes(io.BytesIO(archive)) == b"".join(parts)
    assert source.from_bytes(archive).text.encode() == b"".join(parts)


@compressors
def test_damage_after_the_first_stream_is_refused(compress):
    second = compress(b"-1 0\n")
    for tail in (b"-1 0\n", second[:-1], second[:1], b"?" + second[1:], second[:12] + b"??" + second[14:]):
        archive = compress(b"1 0\n") + tail
        with pytest.raises(Unreadable, match="damaged"):
            files.problem_bytes(io.BytesIO(archive))
        with pytest.raises(InputError, match="damaged"):
            source.from_bytes(archive)


@pytest.mark.parametrize("rest", ["%\n0\n-1 0\n", "% a remark\n-1 0\n", "% -1 0", "%\n0\n0\n"])
def test_clauses_after_the_trailer_are_refused(rest):
    assert (
        outcome("1 0\n" + rest, START + "value 1 true\nmodel") == "2:1: % ends the clauses, so only a 0 may follow it"
    )


@pytest.mark.parametrize(
    "script", ["(set-info :source |a\\|) (assert false) ; |)", "(set-info :source (#| a | )) (assert false) ; |# x))"]
)
def test_bars_that_solvers_pair_differently_are_refused(script):
    assert "are not SMT-LIB" in outcome(script + "\n(check-sat)", START + "unknown")
    with pytest.raises(InputError, match="are not SMT-LIB"):
        solve_script(script + "\n(check-sat)")


def test_a_backslash_or_hash_elsewhere_is_harmless():
    script = '(set-info :source "#|\\|")(declare-const |#\\a#| Bool) ; #| \\|\n(assert |#\\a#|)(check-sat)'
    assert outcome(script, START + "value #\\a# true\nmodel") == "sat"
    solve_script(script)

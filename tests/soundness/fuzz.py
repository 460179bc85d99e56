"""Coverage-guided fuzzing of the checker's readers: `python -m tests.soundness.fuzz [libFuzzer options]`.

An input is a problem, a zero byte, and a certificate or LRAT proof. The checker must end with a verdict or with one of
its two errors, and must not refute a DIMACS problem that z3 satisfies.
"""

import io
import sys
import tempfile
from itertools import pairwise
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["checker", "proofs_format"]):
    from checker.audit import check
    from checker.dimacs import read_clauses
    from checker.files import decode
    from checker.replay import is_dimacs

from tests.soundness.judge import FalseAcceptance, answers
from tests.soundness.mutants import as_script, originals

SQUARE = b"p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n"
OTHER_SEEDS = [
    SQUARE + b"\0" + b"5 3 1 0 0\n6 -3 2 0 -5 1 0\n6 d 5 0\n9 1 0 1 2 0\n10 0 9 3 4 0\n",
    SQUARE + b"\0" + b"a\x0a\x02\0\x02\x04\0d\x02\0a\x80\x01\0\x0a\x06\x08\0",
    b'(declare-sort L 1)(define-sort M (X) (L X))(declare-fun |a b| ((M Int)) Int)(echo "a""b") ; c\n'
    b"(define-fun m ((v Int)) Bool ((_ divisible 2) (as v Int)))(assert (! (let ((w 4)) (m w)) :named n))"
    b"(check-sat-assuming (n))(reset-assertions)(reset)(exit)\0refute-certificate 1\nquery 1\nmodel\n",
]


def try_input(data):
    problem, _, certificate = data.partition(b"\0")
    audit = check(problem, io.BytesIO(certificate))
    if audit.verdicts and audit.verdicts[0].answer != "unknown" and is_dimacs(decode(problem)):
        literals, bounds, _ = read_clauses(decode(problem), [])
        plain = "".join(" ".join(map(str, [*literals[start:stop], 0])) + "\n" for start, stop in pairwise(bounds))
        if answers(as_script(plain)) != [audit.verdicts[0].answer]:
            raise FalseAcceptance(data)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        seeds = [("\n".join(problem) + "\n\0" + "\n".join(lines)).encode() for problem, lines in originals()]
        for index, seed in enumerate(seeds + OTHER_SEEDS):
            Path(folder, str(index)).write_bytes(seed)
        atheris.Setup([*sys.argv, "-max_len=4000", "-timeout=60", folder], try_input)
        atheris.Fuzz()

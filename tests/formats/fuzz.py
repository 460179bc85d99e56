"""Coverage-guided fuzzing of the plain-text, LP and MPS readers: `python -m tests.formats.fuzz [libFuzzer options]`.

An input must end in an InputError, or in a script that the checker reads as one query.
"""

import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["prover.formats"]):
    import prover.formats.linear.lp
    import prover.formats.linear.mps
    import prover.formats.text.statements  # noqa: F401
    from checker.replay import Replay
    from prover.errors import InputError
    from prover.formats.source import from_bytes
    from prover.formats.translation import translate

LANGUAGES = ("text", "lp", "mps")
SEEDS = [
    *[b"\0" + path.read_bytes() for path in sorted((Path(__file__).parents[2] / "examples").glob("*.txt"))],
    b"\1Minimize\n o: x + 2 y\nSubject To\n r: 2.5e1 x - y >= -3\n s: -1 <= x + y <= 4\n"
    b"Bounds\n -inf <= x <= 7\n y free\nGenerals\n x\nBinary\n z\nEnd\n",
    b"\2NAME t\nROWS\n N o\n L r\n E s\nCOLUMNS\n M 'MARKER' 'INTORG'\n x r 1.5 s -1\n M 'MARKER' 'INTEND'\n"
    b" y o 1 s 2\nRHS\n b r 4 s 1e1\nRANGES\n g s -2\nBOUNDS\n UP b x 4\n MI b y\nENDATA\n",
]


def try_input(data):
    """The first byte picks the language."""
    try:
        translation = translate(from_bytes(data[1:], format=LANGUAGES[sum(data[:1]) % len(LANGUAGES)]))
    except InputError as error:
        assert str(error)
        return
    assert Replay(translation.script.encode()).advance()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for index, seed in enumerate(SEEDS):
            Path(folder, str(index)).write_bytes(seed)
        atheris.Setup([*sys.argv, "-max_len=1000", "-timeout=60", folder], try_input)
        atheris.Fuzz()

"""Scripts read or run in this process."""

import io

from prover.budget import Budget
from prover.certifying.store import CertificateStore
from prover.formats.conversion import commands_of
from prover.formats.smtlib.reader import ScriptReader
from prover.frontend.script import Script
from prover.solving.options import Options
from prover.solving.session import Session
from prover.terms.table import Terms


def assertions(text, terms=None):
    reader = ScriptReader(terms or Terms(), Budget())
    return [command.terms[0] for command in commands_of(reader, text) if command.name == "assert"]


def script_for(text, **options):
    """A script that is yet to run as a file, and its output."""
    out = io.StringIO()
    return Script(Session(Options(**options), CertificateStore(text.encode())), out), out


def responses(text, **options):
    script, out = script_for(text, **options)
    script.run_text(text)
    assert all(outcome.checked for outcome in script.outcomes)
    return out.getvalue().splitlines()


class Trickle:
    """A pipe that delivers one byte at a time."""

    def __init__(self, data):
        self.read = lambda _: self._stream.read(1)
        self._stream = io.BytesIO(data)


def converse(data, **options):
    """The responses to bytes on standard input, and the script."""
    out = io.StringIO()
    script = Script(Session(Options(**options), CertificateStore()), out, interactive=True)
    script.run_stream(Trickle(data if isinstance(data, bytes) else data.encode()).read)
    return out.getvalue().splitlines(), script

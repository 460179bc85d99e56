"""For the commands that take a script as one formula."""

from __future__ import annotations

from prover.cli.output import note
from prover.formats.conversion import queries_of
from prover.formats.smtlib.reader import QUERIES, Command, ScriptReader


def first_query(reader: ScriptReader, text: str) -> list[Command]:
    """Return the commands whose terms are in force at the first query, or at the end if there is none."""
    commands = next(queries_of(reader, text))
    if commands and commands[-1].name in QUERIES:
        while (later := reader.skip_command()) is not None and later.name != "exit":
            if later.name in QUERIES:
                note("the script has several queries; only the first is taken")
                break
    return commands

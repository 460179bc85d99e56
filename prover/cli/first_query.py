"""For the commands that take a script as one formula."""

from __future__ import annotations

from prover.cli.output import note
from prover.formats.conversion import queries_of
from prover.formats.smtlib.reader import QUERIES, Command, ScriptReader


def first_query(reader: ScriptReader, text: str) -> list[Command]:
    """The commands whose terms are in force at the first query, or at the end if there is none."""
    commands = next(queries_of(reader, text))
    if commands and commands[-1].name in QUERIES:
        _note_later_queries(reader)
    return commands


def _note_later_queries(reader: ScriptReader) -> None:
    while (command := reader.skip_command()) is not None and command.name != "exit":
        if command.name in QUERIES:
            note("the script has several queries; only the first is taken")
            return

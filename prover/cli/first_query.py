"""For the commands that take a script as one formula."""

from __future__ import annotations

from prover.cli.output import note
from prover.formats.smtlib.reader import QUERIES, Command, ScriptReader


def first_query(reader: ScriptReader, text: str) -> list[Command]:
    """The commands whose terms are in force at the first query, or at the end if there is none."""
    reader.feed(text)
    reader.finish()
    levels: list[list[Command]] = [[]]
    while (command := reader.next_command()) is not None and command.name != "exit":
        if command.name == "assert" or command.name in QUERIES:
            levels[-1].append(command)
        elif command.name == "push":
            levels += [[] for _ in range(command.count)]
        elif command.name == "pop":
            del levels[len(levels) - command.count :]
        elif command.name in ("reset", "reset-assertions"):
            levels = [[]]
        if command.name in QUERIES:
            _note_later_queries(reader)
            break
    return [command for level in levels for command in level]


def _note_later_queries(reader: ScriptReader) -> None:
    while (command := reader.skip_command()) is not None and command.name != "exit":
        if command.name in QUERIES:
            note("the script has several queries; only the first is taken")
            return

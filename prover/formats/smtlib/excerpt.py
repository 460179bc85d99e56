"""Some formulas of a script as a script of their own: as they were written, after the declarations that they need.

Needs are told by name alone, which can keep a declaration too many but never one too few.
"""

from __future__ import annotations

from collections.abc import Mapping

from prover.formats.smtlib.names import format_symbol
from prover.formats.smtlib.printer import format_term
from prover.formats.smtlib.reader import ScriptReader
from prover.formats.smtlib.scanner import SYMBOL, Scanner
from prover.formats.smtlib.signature import NAMED, Span


def excerpt(reader: ScriptReader, commands: Mapping[Span, str]) -> list[str]:
    """New commands, each standing in for a span of the script, among the declarations in force that they rest on.

    A `:named` term from a command that is left out becomes a definition.
    """
    entries = reader.signature.entries
    by_name: dict[str, list[int]] = {}
    for index, (word, _, _) in enumerate(entries):
        by_name.setdefault(word.text, []).append(index)
    kept, scanner = dict(commands), Scanner()
    definitions: dict[int, str] = {}
    pending = list(commands.values())
    while pending:
        for name in _symbols(scanner, pending.pop()):
            for index in by_name.pop(name, ()):
                word, how, span = entries[index]
                if span in kept:
                    continue
                if how == NAMED and word.term is not None:
                    text = f"(define-fun {format_symbol(name)} () {word.term.sort} {format_term(word.term)})"
                    definitions[index] = text
                else:
                    text = kept[span] = reader.text(span)
                pending.append(text)
    placed = [(span, 0, text) for span, text in kept.items()]
    placed += [(entries[index][2], index, text) for index, text in definitions.items() if entries[index][2] not in kept]
    logic = reader.signature.logic
    return [f"(set-logic {logic})"] * bool(logic) + [text for _, _, text in sorted(placed)]


def _symbols(scanner: Scanner, command: str) -> list[str]:
    scanner.feed(command)
    scanner.next_command()
    names = []
    while scanner.position < scanner.command_end:
        if scanner.next() == SYMBOL:
            names.append(scanner.word.text)
    return names

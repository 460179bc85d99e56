"""The grammar of questions and of the values of attributes, in which a misplaced parenthesis could hide a command."""

from __future__ import annotations

from prover.formats.smtlib.names import quoted
from prover.formats.smtlib.scanner import CLOSE, KEYWORD, OPEN, STRING, SYMBOL, Scanner

SHAPING = ("push", "pop", "reset", "reset-assertions", "exit", "set-logic", "set-option", "minimize", "maximize")
SHAPING_FAMILIES = ("assert-", "check-sat-", "declare-", "define-")
ARGUMENT = {
    "echo": (STRING, "a string"),
    "get-info": (KEYWORD, "a keyword"),
    "get-option": (KEYWORD, "a keyword"),
    "get-value": (OPEN, "a list of terms"),
}
BARE = ("get-assertions", "get-assignment", "get-model", "get-proof", "get-unsat-assumptions", "get-unsat-core")


def is_question(name: str) -> bool:
    return name in ("echo", "eval") or name.startswith("get-")


def skip_value(scanner: Scanner) -> None:
    """Pass over the rest of the S-expression that begins with the last token. It may hold no command."""
    depth = int(scanner.kind == OPEN)
    while depth:
        opened = scanner.kind == OPEN
        kind = scanner.next()
        depth += (kind == OPEN) - (kind == CLOSE)
        if opened and kind == SYMBOL and scanner.word.function is None and scanner.word.term is None:
            name = scanner.word.text
            if name in SHAPING or f"{name}-".startswith(SHAPING_FAMILIES):
                cause = f"the command {quoted(name)} stands inside another: a parenthesis is misplaced"
                raise scanner.error(cause, scanner.start)


def require_well_formed(scanner: Scanner, name: str) -> None:
    """Raise unless the rest of this question follows the grammar. The scanner stays where it is."""
    start, position = scanner.start, scanner.position
    if name in ARGUMENT:
        scanner.expect(*ARGUMENT[name])
        if name == "get-value":
            opening = scanner.start
            if scanner.at_close():
                raise scanner.error("'get-value' needs at least one term", opening)
            scanner.position = opening
            scanner.next()
        skip_value(scanner)
    while scanner.next() != CLOSE:
        if name in ARGUMENT or name in BARE:
            raise scanner.unexpected(f"')' to end '{name}'")
        skip_value(scanner)
    scanner.start, scanner.position = start, position

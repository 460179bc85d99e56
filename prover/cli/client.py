"""Refute in the place of z3 or Yices: their command lines, as verifiers use them, turned into `refute solve`."""

from __future__ import annotations

import os
import signal
import sys

from prover.cli.arguments import procedure_options
from prover.cli.commands import solve
from prover.cli.output import BAD_INPUT, FAULT, note
from prover.cli.quick_parser import QuickParser
from prover.errors import InputError
from prover.solving.options import SEEDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

Z3_RELEASE = "4.11.0"  # clients choose their arguments by it
CLIENT_ERROR = 1  # the exit code of both solvers for a bad file

FORMATS = {"-smt2": "smtlib", "-dimacs": "dimacs"}
# The switches that are accepted, each with the parameter that it turns on, if any.
SWITCHES = {
    **dict.fromkeys(["-in", "-nw", "--incremental", "--smt2-model-format"], ""),
    **dict.fromkeys(["-st", "-s", "--stats"], "stats"),
    **dict.fromkeys(["-version", "--version", "-V"], "version"),
    "-model": "dump_models",
    "--interactive": "smtlib2_compliant",
}
# The options that take a value, each with the parameter that it sets. z3's own parameters are given as key=value.
OPTIONS = {
    "-T:": "total_seconds",
    "-t:": "timeout",
    "--timeout=": "query_seconds",
    "-memory:": "memory_max_size",
    "-file:": "file",
    "-v:": "verbose",
    "--verbosity=": "verbose",
}
YICES_OPTIONS = {"-t": "query_seconds", "-v": "verbose"}  # whose value is the next word


class HardTimeout(BaseException):
    """The time that z3's -T allows the whole run has passed."""


def run(words: list[str], version: Callable[[], str]) -> int:
    parameters = _parse(words)
    if "version" in parameters:
        print(f"{version()}, which takes the arguments of Z3 version {Z3_RELEASE} and of Yices")
        return 0
    parser: Any = QuickParser()
    solve.configure(parser)
    arguments = parser.parse(["-"])
    arguments.problem, arguments.optimising = parameters.get("file", "-"), False
    arguments.format = parameters.get("format", "smtlib" if arguments.problem == "-" else None)
    arguments.stats = parameters.get("stats") == "true"
    arguments.seed = int(_number(parameters, "random_seed") or 0) % SEEDS
    total, milliseconds = _number(parameters, "total_seconds"), _number(parameters, "timeout")
    seconds = milliseconds / 1000 if milliseconds else _number(parameters, "query_seconds") or total
    options = procedure_options(arguments).replace(timeout=seconds, memory=_number(parameters, "memory_max_size"))
    settings = {
        ":print-success": parameters.get("smtlib2_compliant", "false"),
        ":dump-models": parameters.get("dump_models", "false"),
    }
    if total and hasattr(signal, "setitimer"):  # elsewhere the total limits each query
        signal.signal(signal.SIGALRM, _time_out)
        signal.setitimer(signal.ITIMER_REAL, total)
    try:
        code = solve.answer(arguments, options, sys.stdout, settings)
    except HardTimeout:
        print("timeout")
        return 0
    except InputError as error:
        note(f"error: {error}")
        return CLIENT_ERROR
    finally:
        if total and hasattr(signal, "setitimer"):
            signal.setitimer(signal.ITIMER_REAL, 0)
    return {BAD_INPUT: CLIENT_ERROR, FAULT: FAULT}.get(code, 0)


def _parse(words: list[str]) -> dict[str, str]:
    """Return the parameters that a command line sets. Those of z3 lose their module: `smt.random_seed` and so on."""
    parameters: dict[str, str] = {}
    remaining = iter(words)
    for word in remaining:
        if word in FORMATS:
            key, value = "format", FORMATS[word]
        elif word in SWITCHES:
            key, value = SWITCHES[word], "true"
        elif word in YICES_OPTIONS:
            key, value = YICES_OPTIONS[word], next(remaining, "")
        elif prefix := next(filter(word.startswith, OPTIONS), None):
            key, value = OPTIONS[prefix], word.removeprefix(prefix)
        elif word == "--":
            key, value = "file", " ".join(remaining)
        elif word.startswith("-") and word != "-":
            raise InputError(f"'{word}' is none of the arguments of z3 or Yices that Refute takes in their place")
        elif "=" in word and not os.path.exists(word):
            name, _, value = word.partition("=")
            key = name.lower().replace("-", "_").rpartition(".")[2]
        else:
            key, value = "file", word
        if key == "file" and key in parameters:
            raise InputError(f"there are two problems, '{parameters[key]}' and '{value}'; give one")
        parameters[key] = value
    return parameters


def _number(parameters: dict[str, str], key: str) -> float | None:
    """Return a whole-number parameter, or None if it is absent or 0, which means no limit."""
    text = parameters.get(key, "0")
    if not (text.isascii() and text.isdigit()):
        raise InputError(f"{key.replace('_', ' ')}: expected a whole number, not '{text}'")
    return min(int(text), SEEDS) or None


def _time_out(*_: object) -> None:
    raise HardTimeout

"""The arguments that several commands take."""

from __future__ import annotations

from prover.errors import InputError
from prover.formats.language import LANGUAGES
from prover.sat.settings import HEURISTICS
from prover.solving.options import LAZINESS, METHODS, SEEDS, Options

TYPE_CHECKING = False
if TYPE_CHECKING:
    from argparse import ArgumentParser, Namespace
    from collections.abc import Collection

MOST_JOBS = 256
NAMES_SHOWN = 10


def add_problem(parser: ArgumentParser) -> None:
    parser.add_argument("problem", metavar="PROBLEM", help="a file, or - for standard input")
    parser.add_argument("--format", choices=LANGUAGES, help="the input language, if the content does not tell")


def require_one_standard_input(arguments: Namespace) -> None:
    if arguments.problem == arguments.certificate == "-":
        raise InputError("only one of the problem and the certificate can be standard input")


def add_procedure(parser: ArgumentParser) -> None:
    parser.add_argument("--method", choices=METHODS, default="auto", metavar="NAME", help=", ".join(METHODS))
    parser.add_argument("--heuristic", choices=HEURISTICS, default="auto", metavar="NAME", help=", ".join(HEURISTICS))
    parser.add_argument(
        "--lazy",
        choices=LAZINESS,
        default="less",
        help="consult theories during the search (less, the default), or on complete assignments only (full)",
    )
    parser.add_argument("--seed", type=seed, default=0, metavar="N", help="for the random choices (default 0)")


def add_limits(parser: ArgumentParser) -> None:
    parser.add_argument("--timeout", type=positive_number, metavar="SECONDS", help="give up after so long")
    parser.add_argument("--memory", type=positive_number, metavar="MB", help="give up on using so much memory")


def procedure_options(arguments: Namespace) -> Options:
    """Return the choices of `add_procedure`. Limits on a whole command are set by `Limits`."""
    return Options(arguments.method, arguments.heuristic, arguments.lazy, arguments.seed)


def split_names(option: str, text: str, known: Collection[str], kind: str) -> list[str]:
    """Return the known names that an option lists. A name may hold commas itself, so the longest match is taken."""
    longest = 1 + max((name.count(",") for name in known), default=0)
    pieces, names = text.split(","), []
    while pieces:
        candidates = [(",".join(pieces[:count]), count) for count in range(longest, 0, -1)]
        matches = [(name, count) for piece, count in candidates for name in (piece, piece.strip()) if name in known]
        if not matches:
            shown = ", ".join(list(known)[:NAMES_SHOWN]) + ", ..." * (len(known) > NAMES_SHOWN)
            raise InputError(f"{option}: '{pieces[0].strip()}' is {kind}; the problem has {shown or 'none'}")
        names.append(matches[0][0])
        del pieces[: matches[0][1]]
    return names


def positive_number(text: str) -> float:
    try:
        if 0 < float(text) < 1e9:
            return float(text)
    except ValueError:
        pass
    raise _misfit(f"expected a number above 0 and below 1e9, not '{text}'")


def positive_integer(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise _misfit(f"expected a whole number above 0, not '{text}'")
    return int(text)


def job_count(text: str) -> int:
    if positive_integer(text) > MOST_JOBS:
        raise _misfit(f"expected at most {MOST_JOBS} processes, not {text}")
    return int(text)


def seed(text: str) -> int:
    if not text.isdecimal() or int(text) >= SEEDS:
        raise _misfit(f"expected a whole number from 0 to {SEEDS - 1}, not '{text}'")
    return int(text)


def _misfit(cause: str) -> Exception:
    from argparse import ArgumentTypeError

    return ArgumentTypeError(cause)

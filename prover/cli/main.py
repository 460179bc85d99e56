"""Picks the command, and turns every way of failing into a message and an exit code."""

from __future__ import annotations

import errno
import gc
import os
import sys
from functools import partial

from prover.budget import GaveUp
from prover.cli.module_finder import ModuleFinder
from prover.cli.output import BAD_INPUT, FAULT, note
from prover.cli.quick_parser import QuickParser
from prover.errors import InputError
from prover.signals import signal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from argparse import ArgumentParser, Namespace
    from collections.abc import Sequence
    from types import ModuleType
    from typing import NoReturn

COMMANDS = {
    "solve": "decide a problem, and have the checker replay the evidence (the default command)",
    "optimise": "find the optimum of an objective, and have the checker replay the proof that none is better",
    "check": "replay a stored certificate against a problem in any language",
    "explain": "show the checked proof or model, or the run that found it, for people",
    "core": "print the constraints that contradict each other, as a problem",
    "gate": "decide many obligations, and succeed only if each has its expected, checked answer",
    "bdd": "build the decision diagram of a propositional problem, and draw it",
    "count": "print the number of models of a propositional problem",
    "models": "print all the models of a propositional problem",
    "convert": "print a problem as SMT-LIB or DIMACS",
    "lemmas": "print the theory lemmas of a certificate as SMT-LIB queries, for any solver to confirm",
    "project": "project linear constraints onto some of their variables, by Fourier-Motzkin elimination",
    "grade": "check a person's own model, proof or core, and say which line is wrong",
    "exercise": "print a fresh exercise, or write a different sheet for each student",
    "why3-config": "print the section of why3.conf that makes Refute a prover of Why3 and Frama-C",
    "playground": "write a static site that runs the prover and the checker in a browser",
}
CLIENT_MARKS = (
    *("-smt2", "-in", "-dimacs", "-st", "-model", "-nw", "-version", "-T:", "-t:", "-v:", "-memory:", "-file:"),
    *("--incremental", "--interactive", "--smt2-model-format"),
)
SIGNALLED = 128  # plus the signal's number, as shells report it
SIGPIPE = 13  # which `signal` lacks on Windows


class Terminated(BaseException):
    """SIGTERM, raised so that partial files are removed on the way out."""


def main() -> NoReturn:
    gc.disable()  # a run makes millions of objects and next to no cycles
    sys.meta_path.insert(0, ModuleFinder())
    sys.set_int_max_str_digits(0)
    signal.signal(signal.SIGTERM, _terminate)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    os._exit(execute(sys.argv[1:]))  # freeing the objects one by one would take longer than many a search


def execute(words: Sequence[str]) -> int:
    """Run a command line in this process, and give its exit code."""
    try:
        try:
            return _dispatch(list(words))
        finally:
            sys.stdout.flush()
    except SystemExit as request:
        return request.code if isinstance(request.code, int) else BAD_INPUT
    except InputError as error:
        note(f"error: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        note("interrupted")
        return SIGNALLED + signal.SIGINT
    except Terminated:
        return SIGNALLED + signal.SIGTERM
    except BrokenPipeError:
        return SIGNALLED + SIGPIPE
    except (GaveUp, MemoryError, OSError) as error:
        if os.name == "nt" and isinstance(error, OSError) and error.errno == errno.EINVAL and not error.filename:
            return SIGNALLED + SIGPIPE  # Windows reports a closed pipe so
        note(f"error: {getattr(error, 'strerror', None) or str(error) or 'out of memory'}")
        return BAD_INPUT
    except Exception as error:
        if os.environ.get("REFUTE_TRACEBACK"):
            raise
        note(f"internal error: {type(error).__name__}: {error} (set REFUTE_TRACEBACK=1 to see where)")
        return FAULT


def _dispatch(words: list[str]) -> int:
    if words[:1] == ["optimize"] or words == ["help", "optimize"]:
        words[words.index("optimize")] = "optimise"
    if _is_client(words):
        from prover.cli import client

        return client.run(words, version)
    if len(words) == 2 and words[0] == "help" and words[1] in COMMANDS:
        words = [words[1], "--help"]
    if not words or words[0] in ("-h", "--help", "help"):
        print(_usage(), file=sys.stdout if words else sys.stderr)
        return 0 if words else BAD_INPUT
    if words[0] == "--version":
        print(version())
        return 0
    name = words.pop(0) if words[0] in COMMANDS else "solve"
    command = __import__(f"prover.cli.commands.{name.replace('-', '_')}", fromlist=["run"])
    arguments: object = None
    if name in ("solve", "optimise"):
        command.configure(quick := QuickParser())
        arguments = quick.parse(words)
    code: int = command.run(arguments or _parse(name, command, words))
    return code


def _is_client(words: list[str]) -> bool:
    """Whether the caller takes this program for z3 or Yices, by its name or by arguments that only they have."""
    if words and words[0] in COMMANDS:
        return False
    if os.path.basename(sys.argv[0]).startswith(("z3", "yices")):
        return True
    if any(word.startswith(CLIENT_MARKS) for word in words):
        return True
    has_own_option = any(word.startswith("--") for word in words)  # whose value may hold a `=`
    return not has_own_option and any("=" in word and not os.path.exists(word) for word in words)


def _parse(name: str, command: ModuleType, words: list[str]) -> Namespace:
    import argparse

    layout = partial(argparse.HelpFormatter, width=100)  # asking the terminal would import shutil on every run
    parser = argparse.ArgumentParser(f"refute {name}", None, COMMANDS[name], formatter_class=layout, allow_abbrev=False)
    command.configure(parser)
    arguments, surplus = parser.parse_known_args(_attach_values(words, getattr(command, "NEGATABLE", ())))
    if surplus:
        _refuse_surplus(parser, getattr(arguments, "problem", ""), surplus)
    return arguments


def _attach_values(words: list[str], options: Sequence[str]) -> list[str]:
    """Join these options to their values, which argparse would take for options if they start with a minus sign."""
    joined: list[str] = []
    for word in words:
        if joined and joined[-1] in options and not word.startswith("--"):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _refuse_surplus(parser: ArgumentParser, problem: str, surplus: list[str]) -> NoReturn:
    """A word that is no command is taken for the problem, and then it is the real problem that seems too much."""
    if parser.prog == "refute solve" and not surplus[0].startswith("-") and not os.path.exists(problem):
        if problem in COMMANDS:
            raise InputError(f"the command comes before its options: refute {problem} ...")
        if problem != "-":
            raise InputError(f"'{problem}' is neither a file nor a command; the commands are {', '.join(COMMANDS)}")
    parser.error(f"unrecognized arguments: {' '.join(surplus)}")


def version() -> str:
    from proofs_format import RELEASE
    from prover.native import is_compiled

    return f"refute {RELEASE} ({'compiled' if is_compiled() else 'interpreted: built without a C compiler'})"


def _usage() -> str:
    commands = "\n".join(f"  {name:<12}{summary}" for name, summary in COMMANDS.items())
    return (
        "usage: refute [COMMAND] PROBLEM [OPTIONS]\n\n"
        "A SAT and SMT solver whose every answer is replayed by a separate checker.\n"
        "It reads DIMACS, SMT-LIB, plain mathematics, LP, MPS, WCNF and OPB.\n\n"
        f"commands:\n{commands}\n\n"
        "`refute COMMAND --help` lists a command's options, and `refute --version` names the build."
    )


def _terminate(*_: object) -> None:
    raise Terminated

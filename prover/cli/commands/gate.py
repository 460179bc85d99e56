"""`refute gate`."""

from __future__ import annotations

import gc
import os
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from contextlib import ExitStack, closing

from prover.cli.arguments import job_count, positive_number
from prover.cli.output import UNEXPECTED, note
from prover.errors import InputError
from prover.gate.console import Console, Tally
from prover.gate.discovery import Discovery
from prover.gate.github import GitHub, is_github_actions
from prover.gate.optima import HOW_TO_BOUND, is_condition
from prover.gate.record import Record
from prover.gate.reports import AuditRecord, JUnit, remove_earlier, require_replaceable
from prover.gate.runner import Runner
from prover.gate.settings import ANSWERS, FILE_NAME, Requirements, SettingsFinder
from prover.gate.store import Store
from prover.native import is_compiled
from prover.output_files import write_whole


def configure(parser: ArgumentParser) -> None:
    option = parser.add_argument
    option("paths", nargs="+", metavar="PATH", help="an obligation in any input language, or a folder of them")
    option("--certificates", metavar="DIR", help="replay the certificates stored here, and store new ones")
    option("--check-only", action="store_true", help="never solve: a missing or stale certificate is red")
    option("--expect", choices=ANSWERS, help="the answer to every query (default: unsat)")
    option("--optimum", action="append", type=_condition, metavar="CONDITION", help="such as 42, or '<= 120'")
    option("--strict", action="store_true", default=None, help="a warning makes its obligation red")
    seconds = f"for each obligation (default: {Requirements().timeout:.0f})"
    option("--timeout", type=positive_number, metavar="SECONDS", help=seconds)
    option("--memory", type=positive_number, metavar="MB", help="for each obligation (default: no limit)")
    option("--settings", metavar="FILE", help=f"in place of the nearest {FILE_NAME}")
    option("--junit", metavar="FILE", help="write a JUnit XML report")
    option("--audit", metavar="FILE", help="write the JSON audit record")
    option("--json", action="store_true", help="print the audit record, and the text on standard error")
    option("--jobs", type=job_count, metavar="N", help="local processes (default: one for each core)")
    option("--scheduler", metavar="ADDRESS", help="solve on this Dask cluster; certificates are still checked here")


def _condition(text: str) -> str:
    if not is_condition(text):
        raise ArgumentTypeError(f"expected {HOW_TO_BOUND}, not '{text}'")
    return text


def run(arguments: Namespace) -> int:
    gc.enable()  # this process may live long, and solves nothing
    paths = [path for path in (arguments.junit, arguments.audit) if path is not None]
    options = {name: value for name in Requirements._fields if (value := getattr(arguments, name)) is not None}
    if arguments.optimum and arguments.expect not in (None, "optimal"):
        raise InputError(f"--optimum asks for the answer optimal, so it cannot go with --expect {arguments.expect}")
    try:
        for place, path in enumerate(paths):
            require_replaceable(path, *arguments.paths, *paths[:place])
        store, finder = _open_store(arguments), SettingsFinder(arguments.settings, options)
        found = Discovery(finder, store, paths)
        for path in arguments.paths:
            found.add(path)
    finally:
        for path in paths:
            remove_earlier(path)
    found.add_vanished()
    if not is_compiled() and not arguments.check_only:
        note("running interpreted, and much slower: Refute was built without a C compiler")
    if store and not arguments.check_only:
        store.prepare()
    return _judge_and_report(arguments, found, store, finder.paths())


def _judge_and_report(arguments: Namespace, found: Discovery, store: Store | None, settings: list[str]) -> int:
    tally, out = Tally(len(found.skipped), len(found.warnings)), sys.stderr if arguments.json else sys.stdout
    console, github = Console(out, len(found.obligations), tally), GitHub(out) if is_github_actions() else None
    junit, audit = JUnit(found.warnings), AuditRecord(settings, found.skipped, found.warnings)
    with closing(junit), closing(audit):
        wanted = [(junit, arguments.junit), (audit, arguments.audit or arguments.json)]
        listeners: list[Callable[[Record], None]] = [github.add] if github else []
        listeners += [report.add for report, asked in wanted if asked]
        _judge(arguments, found, store, console, listeners)
        for path, warning in found.warnings.items():
            console.warn(path, warning)
            if github:
                github.warn(path, warning)
        print(tally.summary(), file=out, flush=True)
        if arguments.junit:
            write_whole(arguments.junit, junit.chunks(tally))
        if arguments.audit:
            write_whole(arguments.audit, audit.chunks(tally))
        if arguments.json:
            sys.stdout.writelines(chunk.decode("ascii") for chunk in audit.chunks(tally))
    if github:
        try:
            github.write_summary(tally)
        except OSError as error:
            note(f"the step summary cannot be written: {error.strerror}")
    return 0 if tally.is_green() else UNEXPECTED


def _open_store(arguments: Namespace) -> Store | None:
    if "-" in arguments.paths or "" in arguments.paths:
        raise InputError("the gate takes files and folders, not standard input or an empty path")
    if arguments.check_only and arguments.scheduler is not None:
        raise InputError("--check-only has no use for --scheduler")
    if arguments.certificates is None:
        return None
    store = Store(arguments.certificates)
    for path in arguments.paths:
        if store.owns(path) and not os.path.isdir(path) and not arguments.check_only:
            raise InputError("this is a file of the certificate store, which the gate may overwrite", path=path)
    return store


def _judge(
    arguments: Namespace,
    found: Discovery,
    store: Store | None,
    console: Console,
    listeners: list[Callable[[Record], None]],
) -> None:
    with ExitStack() as stack:
        cluster = None
        if arguments.scheduler is not None:
            from prover.parallel.cluster import Cluster

            cluster = stack.enter_context(closing(Cluster(arguments.scheduler)))
        runner = Runner(arguments.jobs or _cores(), store, arguments.check_only, cluster)
        stack.enter_context(console)
        for record in stack.enter_context(closing(runner.run(found.obligations, console.advance))):
            console.show(record)
            for listener in listeners:
                listener(record)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

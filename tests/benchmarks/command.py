"""The command line of `python -m tests.benchmarks`."""

import argparse
import json
import shlex
import tempfile
from functools import partial
from pathlib import Path

from tests.benchmarks import parallel, rates, report, scaling
from tests.benchmarks.cactus import cactus_svg
from tests.benchmarks.families import FAMILIES, generate
from tests.benchmarks.optima import optimum_times
from tests.benchmarks.problems import find_problems
from tests.benchmarks.runs import run_problems, show_progress
from tests.benchmarks.solvers import PEERS, find_peers, refute_command

COMMANDS = (
    "run",
    "report",
    "generate",
    "propagations",
    "checking",
    "recording",
    "scaling",
    "start-up",
    "gate",
    "cubes",
    "optima",
)
RECORDS = "results.jsonl"


def main(arguments):
    if arguments and arguments[0] not in (*COMMANDS, "-h", "--help"):
        arguments = ["run", *arguments]
    settings = _parser().parse_args(arguments)
    try:
        return settings.action(settings)
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        raise SystemExit(str(error)) from None


def _positive(kind):
    def positive(text):
        if not 0 < kind(text) < 1e8:
            raise ValueError
        return kind(text)

    return positive


def _parser():
    running = argparse.ArgumentParser(add_help=False)
    running.add_argument("--refute", metavar="COMMAND", help="Refute's command (default: the one beside this Python)")
    timing = argparse.ArgumentParser(add_help=False, parents=[running])
    timing.add_argument("--timeout", type=_positive(float), default=10.0, metavar="SECONDS", help="default: 10")
    timing.add_argument("--cpu", action="store_true", help="limit and score by CPU time, for a busy machine")
    seeding = argparse.ArgumentParser(add_help=False)
    seeding.add_argument("--seed", type=int, default=0)
    choice = argparse.ArgumentParser(add_help=False, parents=[seeding])
    choice.add_argument("folders", nargs="+", metavar="FOLDER", help="folders of problems, or single files")
    choice.add_argument("--only", action="append", default=[], metavar="TEXT", help="keep paths that hold this text")
    choice.add_argument("--sample", type=_positive(int), metavar="N", help="keep N files of each group")

    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description="Refute beside its peers.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name, action, summary, *parents):
        options = commands.add_parser(name, help=summary, description=summary, parents=list(parents))
        options.set_defaults(action=action)
        return options.add_argument

    option = command("run", _run, "run the solvers on folders of problems (the default command)", choice, timing)
    option("--peers", metavar="NAMES", help=f"'none', or some of {','.join(PEERS)} (default: all that are installed)")
    option("--peers-only", action="store_true", help="do not run Refute")
    option("--options", type=shlex.split, default=[], help="more options for refute solve, as --options='--seed 1'")
    option("--recheck", action="store_true", help="replay each saved certificate with refute check, untimed")
    option("--output", type=Path, metavar="FOLDER", help="save the records, the report and the plot here")
    option("--resume", action="store_true", help="keep the records in --output, and make only the missing runs")
    option("--quiet", action="store_true", help="print no line for each run")
    option = command("report", _report, "report saved records again; of two for one run, the later folder's counts")
    option("folders", nargs="+", type=Path, metavar="FOLDER")
    option("--output", type=Path, metavar="FOLDER", help="save the report and the plot here")
    option = command("generate", _generate, "write families of harder problems, with a manifest", seeding)
    option("folder", type=Path, metavar="FOLDER")
    option("--family", action="append", choices=FAMILIES, help="default: all")
    option("--sizes", type=_positive(int), nargs="+", metavar="N", help="in place of the family's own")
    option = command("propagations", _propagations, "propagations a second, against MiniSat", seeding, timing)
    option("--variables", type=_positive(int), default=225, metavar="N", help="default: 225")
    command("optima", _optima, "checked optima, against a list and against HiGHS's time", choice, timing)
    command("checking", _checking, "checking time against solving time", choice, timing)
    command("recording", _recording, "the search with the proof recorded, against the search without", choice, timing)
    command("scaling", partial(_print_measurement, scaling.growth), "easy problems of 2.5 and 25 MB", timing)
    option = command("start-up", _start_up, "a trivial problem, against python -c pass", timing)
    option("--repeats", type=_positive(int), default=21, metavar="N", help="default: 21")
    option = command("gate", _gate, "many small obligations: time for each, a second run, and memory", seeding, running)
    option("--counts", type=_positive(int), nargs="+", default=[1000, 10000], metavar="N", help="default: 1000 10000")
    option = command("cubes", _cubes, "refute solve --jobs N against the default, on hard problems", seeding, running)
    option("files", nargs="*", type=Path, metavar="FILE", help="in place of the generated problems")
    option("--jobs", type=_positive(int), default=2, metavar="N", help="default: 2")
    return parser


def _problems(settings):
    problems = find_problems(settings.folders, settings.only, settings.sample, settings.seed)
    if not problems:
        raise SystemExit("no problem files were found")
    if len({problem.name for problem in problems}) < len(problems):
        raise SystemExit("two of the folders hold files of the same name: run them separately")
    return problems


def _run(settings):
    problems = _problems(settings)
    refute = None if settings.peers_only else refute_command(settings.refute)
    peers = {} if settings.peers == "none" else find_peers(settings.peers.split(",") if settings.peers else None)
    records = []
    if settings.resume and not settings.output:
        raise SystemExit("--resume needs --output")
    if settings.output:
        settings.output.mkdir(parents=True, exist_ok=True)
        if (settings.output / RECORDS).exists():
            if not settings.resume:
                raise SystemExit(f"{settings.output} holds results already: add --resume, or name another folder")
            records = _read_records(settings.output)
    done = {(record["problem"], record["solver"]) for record in records}
    for record in run_problems(problems, refute, peers, settings, done):
        records.append(record)
        if settings.output:
            with (settings.output / RECORDS).open("a", encoding="utf-8") as file:
                file.write(json.dumps(record) + "\n")
        if not settings.quiet:
            show_progress(record)
    return _publish(records, settings.output)


def _read_records(folder):
    try:
        return [json.loads(line) for line in (folder / RECORDS).read_text(encoding="utf-8").splitlines()]
    except json.JSONDecodeError as error:
        raise SystemExit(f"{folder / RECORDS}: remove the damaged line {error.doc[:80]!r}") from None


def _report(settings):
    records = [record for folder in settings.folders for record in _read_records(folder)]
    return _publish(
        list({(record["problem"], record["solver"]): record for record in records}.values()), settings.output
    )


def _publish(records, folder):
    if not records:
        raise SystemExit("no solver ran on any problem")
    text = report.markdown(records)
    print(text, end="")
    if folder:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "report.md").write_text(text, encoding="utf-8")
        (folder / "cactus.svg").write_text(cactus_svg(records), encoding="utf-8")
        report.write_tsv(records, folder / "results.tsv")
    return 1 if report.faults(records) else 0


def _generate(settings):
    generate(settings.folder, settings.family or FAMILIES, settings.seed, settings.sizes)
    return 0


def _print_measurement(measurement, settings, *inputs):
    with tempfile.TemporaryDirectory(prefix="refute-benchmark-") as scratch:
        print(measurement(refute_command(settings.refute), *inputs, Path(scratch), settings))
    return 0


def _propagations(settings):
    return _print_measurement(rates.propagation_rates, settings)


def _optima(settings):
    with tempfile.TemporaryDirectory(prefix="refute-benchmark-") as scratch:
        text, faults = optimum_times(refute_command(settings.refute), _problems(settings), Path(scratch), settings)
    print(text, *faults, sep="\n")
    return 1 if faults else 0


def _checking(settings):
    return _print_measurement(rates.checking_costs, settings, _problems(settings))


def _recording(settings):
    return _print_measurement(rates.recording_costs, settings, _problems(settings))


def _start_up(settings):
    return _print_measurement(rates.start_up_times, settings)


def _gate(settings):
    return _print_measurement(parallel.gate_times, settings)


def _cubes(settings):
    return _print_measurement(parallel.cube_speed_ups, settings)

"""`refute exercise`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from prover.cli.arguments import positive_integer, seed
from prover.cli.output import note
from prover.errors import InputError
from prover.exercises.kinds import KINDS, make_exercise
from prover.exercises.sheets import listed_students, numbered_students, write_new_files, write_sheets
from prover.formats.source import load
from prover.output_files import require_writable


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("kinds", metavar="KIND", nargs="+", help=f"{', '.join(KINDS)}; several for a class")
    parser.add_argument("--seed", type=seed, default=0, metavar="N", help="the same seed gives the same (default 0)")
    parser.add_argument("--steps", type=positive_integer, metavar="N", help="the pivots, conflicts or the like")
    parser.add_argument("--answer", choices=("sat", "unsat"), help="by default the seed decides")
    parser.add_argument("--solution", metavar="FILE", help="write the worked solution")
    parser.add_argument("--class", dest="students", metavar="LIST", help="a file of names, or the number of students")
    parser.add_argument("--folder", metavar="FOLDER", help="where the sheets and solutions of a class go")


def run(arguments: Namespace) -> int:
    students, folder = arguments.students, arguments.folder
    if (students is None) != (folder is None) or (folder is not None and arguments.solution is not None):
        raise InputError("--class and --folder go together, and write the solutions too")
    if folder is not None:
        names = numbered_students(int(students)) if students.isdecimal() else listed_students(load(students, "text"))
        write_sheets(folder, names, arguments.kinds, arguments.seed, arguments.steps, arguments.answer)
        note(f"wrote the sheets and the solutions of {len(names)} students to {folder}")
        return 0
    if len(arguments.kinds) > 1:
        raise InputError("several kinds make a sheet of several files, which needs --class and --folder")
    exercise = make_exercise(arguments.kinds[0], arguments.seed, arguments.steps, arguments.answer)
    if arguments.solution is not None:
        require_writable(arguments.solution)
        write_new_files({arguments.solution: exercise.solution.encode()})
    print(exercise.problem, end="")
    return 0

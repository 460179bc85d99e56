"""A different sheet for each student of a class."""

from __future__ import annotations

import csv
import os
import re
from collections.abc import Sequence

from prover.errors import InputError
from prover.exercises.kinds import make_exercise
from prover.formats.source import Source
from prover.output_files import write_whole

MOST_STUDENTS = 5000
HEADINGS = ("name", "names", "student", "students", "id", "login", "username", "email", "surname", "last name")


def numbered_students(count: int) -> list[str]:
    if not 0 < count <= MOST_STUDENTS:
        raise InputError(f"a class has from 1 to {MOST_STUDENTS} students")
    return [str(number).zfill(len(str(count))) for number in range(1, count + 1)]


def listed_students(source: Source) -> list[str]:
    """A folder's name for each line of a list. The cells of a spreadsheet's row are joined, and its heading skipped."""
    lines: dict[str, tuple[str, int]] = {}
    for number, line in enumerate(source.text.split("\n"), 1):
        cells = [cell.strip() for cell in next(csv.reader([re.sub("[;\t]", ",", line[:1000])]), [])]
        if not any(cells) or line.startswith("#") or (not lines and cells[0].lower() in HEADINGS):
            continue
        name = "-".join(re.findall(r"\w[\w.@]*", " ".join(cells)))[:60].rstrip(".")
        if not name:
            raise InputError("a name needs a letter or a digit", number, path=source.path, excerpt=line)
        if name.casefold() in lines:
            cause = f"this student would share the folder '{name}' with the one on line {lines[name.casefold()][1]}"
            raise InputError(cause, number, path=source.path, excerpt=line)
        lines[name.casefold()] = name, number
    if not lines:
        raise InputError("this list has no student: write one name on each line", path=source.path)
    return [name for name, _ in lines.values()]


def write_sheets(
    folder: str, students: Sequence[str], kinds: Sequence[str], seed: int, steps: int | None, answer: str | None
) -> None:
    """A sheet depends on the student's name, so a late entry at the end of the list changes no other."""
    files: dict[str, bytes] = {}
    taken: set[str] = set()
    for student in students:
        for number, kind in enumerate(kinds, 1):
            exercise = make_exercise(kind, f"{seed} {student} {number}", steps, answer, taken)
            taken.add(exercise.problem)
            for part, text in (("sheets", exercise.problem), ("solutions", exercise.solution)):
                files[os.path.join(folder, part, student, f"{number}-{kind}.txt")] = text.encode()
    write_new_files(files)


def write_new_files(files: dict[str, bytes]) -> None:
    """Nothing is written if a file exists with other content, which may be an answer or a sheet that was handed out."""
    try:
        for path in filter(os.path.exists, files):
            with open(path, "rb") as stream:
                if stream.read() != files[path]:
                    raise InputError("this file exists with other content: remove it, or write elsewhere", path=path)
        for path, content in files.items():
            os.makedirs(os.path.dirname(path) or ".", exist_ok=True)
            write_whole(path, [content])
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}", path=error.filename) from None

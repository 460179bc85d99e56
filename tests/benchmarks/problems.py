"""Finds the problems in a folder, with what its manifest.tsv says of them."""

import csv
import random
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

SUFFIXES = {".cnf", ".dimacs", ".smt2", ".txt", ".lp", ".mps"}
COMPRESSIONS = {".gz", ".bz2", ".xz"}
ANSWERS = {"sat", "unsat", "error"}


class Problem(NamedTuple):
    path: Path
    name: str
    group: str
    expected: list[str]  # empty if unknown
    peer_seconds: float | None  # the best time in the manifest
    optimum: float | None = None


def find_problems(places, only=(), sample=None, seed=0):
    """The problems whose names hold one of `only`; with `sample`, that many of each group, drawn by the seed."""
    groups = defaultdict(dict)
    for place in places:
        for problem in _problems_in(Path(place).resolve()):
            if not only or any(part in problem.name for part in only):
                groups[problem.group][problem.path] = problem
    chosen = []
    for _, members in sorted(groups.items()):
        problems = list(members.values())
        if sample is not None and sample < len(problems):
            problems = sorted(random.Random(seed).sample(problems, sample))
        chosen += problems
    return chosen


def _problems_in(place):
    if not place.exists():
        raise SystemExit(f"{place}: no such file or folder")
    folder = place if place.is_dir() else place.parent
    root = next((parent for parent in (folder, *folder.parents) if (parent / "manifest.tsv").is_file()), folder)
    manifest = _read_manifest(root / "manifest.tsv")
    for path in sorted(place.rglob("*")) if place.is_dir() else [place]:
        relative = path.relative_to(root)
        entry = manifest.get(relative.as_posix(), {})
        plain = path.with_suffix("") if path.suffix.lower() in COMPRESSIONS else path
        if path.is_file() and (entry or path == place or plain.suffix.lower() in SUFFIXES):
            name = relative if len(relative.parts) > 1 else root.name / relative
            expected = (entry.get("expected") or "").split()
            known = expected if set(expected) <= ANSWERS else []
            optimum = float(entry["optimum"]) if entry.get("optimum") else None
            yield Problem(path, name.as_posix(), name.parts[0], known, _best_time(entry), optimum)


def _read_manifest(path):
    if not path.is_file():
        return {}
    with path.open(encoding="utf-8-sig", newline="") as lines:
        rows = csv.DictReader(lines, delimiter="\t")
        if "path" not in (rows.fieldnames or ()):
            raise SystemExit(f"{path}: the first line must name a column 'path'")
        return {row["path"]: row for row in rows}


def _best_time(entry):
    cells = [cell or "" for column, cell in entry.items() if column and column.endswith("_s")]
    return min((float(cell) for cell in cells if cell.replace(".", "", 1).isdigit()), default=None)

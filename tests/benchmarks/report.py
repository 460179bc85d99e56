"""Turns the records of runs into Markdown tables and a TSV file. Each ratio is taken over the files that both ran."""

import csv
import math
from collections import defaultdict
from itertools import combinations
from statistics import fmean, median

from tests.benchmarks.runs import contradict

SHIFT = 1.0
RESOLUTION = 0.001  # seconds; a shorter run may be measured as 0
EASY_SECONDS = 1.0
LISTED_FAMILIES = 15


def seconds(record):
    """The time that a run counts for: a miss is twice the limit."""
    return record[record["clock"]] if record["status"] == "answered" else 2 * record["timeout"]


def score(records):
    """The geometric mean of the times, shifted by one second."""
    return math.exp(fmean(math.log(seconds(record) + SHIFT) for record in records)) - SHIFT


def median_ratio(ours, theirs):
    """The median over the files of one solver's time over the other's. The score hides the easy files."""
    their_seconds = {record["problem"]: max(seconds(record), RESOLUTION) for record in theirs}
    return median(seconds(record) / their_seconds[record["problem"]] for record in ours)


def tail_ratios(runs):
    """Writing and checking over solving, for each refutation that takes more than a second."""
    timed = [run for run in runs if run["answers"] == ["unsat"] and run.get("solve_seconds")]
    return [run["tail_seconds"] / run["solve_seconds"] for run in timed if run[run["clock"]] > EASY_SECONDS]


def split(records, key):
    parts = defaultdict(list)
    for record in records:
        parts[record[key] if isinstance(key, str) else key(record)].append(record)
    return parts


def table(headings, rows):
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join("| " + " | ".join(str(cell).replace("|", "\\|") for cell in line) + " |" for line in lines)


def faults(records):
    """What must never happen: a wrong answer, a rejected certificate, or two solvers that contradict each other."""
    found = [
        f"{record['problem']}: {record['solver']} {record['status']} {record['message']}".rstrip()
        for record in records
        if record["status"] in ("wrong", "rejected")
    ]
    for problem, runs in split(records, "problem").items():
        for first, second in combinations(runs, 2):
            if contradict(first["answers"], second["answers"]):
                found.append(f"{problem}: {first['solver']} disagrees with {second['solver']}")
    return found


def markdown(records):
    limits = sorted({f"{record['clock']} time, limit {record['timeout']:g} s" for record in records})
    ours = [record for record in records if record["solver"] == "refute"]
    errors = [f"{record['problem']}: {record['message']}" for record in ours if record["status"] == "error"]
    sections = [
        f"Measured: {'; '.join(limits)}. Score: geometric mean shifted by 1 s, a miss counted as twice the limit.",
        _scores(records),
        _refute_details(records) if ours else "",
        _losses(records),
        _listing("Wrong answers, rejections and disagreements", faults(records)),
        _listing("Refute's errors", errors) if ours else "",
    ]
    return "\n\n".join(filter(None, sections)) + "\n"


def _listing(title, items):
    return f"{title}:\n\n" + "\n".join(f"- {item}" for item in items) if items else f"{title}: none."


def _paired(ours, theirs):
    shared = {record["problem"] for record in ours} & {record["problem"] for record in theirs}
    return [[record for record in records if record["problem"] in shared] for records in (ours, theirs)]


def _scores(records):
    rows = []
    for group, members in split(records, "group").items():
        solvers = split(members, "solver")
        for solver, runs in solvers.items():
            ours, theirs = _paired(solvers.get("refute", []), runs)
            ratios = ["", ""]
            if ours and solver != "refute":
                ratios = [f"{score(ours) / score(theirs):.2f}", f"{median_ratio(ours, theirs):.2f}"]
            answered = sum(run["status"] == "answered" for run in runs)
            total = sum(run[run["clock"]] for run in runs)
            peak = max(run["megabytes"] for run in runs)
            rows.append(
                [group, solver, len(runs), answered, f"{score(runs):.3f}", *ratios, f"{total:.1f}", f"{peak:.0f}"]
            )
    headings = ["group", "solver", "files", "answered", "score (s)", "Refute / peer", "the same, median by file"]
    return table([*headings, "time (s)", "peak MB"], rows)


def _refute_details(records):
    rows = []
    runs_of = split(records, "problem")
    for group, runs in split((record for record in records if record["solver"] == "refute"), "group").items():
        easy = [run for run in runs if _is_easy(run, runs_of[run["problem"]])]
        reached = sum(run["status"] == "answered" for run in easy)
        sizes = [run["certificate_bytes"] / 1000 for run in runs if run["certificate_bytes"] is not None]
        statuses = [run["status"] for run in runs]
        row = [group, sum(run["verified"] for run in runs)]
        row += [statuses.count(status) for status in ("rejected", "wrong", "timeout", "unknown", "error")]
        row.append(f"{reached} of {len(easy)} ({reached / len(easy):.0%})" if easy else "")
        row.append(f"{median(sizes):.1f} / {max(sizes):.1f}" if sizes else "")
        tails = tail_ratios(runs)
        row.append(_memory_excesses(runs, runs_of))
        rows.append([*row, f"{median(tails):.2f} ({len(tails)})" if tails else ""])
    headings = ["group", "verified", "rejected", "wrong", "timeout", "unknown", "error", "answered of a peer's 1 s"]
    headings += ["certificate kB, median / max", "over 3 x z3 + 100 MB", "median tail / solving (files)"]
    return table(headings, rows)


def _is_easy(run, runs):
    """Whether a peer answers within a second, by the manifest or else in this run."""
    if run["peer_seconds"] is not None:
        return run["peer_seconds"] <= EASY_SECONDS
    answered = [other for other in runs if other is not run and other["status"] == "answered"]
    return any(seconds(other) <= EASY_SECONDS for other in answered)


def _memory_excesses(runs, runs_of):
    pairs = [(run, other) for run in runs for other in runs_of[run["problem"]] if other["solver"] == "z3"]
    return sum(run["megabytes"] > 3 * other["megabytes"] + 100 for run, other in pairs) if pairs else ""


def _losses(records):
    """The families (folders) in which Refute's score is furthest behind the best peer's."""
    losses = []
    for family, members in split(records, lambda record: record["problem"].rpartition("/")[0]).items():
        solvers = split(members, "solver")
        ours = solvers.pop("refute", [])
        pairs = {peer: _paired(ours, runs) for peer, runs in solvers.items()}
        scores = [(score(theirs), score(own), peer) for peer, (own, theirs) in pairs.items() if own]
        if scores:
            best, own, peer = min(scores)
            if own > best:
                losses.append(((own + SHIFT) / (best + SHIFT), [family, f"{own:.3f}", peer, f"{best:.3f}"]))
    rows = [row for _, row in sorted(losses, reverse=True)[:LISTED_FAMILIES]]
    return table(["family on which Refute loses", "Refute (s)", "best peer", "its score (s)"], rows) if rows else ""


def write_tsv(records, path):
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(max(records, key=len)), delimiter="\t", lineterminator="\n")
        writer.writeheader()
        for record in records:
            writer.writerow(record | {key: " ".join(record[key]) for key in ("answers", "expected")})

"""Measurements of the work on several processes: the gate, and cube-and-conquer."""

import json
import random

from tests.benchmarks.families import circuit_equivalence, timed_system
from tests.benchmarks.process import measure
from tests.benchmarks.report import table

LIMIT_SECONDS = 900
FILES_PER_FOLDER = 500


def small_obligation(number, source):
    """The name and text of an unsatisfiable problem. Four kinds take turns: a branch, a parity, functions, clauses."""
    low, step, length = source.randint(0, 99), source.randint(1, 9), source.randint(3, 6)
    if number % 4 == 3:
        chain = [f"-{each} {each + 1} 0" for each in range(1, 4 * length)]
        source.shuffle(chain)
        return f"{number}.cnf", "\n".join([f"p cnf {4 * length} {4 * length + 1}", "1 0", *chain, f"-{4 * length} 0\n"])
    steps = range(length)
    if number % 4 == 0:
        logic, sort = "QF_LRA", "Real"
        facts = [f"(or (>= x{i + 1} (+ x{i} {step})) (= x{i + 1} (+ (* 2 x{i}) 1)))" for i in steps]
        facts += [f"(>= x0 {low})", f"(<= x{length} {low})"]
    elif number % 4 == 1:
        logic, sort = "QF_LIA", "Int"
        facts = [f"(= x{i + 1} (+ x{i} {2 * step}))" for i in steps] + [f"(= (+ x0 x{length}) {2 * low + 1})"]
    else:
        logic, sort = "QF_UF", "U"
        facts = [f"(or (= x{i} x{i + 1}) (= (f x{i}) (f x{i + 1})))" for i in steps]
        facts.append(f"(distinct (f x0) (f x{length}))")
    lines = [f"(set-logic {logic})", *["(declare-sort U 0)", "(declare-fun f (U) U)"] * (sort == "U")]
    lines += [f"(declare-const x{i} {sort})" for i in range(length + 1)]
    lines += [f"(assert (! {fact} :named fact{place}))" for place, fact in enumerate(facts)]
    return f"{number}.smt2", "\n".join([*lines, "(check-sat)\n"])


def gate_times(refute, scratch, settings):
    """Each folder is run twice, with a store and both reports: first to solve, and then to replay."""
    rows = []
    for place, count in enumerate(settings.counts):
        source, folder = random.Random(settings.seed), scratch / str(place)
        for number in range(count):
            name, text = small_obligation(number, source)
            path = folder / "obligations" / str(number // FILES_PER_FOLDER) / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
        command = [*refute, "gate", folder / "obligations", "--certificates", folder / "certificates"]
        command += ["--junit", folder / "junit.xml", "--audit", folder / "audit.json"]
        for which, replayed in (("first", 0), ("second", count)):
            run = measure(command, scratch, LIMIT_SECONDS)
            records = json.loads((folder / "audit.json").read_text())["obligations"] if run["exit"] == 0 else []
            if len(records) != count or sum(each["certificate"]["replayed"] for each in records) != replayed:
                raise SystemExit(f"the {which} run of {count} went wrong\n{run['output'][-1000:]}{run['errors']}")
            each = [f"{1000 * run[clock] / count:.2f}" for clock in ("wall", "cpu")]
            rows.append([count, which, f"{run['wall']:.2f}", *each, f"{run['megabytes']:.0f}"])
    return table(["obligations", "run", "time (s)", "each (ms)", "CPU each (ms)", "largest process (MB)"], rows)


def temporal_problem(variables, clauses, source):
    """Random disjunctions of two difference constraints. From about seven for each variable they are unsatisfiable."""

    def difference():
        first, second = source.sample(range(variables), 2)
        bound = source.randint(-100, 100)
        return f"(<= (- x{first} x{second}) {bound if bound >= 0 else f'(- {-bound})'})"

    lines = ["(set-logic QF_IDL)", *(f"(declare-const x{each} Int)" for each in range(variables))]
    lines += [f"(assert (or {difference()} {difference()}))" for _ in range(clauses)]
    return "\n".join([*lines, "(check-sat)\n"])


def _hard_problems(scratch, seed):
    """Two that split well, and model checking, where what is learnt in one cube is needed in all."""
    texts = {
        "multiplier.cnf": next(iter(circuit_equivalence(8, random.Random(seed))))[1],
        "temporal.smt2": temporal_problem(60, 455, random.Random(seed)),
        "fischer.smt2": next(text for name, text, _ in timed_system(6, random.Random(seed)) if "safe" in name),
    }
    for name, text in texts.items():
        (scratch / name).write_text(text)
    return [scratch / name for name in texts]


def cube_speed_ups(refute, scratch, settings):
    """The whole command includes the check, which has two processes either way. The search starts the workers."""
    rows = []
    for path in settings.files or _hard_problems(scratch, settings.seed):
        runs = []
        for options in ([], ["--jobs", settings.jobs]):
            run = measure([*refute, "solve", path, "--json", *options], scratch, LIMIT_SECONDS)
            record = json.loads(run["output"] or "{}")
            if not record.get("queries") or not all(query["checked"] for query in record["queries"]):
                raise SystemExit(f"{path.name}: no checked answer\n{run['errors']}".rstrip())
            runs.append({**run, **record["statistics"], "answers": record["answers"]})
        plain, split = runs
        if plain["answers"] != split["answers"]:
            raise SystemExit(f"{path.name}: the answers differ")
        row = [path.name, split.get("cubes", 0)]
        for clock in ("solve_seconds", "wall"):
            row += [f"{plain[clock]:.2f}", f"{split[clock]:.2f}", f"{plain[clock] / split[clock]:.2f}"]
        rows.append([*row, f"{split['cpu'] / plain['cpu']:.2f}"])
    jobs = f"--jobs {settings.jobs} (s)"
    headings = ["problem", "cubes", "search (s)", jobs, "speed-up", "whole (s)", jobs, "speed-up", "ratio of CPU time"]
    return table(headings, rows)

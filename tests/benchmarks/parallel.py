"""Measurements of the work on several processes: the gate, and the splitting of one problem."""

import json
import random
import time
from statistics import geometric_mean

from tests.benchmarks.families import circuit_equivalence, random_3sat, timed_system
from tests.benchmarks.process import measure
from tests.benchmarks.report import table

LIMIT_SECONDS = 900
FILES_PER_FOLDER = 500

HARD_SECONDS = 5  # with the default, for a problem to count
MOST_SECONDS = 14  # for a generated one
FAMILY_SECONDS = 24  # after which no further problem of a family is begun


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


def _random_clauses(logic, declarations, atom, clauses, source):
    def literal():
        return atom() if source.random() < 0.5 else f"(not {atom()})"

    assertions = [f"(assert (or {literal()} {literal()} {literal()}))" for _ in range(clauses)]
    return "\n".join([f"(set-logic {logic})", *declarations, *assertions, "(check-sat)\n"])


def _equality_problem(size, source):
    """Random clauses on the table of a function over five elements, whose arguments are among `size` unknowns."""
    elements, unknowns = [f"e{each}" for each in range(5)], [f"x{each}" for each in range(size)]
    declarations = ["(declare-sort U 0)", "(declare-fun f (U U) U)"]
    declarations += [f"(declare-const {name} U)" for name in elements + unknowns]
    terms = unknowns + ["(f {} {})".format(*source.sample(unknowns, 2)) for _ in range(size // 2)]
    declarations += [f"(assert (or {' '.join(f'(= {term} {each})' for each in elements)}))" for term in terms]
    atoms = ["(= {} {})".format(*source.sample(terms, 2)) for _ in range(8 * size)]
    return _random_clauses("QF_UF", declarations, lambda: source.choice(atoms), 20 * size, source)


def _linear_problem(size, source):
    """Random clauses over inequalities in `size` real unknowns, three in each."""

    def number(most):
        value = source.choice((-1, 1)) * source.randint(1, most)
        return value if value > 0 else f"(- {-value})"

    sums = [" ".join(f"(* {number(9)} x{each})" for each in source.sample(range(size), 3)) for _ in range(5 * size)]
    atoms = [f"(<= (+ {each}) {number(20)})" for each in sums]
    declarations = [f"(declare-const x{each} Real)" for each in range(size)]
    return _random_clauses("QF_LRA", declarations, lambda: source.choice(atoms), 13 * size, source)


def _planted(size, source):
    """Random 3-SAT with a model from which the signs of the literals lead away (Jia, Moore and Strain, 2005)."""
    model, lines = [source.choice((-1, 1)) * (each + 1) for each in range(size)], []
    while len(lines) < 4.5 * size:
        signs = [source.choice((-1, 1)) for _ in range(3)]
        if 1 in signs and source.random() < 0.5 ** signs.count(1):
            lines.append(" ".join(str(sign * each) for sign, each in zip(signs, source.sample(model, 3), strict=True)))
    return "".join([f"p cnf {size} {len(lines)}\n", *(f"{line} 0\n" for line in lines)])


def _first(family):
    return lambda size, source: next(family(size, source))[1]


# Each has a generator, the first size to try, and the step by which to change it.
HARD_FAMILIES = {
    "random 3-SAT": (_first(random_3sat), 320, 10),
    "planted 3-SAT": (_planted, 370, 10),
    "multipliers": (_first(circuit_equivalence), 8, 1),
    "QF_UF": (_equality_problem, 46, 2),
    "QF_IDL": (lambda size, source: temporal_problem(size, round(7.5 * size), source), 62, 3),
    "QF_LRA": (_linear_problem, 17, 1),
    "model checking": (_first(timed_system), 7, 1),
}


def _solve(refute, path, options, scratch, limit):
    """Return the seconds on the clock and the statistics, or None after the limit."""
    run = measure([*refute, "solve", path, "--json", *options], scratch, limit)
    if run["timed_out"]:
        return None
    record = json.loads(run["output"] or "{}")
    if not record.get("queries") or not all(query["checked"] for query in record["queries"]):
        raise SystemExit(f"{path.name}: no checked answer\n{run['errors']}".rstrip())
    return {**record["statistics"], "wall": run["wall"], "answers": " ".join(record["answers"])}


def _hard_problems(refute, scratch, seed):
    """Yield a family, a file and its default run. Sizes adapt, so that the problems are hard on any machine."""
    for family, (generator, size, step) in HARD_FAMILIES.items():
        source, end = random.Random(f"{family} {seed}"), time.monotonic() + FAMILY_SECONDS
        while time.monotonic() < end:
            path = scratch / f"size-{size}"
            path.write_text(generator(size, source))
            plain = _solve(refute, path, [], scratch, MOST_SECONDS)
            if plain and plain["wall"] >= HARD_SECONDS:
                yield family, path, plain
            else:
                size += step if plain else -step


def cube_speed_ups(refute, scratch, settings):
    """Times are those of the whole command, with the check. A file's family is its folder."""
    given = ((path.parent.name, path, _solve(refute, path, [], scratch, LIMIT_SECONDS)) for path in settings.files)
    rows, speed_ups = [], {}
    for family, path, plain in given if settings.files else _hard_problems(refute, scratch, settings.seed):
        if plain is None:
            continue
        limit = 2 * plain["wall"] + HARD_SECONDS
        split = _solve(refute, path, ["--jobs", settings.jobs], scratch, limit) or {"wall": limit}
        if split.get("answers", plain["answers"]) != plain["answers"]:
            raise SystemExit(f"{path.name}: the answers differ")
        if plain["wall"] >= HARD_SECONDS:
            speed_ups.setdefault(family, []).append(plain["wall"] / split["wall"])
        times = [f"{run.get(clock, limit):.2f}" for clock in ("solve_seconds", "wall") for run in (plain, split)]
        rows.append([family, path.name, plain["answers"], *times, f"{plain['wall'] / split['wall']:.2f}"])
    speed_ups["all"] = [each for family in speed_ups.values() for each in family]
    means = [[family, len(each), f"{geometric_mean(each):.2f}"] for family, each in speed_ups.items() if each]
    jobs = f"--jobs {settings.jobs} (s)"
    by_problem = table(["family", "problem", "answer", "search (s)", jobs, "whole (s)", jobs, "speed-up"], rows)
    by_family = table(["family", f"problems of {HARD_SECONDS} s or more", "geometric mean of the speed-up"], means)
    return f"{by_problem}\n\n{by_family}"

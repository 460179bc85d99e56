"""Seeded generators of problems that grow harder with their size.

A family is a function of a size and a random source. It yields a file's name, its text, and its answer where the
construction gives one.
"""

import random
from itertools import combinations
from math import isqrt

from tests.benchmarks.circuits import Circuit, adder_miter, multiplier_miter, revision_miter


def _script(logic, sort_of, assertions):
    declarations = [f"(declare-fun {name} () {sort})" for name, sort in sort_of.items()]
    return "\n".join([f"(set-logic {logic})", *declarations, *(f"(assert {a})" for a in assertions), "(check-sat)\n"])


def _cnf(variables, clauses):
    lines = [" ".join(map(str, [*clause, 0])) for clause in clauses]
    return "\n".join([f"p cnf {variables} {len(lines)}", *lines, ""])


def _integer(value):
    return str(value) if value >= 0 else f"(- {-value})"


def job_shop(size, source):
    """`size` jobs that each visit `size` machines, at the least makespan (found by z3) and at one less."""
    import z3

    jobs = [[(machine, source.randint(1, 99)) for machine in source.sample(range(size), size)] for _ in range(size)]
    starts = {f"s{job}_{step}": "Int" for job in range(size) for step in range(size)} | {"begin": "Int", "end": "Int"}
    rules = []
    on_machine = [[] for _ in range(size)]
    for job, steps in enumerate(jobs):
        rules.append(f"(>= (- s{job}_0 begin) 0)")
        for step, (machine, duration) in enumerate(steps):
            following = f"s{job}_{step + 1}" if step + 1 < size else "end"
            rules.append(f"(>= (- {following} s{job}_{step}) {duration})")
            on_machine[machine].append((f"s{job}_{step}", duration))
    for operations in on_machine:
        for (first, first_takes), (second, second_takes) in combinations(operations, 2):
            rules.append(f"(or (>= (- {second} {first}) {first_takes}) (>= (- {first} {second}) {second_takes}))")

    def by_deadline(deadline):
        return _script("QF_IDL", starts, [*rules, f"(<= (- end begin) {deadline})"])

    too_early, in_time = 0, sum(duration for steps in jobs for _, duration in steps)
    while in_time - too_early > 1:
        deadline = (too_early + in_time) // 2
        solver = z3.SolverFor("QF_IDL")
        solver.from_string(by_deadline(deadline))
        answer = solver.check()
        if answer == z3.unknown:
            raise KeyboardInterrupt  # with no limit set, z3 gives up only on Ctrl-C
        too_early, in_time = (too_early, deadline) if answer == z3.sat else (deadline, in_time)
    yield f"{size:02}-optimum.smt2", by_deadline(in_time), "sat"
    yield f"{size:02}-below.smt2", by_deadline(too_early), "unsat"


def circuit_equivalence(size, source):
    """A multiplier against itself with the operands swapped, and a ripple adder against a parallel-prefix adder."""
    yield f"multiplier-{size:02}.cnf", _cnf(*multiplier_miter(size, source)), "unsat"
    yield f"adder-{2**size:04}.cnf", _cnf(*adder_miter(2**size, source)), "unsat"


def circuit_revision(size, source):
    """A multiplier against its copy, and against a copy whose adders have been rewritten."""
    yield f"copy-{size:02}.cnf", _cnf(*revision_miter(size, source, Circuit.ripple_sum)), "unsat"
    yield f"rewritten-{size:02}.cnf", _cnf(*revision_miter(size, source, Circuit.rewritten_sum)), "unsat"


def factoring(size, source):
    """Two factors of `size` bits for a prime, and for a product of two primes."""

    def prime(low, high):
        while True:
            number = source.randrange(low, high) | 1
            if all(number % divisor for divisor in range(3, isqrt(number) + 1, 2)):
                return number

    composite = prime(2 ** (size - 1), 2**size) * prime(2 ** (size - 1), 2**size)
    for name, number, answer in (("prime", prime(4**size // 4, 4**size), "unsat"), ("composite", composite, "sat")):
        circuit = Circuit()
        bits = circuit.product(circuit.inputs(size), circuit.inputs(size))
        outputs = [[bit if number >> place & 1 else -bit] for place, bit in enumerate(bits)]
        yield f"{size:02}-{name}.cnf", _cnf(circuit.variables, circuit.clauses + outputs), answer


def cardinality(size, source):
    """Two partitions of 4 * `size` + 1 variables: at most two are true in each part of one, and false in the other."""
    variables, clauses = list(range(1, 4 * size + 2)), []
    for sign in (1, -1):
        source.shuffle(variables)
        parts = [variables[:5], *(variables[start : start + 4] for start in range(5, len(variables), 4))]
        clauses += [[sign * each for each in triple] for part in parts for triple in combinations(part, 3)]
    yield f"{size:02}.cnf", _cnf(len(variables), clauses), "unsat"


def colouring(size, source):
    """Four colours for a random graph of `size` vertices, near the threshold."""
    colours = [[4 * vertex + each for each in range(1, 5)] for vertex in range(size)]
    for copy in "ab":
        edges = source.sample(list(combinations(colours, 2)), round(4.3 * size))
        clashes = [[-a, -b] for first, second in edges for a, b in zip(first, second, strict=True)]
        yield f"{size}-{copy}.cnf", _cnf(4 * size, colours + clashes), "-"


def timed_system(size, source):
    """Fischer's mutual exclusion for `size` processes, unrolled. It is safe if waiting outlasts writing."""
    writing = source.randint(2, 9)
    yield f"fischer-{size:02}-safe.smt2", _fischer(size, 2 * size + 4, writing, writing), "unsat"
    yield f"fischer-{size:02}-faulty.smt2", _fischer(size, 2 * size + 4, writing, writing - 1), "sat"


def _fischer(processes, steps, writing, waiting):
    """A clock is `now` less its last `reset`. At each step time passes, and then at most one process moves."""
    everyone, places = range(processes), ("idle", "asking", "waiting", "inside")
    sorts, rules, clashes = {}, [], []
    for step in range(steps + 1):
        sorts[f"now{step}"] = "Real"
        for process in everyone:
            sorts |= {f"{flag}{process}_{step}": "Bool" for flag in (*places, "holds", "moves")}
            sorts[f"reset{process}_{step}"] = "Real"
            rules += [f"(not (and {a}{process}_{step} {b}{process}_{step}))" for a, b in combinations(places, 2)]
        for first, second in combinations(everyone, 2):
            rules.append(f"(not (and moves{first}_{step} moves{second}_{step}))")
            clashes.append(f"(and inside{first}_{step} inside{second}_{step})")
    rules += [f"(and idle{process}_0 (not holds{process}_0) (= reset{process}_0 now0))" for process in everyone]
    for step in range(steps):
        now = f"now{step + 1}"
        free, freed = (" ".join(f"(not holds{other}_{at})" for other in everyone) for at in (step, step + 1))
        kept = " ".join(f"(= holds{other}_{step} holds{other}_{step + 1})" for other in everyone)
        rules.append(f"(>= (- {now} now{step}) 0)")
        rules.append(f"(or {' '.join(f'moves{other}_{step}' for other in everyone)} (and {kept}))")
        for process in everyone:
            old, new = f"{process}_{step}", f"{process}_{step + 1}"
            clock, restart = f"(- {now} reset{old})", f"(= reset{new} {now})"
            ousted = " ".join(f"(not holds{other}_{step + 1})" for other in everyone if other != process)
            moves = [
                f"(and (or idle{old} waiting{old}) {free} asking{new} {restart} {kept})",
                f"(and asking{old} waiting{new} {restart} holds{new} {ousted})",
                f"(and waiting{old} holds{old} (> {clock} {waiting}) inside{new} {kept})",
                f"(and inside{old} idle{new} {freed})",
            ]
            stays = " ".join(f"(= {state}{old} {state}{new})" for state in (*places, "reset"))
            rules.append(f"(=> asking{old} (<= {clock} {writing}))")
            rules.append(f"(ite moves{old} (or {' '.join(moves)}) (and {stays}))")
    return _script("QF_RDL", sorts, [*rules, f"(or {' '.join(clashes)})"])


def infeasible_lp(size, source):
    """Sparse rows that a point satisfies, and one more that contradicts a positive combination of a few of them."""
    point = [source.randint(0, 20) for _ in range(size)]
    rows = []
    for _ in range(3 * size // 2):
        centre = source.randrange(size)
        columns = [(centre + offset) % size for offset in source.sample(range(min(size, 15)), 4)]
        row = {column: source.choice((-1, 1)) * source.randint(1, 9) for column in columns}
        rows.append((row, sum(factor * point[column] for column, factor in row.items()) + source.randint(0, 5)))
    opposite, total = {}, 0
    for row, bound in source.sample(rows, max(2, size // 10)):
        weight = source.randint(1, 3)
        total += weight * bound
        for column, factor in row.items():
            opposite[column] = opposite.get(column, 0) - weight * factor
    rows.append((opposite, -total - 1))
    source.shuffle(rows)
    rules = [f"(>= x{column} 0)" for column in range(size)]
    for row, bound in rows:
        terms = " ".join(f"(* {_integer(factor)} x{column})" for column, factor in row.items())
        rules.append(f"(<= (+ {terms}) {_integer(bound)})")
    yield f"{size:04}.smt2", _script("QF_LRA", {f"x{column}": "Real" for column in range(size)}, rules), "unsat"


def _random_clause(variables, source):
    return [source.choice((-1, 1)) * variable for variable in source.sample(range(1, variables + 1), 3)]


def random_3sat(size, source):
    """Uniform 3-SAT on `size` variables at the threshold of 4.26 clauses a variable."""
    for copy in "abc":
        clauses = [_random_clause(size, source) for _ in range(round(4.26 * size))]
        yield f"{size}-{copy}.cnf", _cnf(size, clauses), "-"


def large_cnf(size, source):
    """`size` clauses that are easy to decide: sparse 3-SAT around a model, and a refutation that uses them all."""
    variables = max(3, size * 2 // 5)
    model = {source.choice((-1, 1)) * variable for variable in range(1, variables + 1)}
    clauses = []
    while len(clauses) < size:
        clause = _random_clause(variables, source)
        if not model.isdisjoint(clause):
            clauses.append(clause)
    yield f"{size}-planted.cnf", _cnf(variables, clauses), "sat"
    rungs = size // 4
    clauses = [[1, 2], [-(2 * rungs + 1)], [-(2 * rungs + 2)]]
    for rung in range(rungs):
        left, right, side = 2 * rung + 1, 2 * rung + 2, 2 * rungs + 3 + rung
        clauses += [[-foot, sign * side, left + 2, right + 2] for foot in (left, right) for sign in (1, -1)]
    source.shuffle(clauses)
    yield f"{size}-ladder.cnf", _cnf(3 * rungs + 2, clauses), "unsat"


def many_queries(size, source):
    """`size` satisfiable queries, each in a `push`: alone, over a fixed base, and along the paths of a program."""
    point = [source.randrange(1000) for _ in range(100)]

    def met(first, second):
        return f"(> (+ x{first} x{second}) {source.randrange(point[first] + point[second] + 1) - 1})"

    def script(count, base):
        declarations = [f"(declare-const x{i} Int)" for i in range(count)]
        queries = [f"(push 1)(assert {met(*source.sample(range(count), 2))})(check-sat)(pop 1)" for _ in range(size)]
        return "\n".join([*declarations, *base, *queries, ""])

    answers = " ".join(["sat"] * size)
    yield f"{size}-alone.smt2", script(10, []), answers
    base = [f"(assert (and (<= 0 x{i} 999) (or {met(i, i // 2)} (< (+ x{i} 2) x{(i + 1) % 100}))))" for i in range(100)]
    yield f"{size}-over-a-base.smt2", script(100, base), answers
    lines, depth = [f"(declare-const b{i} (_ BitVec 8))" for i in range(25)], 0
    for _ in range(size):
        if depth == 24:
            levels = source.randint(1, 6)
            lines.append(f"(pop {levels})")
            depth -= levels
        depth += 1
        order, limit = source.choice(("bvult", "bvuge")), source.randint(20, 200)
        branch = f"({order} (bvadd b{depth - 1} b{depth}) (_ bv{limit} 8))"
        lines.append(f"(push 1)(assert {branch})(check-sat)")
    yield f"{size}-paths.smt2", "\n".join([*lines, ""]), answers


FAMILIES = {
    "job-shop": (job_shop, (6, 8, 10, 11, 12)),
    "circuit-equivalence": (circuit_equivalence, (5, 6, 7, 8)),
    "circuit-revision": (circuit_revision, (16, 32, 64)),
    "factoring": (factoring, (14, 16, 18)),
    "cardinality": (cardinality, (15, 20, 25)),
    "colouring": (colouring, (150, 180, 210)),
    "timed-system": (timed_system, (3, 4, 5, 6, 7)),
    "infeasible-lp": (infeasible_lp, (40, 55, 70, 85, 100, 130)),
    "random-3sat": (random_3sat, (150, 200, 250, 300)),
    "large-cnf": (large_cnf, (1_000_000,)),
    "many-queries": (many_queries, (2000,)),
}


def generate(folder, families, seed=0, sizes=None):
    """Write the families into a new or empty folder, with a manifest."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise SystemExit(f"{folder}: exists and is not an empty folder")
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "manifest.tsv").open("w") as manifest:
        print("path\texpected", file=manifest)
        for family in families:
            generator, usual_sizes = FAMILIES[family]
            (folder / family).mkdir(exist_ok=True)
            for size in sizes or usual_sizes:
                for name, text, answer in generator(size, random.Random(f"{family} {size} {seed}")):
                    (folder / family / name).write_text(text)
                    print(f"{family}/{name}\t{answer}", file=manifest, flush=True)

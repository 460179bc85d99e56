"""Time and memory on easy problems of growing size, where reading, encoding, writing and checking are all the work."""

from tests.benchmarks.process import measure
from tests.benchmarks.report import table
from tests.benchmarks.solvers import read_answers

MEGABYTES = (2.5, 25)


def _implications(count):
    clauses = "".join(f"-{i} {i + 1} 0\n" for i in range(1, count))
    return f"p cnf {count} {count + 1}\n1 0\n{clauses}-{count} 0\n"


def _equal_states(count):
    steps = "".join(
        f"(declare-const state{i + 1} U)(declare-const go{i + 1} Bool)"
        f"(assert (=> go{i} (and go{i + 1} (= state{i + 1} (step state{i})))))\n"
        for i in range(count)
    )
    opening = "(declare-sort U 0)(declare-fun step (U) U)(declare-const state0 U)(declare-const go0 Bool)"
    opening += "(assert go0)(assert (= state0 (step state0)))\n"
    return f"{opening}{steps}(assert (distinct state0 state{count}))(check-sat)"


def _bounded_sums(count):
    rows = "".join(
        f"(declare-const left{i} Real)(declare-const right{i} Real)"
        f"(assert (and (<= left{i} {i}) (>= (+ left{i} (* 2 right{i})) {i + 1})))\n"
        for i in range(count)
    )
    return rows + "(check-sat)"


SHAPES = {
    "implications": (_implications, "unsat"),
    "equal states": (_equal_states, "unsat"),
    "sums": (_bounded_sums, "sat"),
}


def growth(refute, scratch, settings):
    rows = []
    for name, (make, expected) in SHAPES.items():
        for megabytes in MEGABYTES:
            count = 20_000
            for _ in range(2):
                count = round(count * megabytes * 1e6 / len(make(count)))
            size = (scratch / "problem").write_text(make(count))
            run = measure([*refute, "solve", scratch / "problem"], scratch, settings.timeout, settings.cpu)
            seconds = run["cpu" if settings.cpu else "wall"]
            shown = f"{seconds:.1f}" if read_answers(run["output"]) == [expected] else "not answered"
            rows.append([name, f"{size / 1e6:.1f}", shown, f"{run['megabytes']:.0f}"])
    return table(["problem", "file (MB)", "seconds", "peak memory (MB)"], rows)

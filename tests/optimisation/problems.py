"""Random scripts with objectives, and what Refute makes of them. `python -m tests.optimisation.problems N` tries N."""

import io
import sys
from collections import Counter
from random import Random

import z3

from checker.audit import check
from prover.formats.source import from_bytes
from prover.frontend.run import Run
from prover.problems import problem_of
from prover.solving.options import Options
from tests.soundness.judge import Undecided
from tests.soundness.optima import is_true

KINDS = ("real", "integer", "mixed", "difference", "functions", "soft", "counts")
BOOLEANS = [f"p{index}" for index in range(7)]


def solved(text, language="smtlib", **options):
    """The outcomes, and the verdicts of a separate check of the certificate."""
    problem = problem_of(from_bytes(text.encode(), format=language), optimising=True)
    with Run(problem, Options(**options)) as run:
        outcomes = run.solve()
        audit = check(problem.checked_bytes, io.BytesIO(run.certificate.text().encode()))
    assert audit.failure is None, f"{audit.failure}\n{text}"
    return outcomes, [verdict.answer for verdict in audit.verdicts]


class Generator:
    def __init__(self, random, kind):
        self.random, self.kind = random, kind
        sorts = {"real": ["Real"], "integer": ["Int"], "difference": [random.choice(["Int", "Real"])]}
        self.sorts = {name: random.choice(sorts.get(kind, ["Int", "Real"])) for name in "wxyz"[: random.randint(1, 4)]}

    def unknown(self):
        random, name = self.random, self.random.choice(list(self.sorts))
        if self.kind == "functions" and random.random() < 0.3:
            return f"(f {name})"
        if self.kind in ("mixed", "integer") and random.random() < 0.15:
            periodic = [f"(mod {name} 3)", f"(div {name} 2)", f"(abs {name})"]
            return random.choice([*(periodic if self.sorts[name] == "Int" else []), f"(ite {self.literal()} {name} 2)"])
        return name

    def sum(self):
        random = self.random
        if self.kind == "difference":
            return f"(- {self.unknown()} {random.choice([self.unknown(), '0'])})"
        if self.kind == "counts":
            parts = [f"(ite {self.literal()} {random.randint(-2, 9)} {random.choice([0, 0, 3])})" for _ in range(5)]
        else:
            parts = [f"(* {random.randint(-4, 4)} {self.unknown()})" for _ in range(random.randint(1, 3))]
        return f"(+ {' '.join(parts)} {random.randint(0, 3)})"

    def literal(self):
        name = self.random.choice(BOOLEANS)
        return self.random.choice([name, f"(not {name})"])

    def atom(self):
        random = self.random
        if random.random() < {"soft": 0.9, "counts": 0.6}.get(self.kind, 0.1):
            return self.literal()
        relation = random.choice(["<=", ">=", "<=", ">=", "<", ">", "=", "distinct"])
        return f"({relation} {self.sum()} {random.randint(-9, 20)})"

    def formula(self):
        parts = [self.atom() for _ in range(self.random.choice([1, 2, 2, 3]))]
        return f"({self.random.choice(['or', 'or', 'or', 'or', 'and'])} {' '.join(parts)})" if parts[1:] else parts[0]

    def objective(self):
        random = self.random
        if self.kind != "soft" and random.random() < 0.85:
            return [f"({random.choice(['minimize', 'maximize'])} {self.sum()})"]
        weights = random.choice([[1], [1, 2, 3, 5, 8], [0, -2, 2.5, 1, 100]])
        group = random.choice(["", " :id g"])
        return [f"(assert-soft {self.formula()} :weight {random.choice(weights)}{group})" for _ in range(14)]

    def script(self):
        random = self.random
        lines = [f"(declare-const {name} {sort})" for name, sort in self.sorts.items()]
        lines += [f"(declare-const {name} Bool)" for name in BOOLEANS] + ["(declare-fun f (Real) Real)"]
        lines += [f"(assert (<= -9 {name} 30))" for name in self.sorts if random.random() < 0.6]
        lines += [f"(assert {self.formula()})" for _ in range(random.randint(0, 3))]
        lines += ["(push 1)"] * (random.random() < 0.3)
        lines += [f"(assert {self.formula()})" for _ in range(random.randint(0, 3))]
        lines += [line for _ in range(random.choice([1, 1, 1, 2, 3])) for line in self.objective()]
        query = f"(check-sat-assuming ({self.literal()}))" if random.random() < 0.15 else "(check-sat)"
        return "\n".join([*lines, query])


def try_script(seed):
    """Return the status, after z3 has confirmed it."""
    kind = KINDS[seed % len(KINDS)]
    script = Generator(Random(seed), kind).script()
    [outcome], [verdict] = solved(script, timeout=20)
    assert outcome.checked, f"{outcome.reason}\n{script}"
    assert outcome.answer != "unknown" or kind == "functions", f"{outcome.reason}\n{script}"
    try:
        assert is_true(script, verdict), f"{verdict}\n{script}"
    except Undecided:
        return "not confirmed"
    return outcome.status


def agrees_with_optimize(seed):
    """Whether z3's own optimiser has the same first optimum, if Refute finds one."""
    script = Generator(Random(seed), KINDS[seed % len(KINDS)]).script()
    [verdict] = solved(script)[1]
    if not verdict.startswith("optimal"):
        return None
    context = z3.Context()
    try:
        answer = z3.Z3_eval_smtlib2_string(context.ref(), f"(set-option :timeout 2000){script}(get-objectives)")
        value = z3.parse_smt2_string(f"(assert (= 0.0 {_first_value(answer)}))", ctx=context)[0].arg(1)
    except z3.Z3Exception:
        return None
    finally:
        z3.reset_params()  # the time limit is global
    return str(z3.simplify(value)) == verdict.split()[1]


def _first_value(answer):
    words = answer.replace("(", " ( ").replace(")", " ) ").split()[3:]
    entry = []
    for word in words:
        entry.append(word)
        if entry.count("(") == entry.count(")"):
            break
    value = []
    for word in reversed(entry[:-1]):
        value.insert(0, word)
        if value.count("(") == value.count(")"):
            break
    return " ".join(value)


if __name__ == "__main__":
    seeds = range(int(sys.argv[2]) if sys.argv[2:] else 0, int(sys.argv[1]))
    print(dict(Counter(map(try_script, seeds))))
    print("z3's optimiser agrees:", dict(Counter(map(agrees_with_optimize, seeds))))

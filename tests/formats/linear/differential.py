"""Random models, written by real tools, must be read back with the rows, bounds, integrality and objective they had.

    python -m tests.formats.linear.differential [--models N] [--seed S] [WRITER...]

Writers rename variables, so each is known by its cost. With names that no LP or MPS file can hold, which some writers
put out all the same, an error or a warning is right too. A silent difference never is.
"""

import argparse
import random
import sys
import tempfile
from collections import Counter
from math import inf
from pathlib import Path

from prover.errors import InputError
from prover.formats.linear.emit import translate_program
from prover.formats.linear.lp import read_lp
from prover.formats.linear.mps import read_mps
from prover.formats.source import from_bytes
from tests.formats.linear.writers import WRITERS, Constraint, Model, Variable, is_installed

AWKWARD = """x y z1 e1 E2x bin gen end st min max sos semi int bound bounds general Binary free inflow nancy RHS RANGES
BOUND MARKER NAME MI UP FR S1 x(1,2) x.y a_b x#1 $v x' {k} a_name_that_is_longer_than_any_field_of_fixed_MPS""".split()  # noqa: SIM905
ILLEGAL = ["on-peak", "x-1", "two words", "a+c", "2x", "7", "x[3,4]", "a:d", "a*e", "é", "inf", ".5x", "a<f", "a/g"]
NUMBERS = [1, 1, 2, 3, 10, 0.5, 0.1, 2.25, 0.0001, 12345.5, 3e6]
LOSSES = {  # what a writer leaves out of its file, or gets wrong in it
    ("pulp", "lp"): {"constant"},
    ("pulp", "mps"): {"constant"},
    ("mip", "lp"): {"constant"},
    ("mip", "mps"): {"sense", "constant"},
    ("cplex", "mps"): {"constant"},
    ("swiglpk", "lp"): {"constant"},
    ("swiglpk", "mps"): {"sense", "constant"},
}


def random_model(rng, names):
    def number():
        return rng.choice(NUMBERS) * rng.choice((1, -1))

    def interval(low, high):
        return rng.choice([(low, inf), (-inf, high), (low, high), (low, low)])

    variables = []
    for position, name in enumerate(rng.sample(names, rng.randint(2, 9))):
        kind = rng.choice("CCIB")
        low, high = sorted(number() if kind == "C" else rng.randint(-4, 4) for _ in range(2))
        choices = [(0, inf), (-inf, inf), (0, abs(high)), interval(low, high), interval(low, high)]
        bounds = rng.choice([(0, 1), (0, 1), (0, 0), (1, 1)] if kind == "B" else choices)
        variables.append(Variable(name, *bounds, kind, (position + 1) * rng.choice((1, -1)) * 11))
    constraints = []
    for name in rng.sample(names, rng.randint(1, 5)):
        positions = sorted(rng.sample(range(len(variables)), rng.randint(1, len(variables))))
        sides = interval(*sorted([number(), rng.choice([0, number()])]))
        constraints.append(Constraint(name, {position: number() for position in positions}, *sides))
    return Model(variables, constraints, rng.random() < 0.5, rng.choice([0, 2.5, -7]))


def rounded(value):
    return float(f"{float(value):.8g}")


def summary(variables, rows, maximise, constant):
    """What has to be the same, in a form that does not depend on names, order, or how a range is written."""
    sign = -1 if maximise else 1
    halves = set()
    for factors, lower, upper in rows:
        terms = tuple(sorted((abs(cost), rounded(factor)) for cost, factor in factors.items()))
        halves |= {(terms, ">=", round(lower, 6)), (terms, "<=", round(upper, 6))}
    return {
        "columns": sorted(
            (abs(cost), rounded(low), rounded(high), integer or low == high) for cost, low, high, integer in variables
        ),
        "rows": sorted(half for half in halves if abs(half[2]) < inf),
        "sense": sorted(sign * cost for cost, *_ in variables),
        "constant": sign * constant,
    }


def as_built(model):
    variables = [(each.cost, each.lower, each.upper, each.kind != "C") for each in model.variables]
    rows = [
        ({variables[position][0]: factor for position, factor in row.factors.items()}, row.lower, row.upper)
        for row in model.constraints
    ]
    return summary(variables, rows, model.maximise, model.constant)


def as_read(program):
    """A column whose cost is no multiple of 11 is the writer's own: the constant 1, or the slack of a range."""
    costs, constant = Counter(), 0.0
    for factor, column in program.objective.terms:
        if column is None or factor % 11:
            constant += float(factor)
        else:
            costs[column] += int(factor)

    def bounds(column):
        return -inf if column.lower is None else float(column.lower), inf if column.upper is None else float(
            column.upper
        )

    rows = []
    for row in program.rows:
        lower = max((float(value) for relation, value in row.sides if relation != "<="), default=-inf)
        upper = min((float(value) for relation, value in row.sides if relation != ">="), default=inf)
        factors = Counter()
        for factor, column in row.terms:
            if costs[column]:
                factors[costs[column]] += factor
            elif factor:
                least, most = sorted(float(factor) * bound for bound in (bounds(column) if column else (1, 1)))
                lower, upper = lower - most, upper - least
        if factors or not lower <= 0 <= upper:
            rows.append((factors, lower, upper))
    variables = [(cost, *bounds(column), column.integer) for column, cost in costs.items() if cost]
    return summary(variables, rows, program.objective.maximise, constant)


def trial(writer, language, seed, folder):
    """The outcome for one model, and the details of a wrong one."""
    rng = random.Random(seed)
    legal = seed % 4 != 0
    model = random_model(rng, AWKWARD if legal else AWKWARD + ILLEGAL)
    for old in Path(folder).iterdir():
        old.unlink()
    try:
        WRITERS[writer](model, f"{folder}/model.{language}")
    except Exception as error:
        return ("wrong", f"not written: {error!r}") if legal else ("not written", "")
    (path,) = Path(folder).iterdir()
    try:
        source = from_bytes(path.read_bytes(), f"model.{language}")
        program = (read_lp if language == "lp" else read_mps)(source)
        warnings = translate_program(program).warnings
    except InputError as error:
        return ("wrong", f"{error}\n{source.text}") if legal else ("refused", "")
    built, read = as_built(model), as_read(program)
    different = [key for key in built if built[key] != read[key] and key not in LOSSES.get((writer, language), ())]
    if not different:
        return ("same, with a warning" if warnings else "same"), "\n".join(warnings)
    if warnings and not legal:
        return "different, with a warning", ""
    return "wrong", "".join(f"{key} built: {built[key]}\n{key} read:  {read[key]}\n" for key in different) + source.text


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("writers", nargs="*", default=[*filter(is_installed, WRITERS)], metavar="WRITER")
    parser.add_argument("--models", type=int, default=1000, help="for each writer and format")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    failed = not arguments.writers
    with tempfile.TemporaryDirectory() as folder:
        for writer in arguments.writers:
            for language in ("lp", "mps"):
                outcomes = Counter()
                for seed in range(arguments.seed, arguments.seed + arguments.models):
                    outcome, details = trial(writer, language, seed, folder)
                    outcomes[outcome] += 1
                    if outcome == "wrong" and outcomes[outcome] == 1:
                        print(f"{writer}, {language}, seed {seed}:\n{details}")
                print(f"{writer} {language}: " + "; ".join(f"{count} {each}" for each, count in outcomes.most_common()))
                failed |= "wrong" in outcomes
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())

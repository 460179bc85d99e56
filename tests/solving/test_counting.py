"""Sums of `ite` terms, and integers that must differ."""

from functools import reduce
from io import BytesIO
from itertools import combinations
from random import Random

import pytest

from prover.budget import Budget
from prover.encoding.assertions import split_conjunctions
from prover.formats.conversion import commands_of
from prover.formats.smtlib.printer import format_term, subterms
from prover.formats.smtlib.reader import ScriptReader
from prover.proof.writer import CertificateWriter
from prover.solving import strategy
from prover.solving.context import Context
from prover.solving.counted import counted_search
from prover.solving.options import Options
from prover.structure.distinct import Differences
from prover.structure.relaxation import Nest
from prover.terms.operators import ITE
from prover.terms.table import Terms
from tests.checker.writing import outcome
from tests.oracle import solve, z3_answers


def spelt(number):
    return f"(- {-number})" if number < 0 else str(number)


def sums(random, nested):
    def literal():
        return random.choice(["p{}", "p{}", "(not p{})", "(or p{} p0)"]).format(random.randrange(7))

    def choice(depth):
        branches = [choice(depth - 1) if depth and random.random() < 0.5 else number() for _ in "ab"]
        return f"(ite {literal()} {branches[0]} {branches[1]})"

    def number():
        return random.choice(["0", "0", "1", "1", "2", "(- 3)", "5", "0.5"])

    def total():
        if nested and random.random() < 0.3:
            return (
                "(let ((s 0)) " + "".join(f"(let ((s (ite {literal()} (+ s {number()}) s))) " for _ in "abc") + "s))))"
            )
        return f"(+ {' '.join(choice(2 * nested) for _ in range(random.randint(1, 6)))})"

    def atom():
        return f"({random.choice(['<', '<=', '=', '>=', '>'])} {total()} {spelt(random.randint(-1, 6))})"

    formulas = [random.choice([atom(), atom(), f"(not {atom()})", f"(or {atom()} {literal()})"]) for _ in range(4)]
    formulas += [f"(or {literal()} {literal()})" for _ in range(3)]
    asserted = [f"(assert {each})" for each in formulas]
    asserted.insert(random.randint(3, 7), "(push 1)")
    return "".join(f"(declare-const p{n} Bool)" for n in range(7)) + "".join(asserted) + "(check-sat)"


def differences(random):
    count, low = random.randint(4, 6), random.randint(-3, 1)
    members = [random.choice([f"x{n}", f"x{n}", f"(+ x{n} 1)", f"(- 2 x{n})"]) for n in range(count)]
    lines = [f"(declare-const x{n} Int)" for n in range(count)]
    for each in members:
        least, most = low + (random.random() < 0.2), low + count - random.choice([1, 1, 2])
        forms = [
            f"(<= {spelt(least)} {each} {spelt(most)})",
            f"(and (> (* 2 {each}) {spelt(2 * least - 1)}) (not (>= {each} {spelt(most + 1)})))",
            f"(or {' '.join(f'(= {spelt(value)} {each})' for value in range(least, most + 1))})",
        ]
        lines.append(f"(assert {random.choice(forms * 4 + [f'(= {spelt(least)} {each})'])})")
        lines += [f"(assert (not (= {each} {spelt(low + 1)})))"] * (random.random() < 0.2)
    pairs = ["(not (= {0} {1}))", "(distinct {1} {0})", "(or (< {0} {1}) (> {0} {1}))", "(or (< {0} {1}) (< {1} {0}))"]
    if random.random() < 0.5:
        lines.append(f"(assert (distinct {' '.join(members + [spelt(low)] * (random.random() < 0.2))}))")
    else:
        lines += [f"(assert {random.choice(pairs).format(*pair)})" for pair in combinations(members, 2)]
    return "".join(lines) + "(check-sat)"


def encoded(script):
    """A search that holds a script's assertions, and those."""
    terms = Terms()
    formulas = [each.terms[0] for each in commands_of(ScriptReader(terms, Budget()), script) if each.name == "assert"]
    context = Context(terms, Options(), Budget())
    context.prepare(formulas, [])
    return context, formulas


def is_proved(script, terms, step):
    """Whether the checker accepts a step, as the refutation of the script beside the denial of its clause."""
    stream, denials = BytesIO(), [f"(assert {format_term(terms.of_literal(-each))})" for each in step.literals]
    CertificateWriter(terms, stream).refutation_by(step)
    return outcome(script.replace("(check-sat)", "".join(denials) + "(check-sat)"), stream.getvalue()) == "unsat"


def test_the_rows_of_nests_are_proved():
    tried = 0
    for seed in range(6):
        context, formulas = encoded(script := sums(Random(seed), nested=True))
        nests = [Nest(context.terms, term) for term in subterms(formulas) if term.operator == ITE]
        for step in (step for nest in nests[::4] if nest.steps for step in nest.rows()):
            tried += 1
            assert is_proved(script, context.terms, step)
    assert tried > 200


def test_hall_and_the_bounds_on_a_sum_are_proved_and_complete():
    answers = set()
    for seed in range(150):
        context, formulas = encoded(script := differences(Random(seed)))
        found = Differences(context.terms, split_conjunctions(context.encoder, formulas))
        refutation = found.refutation()
        answers.add(answer := "unsat" if refutation else "sat")
        assert [answer] == z3_answers(script), script
        step = refutation or found.sum_bounds(found.cliques[0])[seed % 2]  # one only, since they share their premises
        assert is_proved(script, context.terms, step), script
    assert answers == {"sat", "unsat"}


def test_counts_as_clauses(monkeypatch):
    def run(self):
        self.search = counted_search(self.encode(), self.goal.permanent, self.goal.assumed)
        assert not self.search.solver.theories
        return self.search.solve()

    monkeypatch.setattr(strategy.Strategy, "run", run)
    scripts = [sums(Random(seed), nested=False) for seed in range(60)]
    answers = [solve(script)[0][0].answer for script in scripts]
    assert answers == [z3_answers(script)[0] for script in scripts] and set(answers) == {"sat", "unsat"}


def knapsack(item):
    random = Random(5)
    weights = [random.randint(10, 99) for _ in range(30)]
    values, room = [weight + random.randint(-9, 25) for weight in weights], sum(weights) // 2
    best = [0] * (room + 1)
    for weight, value in zip(weights, values, strict=True):
        best = [max(most, best[used - weight] + value) if used >= weight else most for used, most in enumerate(best)]
    load, worth = (reduce(item, enumerate(each), "0") for each in (weights, values))
    declarations = "".join(f"(declare-const b{n} Bool)" for n in range(30))
    return f"{declarations}(assert (<= {load} {room}))(assert (> {worth} {best[-1]}))"


def board(count, most):
    declared = "".join(f"(declare-const x{n} Int)(assert (<= 1 x{n} {most}))" for n in range(count))
    return f"{declared}(assert (distinct {' '.join(f'x{n}' for n in range(count))}))"


PIGEONS = "".join(f"(declare-const p{a}_{b} Bool)" for a in range(13) for b in range(12))
PIGEONS += "".join(f"(assert (or {' '.join(f'p{a}_{b}' for b in range(12))}))" for a in range(13))
PIGEONS += "".join(f"(assert (<= (+ {' '.join(f'(ite p{a}_{b} 1 0)' for a in range(13))}) 1))" for b in range(12))
HARD = {
    "weighted": knapsack(lambda rest, item: f"(+ {rest} (ite b{item[0]} {item[1]} 0))"),
    "accumulated": knapsack(lambda rest, item: f"(let ((s {rest})) (ite (not b{item[0]}) s (+ s {item[1]})))"),
    "clauses and counts": PIGEONS,
    "too few values": board(13, 12),
    "pushed": board(13, 13) + "(push 1)" + "".join(f"(assert (distinct x{n} 4))" for n in range(13)),
    "sum": board(12, 12) + f"(assert (< (+ {' '.join(f'x{n}' for n in range(12))}) 78))",
}


@pytest.mark.parametrize("name", HARD)
def test_what_needs_counting_takes_few_conflicts(name):
    [found], _ = solve(HARD[name] + "(check-sat)", timeout=120)
    assert (found.answer, found.statistics["conflicts"] < 50_000) == ("unsat", True)

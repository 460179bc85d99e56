"""Folding keeps every line true, by z3, and every form copes with whatever the solver proves."""

import random
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prover.analysis.rows import add_rows
from prover.explain.argument import lines_below
from prover.explain.document import Figure, Plot, every_block
from prover.explain.drawing.graph import draw_graph, fits
from prover.explain.drawing.plot import draw_plot
from prover.explain.notation import Notation
from prover.explain.views.citing import Citations
from prover.explain.views.resolution import Resolution
from prover.formats.smtlib.printer import format_declarations, format_term, functions_in
from tests.encoding.test_random_formulas import DECLARATIONS, KINDS, Formulas
from tests.explain.running import explained
from tests.oracle import z3_answers


def formulas(kind, seed):
    maker = Formulas(seed, *KINDS[kind])
    maker.booleans = [*"pqrs"]
    return DECLARATIONS + "".join(f"(assert {maker.boolean(3)})" for _ in range(7)) + "(check-sat)", "auto"


def linear(sort, seed):
    pick = random.Random(seed)

    def comparison():
        left = " + ".join(f"{pick.randint(-5, 5)}{name}" for name in pick.sample("xyz", pick.randint(1, 3)))
        return f"{left} {pick.choice(['<', '<=', '<=', '>', '>=', '>=', '=', '!='])} {pick.randint(-6, 6)}"

    lines = [" or ".join(comparison() for _ in range(pick.choice([1, 1, 2]))) for _ in range(9)]
    methods = ["omega", "branch-and-bound"] if sort == "int" else ["simplex", "fourier-motzkin"]
    return "\n".join([f"{sort} x, y, z", *lines]), pick.choice(["auto", *methods])


def differences(sort, seed):
    pick = random.Random(seed)

    def comparison():
        left, right = pick.sample([*"wxyz", "0"], 2)
        return f"{left} {pick.choice(['<', '<=', '>=', '='])} {right} + {pick.randint(-3, 3)}"

    lines = [" or ".join(comparison() for _ in range(pick.choice([1, 2, 2]))) for _ in range(13)]
    return "\n".join([f"{sort} w, x, y, z", *lines]), "difference"


def equalities(sort, seed):
    pick = random.Random(seed)

    def term():
        return pick.choice(["{}", "{}", "{}", "f({})", "g({}, {})", "f(f({}))"]).format(*pick.choices("abcd", k=2))

    def atom():
        return pick.choice(["{} = {}", "{} = {}", "{} = {}", "{} != {}", "P({})", "not P({})"]).format(term(), term())

    lines = [" or ".join(atom() for _ in range(pick.choice([1, 2]))) for _ in range(22)]
    return "\n".join([f"{sort} a, b, c, d", *lines]).replace("Thing", "sort Thing\nThing", 1), "auto"


def clauses(method, seed):
    pick = random.Random(seed)
    rows = [[each * pick.choice([1, -1]) for each in pick.sample(range(1, 9), 3)] for _ in range(55)]
    return "p cnf 8 55\n" + "".join(f"{a} {b} {c} 0\n" for a, b, c in rows), method


FAMILIES = [
    *[(formulas, kind) for kind in KINDS],
    *[(family, sort) for family in (linear, differences) for sort in ("int", "real")],
    *[(equalities, sort) for sort in ("Thing", "int")],
    *[(clauses, method) for method in ("auto", "cdcl", "bdd")],
]


def assert_valid(terms, lines):
    """Each line follows from its premises alone."""
    atoms = [terms.by_id[abs(literal)] for line in lines for literal in line.clause]

    def formula(line):
        return "(or false {})".format(
            " ".join(format_term(terms.of_literal(each), coerce=True) for each in line.clause)
        )

    script = list(format_declarations(functions_in(atoms)))
    inferred = [line for line in lines if line.kind not in ("given", "supposed", "case")]
    for line in inferred:
        premises = "".join(f"(assert {formula(premise)})" for premise in line.premises)
        script.append(f"(push){premises}(assert (not {formula(line)}))(check-sat)(pop)")
    assert z3_answers("\n".join(script)) == ["unsat"] * len(inferred)


def assert_well_scoped(lines):
    for line in lines:
        if line.kind == "case":
            supposed = {each for each in lines_below(line.premises, within_case=True) if each.kind == "supposed"}
            assert supposed <= set(line.suppositions)
            assert line.clause == tuple(-each.clause[0] for each in line.suppositions)
            assert not line.premises[0].clause
        else:
            assert line.hypothetical or not any(premise.hypothetical for premise in line.premises)
        if line.sum:
            assert line.sum.total == add_rows((each.row, each.multiplier) for each in line.sum.summands)
            assert all(each.multiplier > 0 or each.row.relation == "=" for each in line.sum.summands)
            assert line.clause or line.sum.needs_integers or line.sum.total.is_false()


def assert_resolves(terms, end):
    resolution = Resolution(Citations(Notation(terms, {}, typeset=True), figures=False), end, binary=True)
    parents = {}
    for edge in resolution.graph.edges:
        parents.setdefault(edge.target, []).append(set(resolution.clauses[edge.source]))
    for node, (first, second) in parents.items():
        [pivot] = [literal for literal in first if -literal in second]
        assert set(resolution.clauses[node]) == (first | second) - {pivot, -pivot}
    assert () in resolution.clauses


@pytest.mark.parametrize(("family", "kind"), FAMILIES)
@settings(max_examples=12)
@given(seed=st.integers(0, 10**9))
def test_every_line_follows_from_its_premises(family, kind, seed):
    problem, method = family(kind, seed)
    explanation = explained(problem, method, trace=seed % 6 == 0)
    if end := explanation._end:
        lines, terms = lines_below([end]), explanation._query.terms
        assert not end.clause
        assert_well_scoped(lines)
        assert_resolves(terms, end)
        if family is not clauses:
            assert_valid(terms, lines)
        assert "supposed" not in explanation.text().replace("Suppose", "") or " or else " in explanation.text()
    assert "fails" not in explanation.text()
    assert explanation.dot().endswith("}\n")
    for block in every_block(explanation._document("page")):
        if isinstance(block, Plot) or (isinstance(block, Figure) and fits(block)):
            drawing = ElementTree.fromstring(draw_plot(block) if isinstance(block, Plot) else draw_graph(block))
            assert "nan" not in drawing.get("viewBox")


@pytest.mark.parametrize("seed", [7508, 7624, 9123, 10068])
def test_the_resolution_graph_bridges_a_fact_and_the_part_of_it_that_a_clause_mentions(seed):
    explanation = explained(*formulas("reals", seed))
    assert_resolves(explanation._query.terms, explanation._end)


@pytest.mark.parametrize(("family", "kind"), FAMILIES)
@settings(max_examples=3)
@given(seed=st.integers(0, 10**9))
def test_every_step_can_be_shown_as_it_stands(family, kind, seed):
    explanation = explained(*family(kind, seed), all_steps=True)
    starts = [line.split()[1] for line in explanation.text().splitlines() if line.startswith("step ")]
    assert starts == [step.number for step in explanation._query.steps]

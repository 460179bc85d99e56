"""`--method bdd` against z3, with every certificate replayed; and the commands that build diagrams."""

from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from examples import generate
from prover.analysis import enumeration
from prover.bdd import buckets
from prover.cli.main import execute
from tests.oracle import EXAMPLES, solve, solve_script, z3_answers

NAMES = "pqrs"
DECLARATIONS = "".join(f"(declare-const {name} Bool)" for name in NAMES)
ARITIES = {
    "not": [1],
    "and": [1, 3],
    "or": [1, 3],
    "=>": [2, 3],
    "xor": [2, 3],
    "=": [2, 3],
    "distinct": [2, 3],
    "ite": [3],
}


def applications(arguments):
    shapes = st.sampled_from([(name, count) for name, counts in ARITIES.items() for count in counts])
    return st.builds(lambda shape, *parts: f"({shape[0]} {' '.join(parts[: shape[1]])})", shapes, *[arguments] * 3)


formulas = st.recursive(st.sampled_from([*NAMES, "true", "false", "(ite p true false)"]), applications, max_leaves=12)


def random_clauses(generator, variables=9):
    return [
        [generator.choice((-1, 1)) * generator.randint(1, variables) for _ in range(generator.choice((2, 3, 3, 3, 4)))]
        for _ in range(generator.randint(20, 60))
    ]


def truth_table(clauses):
    points = product(*[(-variable, variable) for variable in range(1, generate.variable_count(clauses) + 1)])
    return [point for point in points if not any(map(set(point).isdisjoint, clauses))]


@pytest.fixture
def command(capsys, tmp_path):
    def run(name, problem, *words):
        if isinstance(problem, str):
            (tmp_path / "problem").write_text(problem)
            problem = tmp_path / "problem"
        return execute([name, str(problem), *map(str, words)]), *capsys.readouterr()

    return run


@pytest.mark.parametrize("seed", range(60))
def test_random_clauses(seed, command):
    clauses = random_clauses(generate.random.Random(seed))
    text, expected = generate.dimacs(clauses), truth_table(clauses)
    assert solve_script(text, method="bdd") == ["sat" if expected else "unsat"]
    assert command("count", text)[1] == f"{len(expected)}\n"
    listed = [tuple(map(int, line.split()[1:-1])) for line in command("models", text, "--order=sift")[1].splitlines()]
    assert sorted(listed) == expected


@settings(max_examples=80)
@given(st.lists(formulas, min_size=5, max_size=5))
def test_random_scripts(parts):
    script = DECLARATIONS + (
        "(assert {})(check-sat)(push 1)(assert {})(assert {})(check-sat)(pop 1)(assert {})"
        "(check-sat-assuming (p (not q)))(assert {})(check-sat)"
    ).format(*parts)
    assert solve_script(script, method="bdd") == z3_answers(script)


def test_counts_of_every_connective(command):
    for name, counts in ARITIES.items():
        for count in counts:
            assertion = (
                f"{DECLARATIONS}(assert (and (or true false) ({name} {' '.join(['p', '(not q)', 'r'][:count])})))"
            )
            points = product(*[(each, f"(not {each})") for each in NAMES])
            answers = z3_answers(assertion + "".join(f"(check-sat-assuming ({' '.join(each)}))" for each in points))
            assert command("count", assertion)[1] == f"{answers.count('sat')}\n"


def test_the_proof_is_made_of_nodes_and_names_its_core():
    script = DECLARATIONS + "".join(
        f"(assert (! {formula} :named n{place}))"
        for place, formula in enumerate(["(xor p q)", "(xor q r)", "(or p s)", "(xor p r)"])
    )
    (outcome,), certificate = solve(script + "(check-sat)", method="bdd")
    assert " ite " in certificate
    assert [assertion.name for assertion in outcome.core()[0]] == ["n0", "n1", "n3"]


def test_the_node_limit_gives_unknown(monkeypatch):
    monkeypatch.setattr(buckets, "NODE_LIMIT", 50)
    (outcome,), _ = solve(generate.dimacs(generate.pigeons(5)), method="bdd")
    assert (outcome.answer, outcome.reason) == ("unknown", "the decision diagrams need more than 50 nodes")


def test_the_examples(command, tmp_path):
    code, output, _ = command("bdd", EXAMPLES / "multiplexer.txt", "--dot", tmp_path / "out.dot")
    assert (code, output.splitlines()[:3]) == (0, ["nodes: 5 (3 inner)", "models: 4", "order: x1, x2, x3"])
    assert (tmp_path / "out.dot").read_text().count("->") == 6
    assert command("models", EXAMPLES / "multiplexer.txt", "--limit=1")[1] == "x1 = false, x2 = false, x3 = true\n"
    for order, size in [("declared", 47), ("sift", 14), ("auto", 14), ("x1,y1, x2,y2,x3,y3", 14)]:
        assert command("bdd", EXAMPLES / "equal-words.txt", "--order", order)[1].startswith(f"nodes: {size} ")
    assert "root: false" in command("bdd", EXAMPLES / "program-equivalence.txt")[1]
    assert command("count", generate.dimacs(generate.frequencies(5, 3)))[1] == "30\n"
    for method in ("auto", "bdd"):
        for name in ("program-equivalence.txt", "frequencies.cnf"):
            assert solve_script((EXAMPLES / name).read_text(), method=method) == ["unsat"]
        assert solve_script(generate.programs(6), method=method) == ["unsat"]
        assert solve_script(generate.programs(6, faulty=True), method=method) == ["sat"]


@pytest.mark.parametrize("ticks", [0, 10**9])
def test_the_search_lists_few_models_and_leaves_many(command, monkeypatch, ticks):
    texts = [generate.dimacs(random_clauses(generate.random.Random(seed))) for seed in range(10)]
    expected = [command("bdd", text) for text in texts]
    monkeypatch.setattr(enumeration, "FIRST_LIMIT", 3)
    monkeypatch.setattr(enumeration, "MOST_TICKS", ticks)
    assert [command("bdd", text) for text in texts] == expected


def test_unused_variables_count(command):
    assert command("count", "p cnf 100 1\n1 0\n")[1] == f"{2**99}\n"
    assert command("count", "p cnf 0 0\n")[1] == "1\n"


@pytest.mark.parametrize(
    ("problem", "words", "message"),
    [
        ("p cnf 2 1\n1 2 0\n", ["--order", "1,3"], "'3' is no variable; the problem has 1, 2"),
        ("p cnf 2 1\n1 2 0\n", ["--order", "1,1"], "'1' is given twice"),
        ("p cnf 2 1\n1 2 0\n", ["--nodes", "3"], "more than 3 nodes; another --order"),
        ("p cnf 2000000000 1\n1 0\n", [], "this has 2000000000"),
        ("x + y <= 3\n", [], "'x' is no Boolean"),
        ("(assert (< 1 2))", [], ":1:1: decision diagrams need a propositional problem"),
    ],
)
def test_errors(command, problem, words, message):
    code, output, errors = command("bdd", problem, *words)
    assert (code, output) == (2, "")
    assert message in errors

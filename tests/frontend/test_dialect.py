"""Scripts that z3py writes get z3's answers, and every response can be read back."""

import re
from random import Random

import pytest
import z3

from tests.oracle import refute, solve_script, z3_answers


def written_by_z3py(seed):
    random, solver = Random(seed), z3.Solver()
    flags, numbers = z3.Bools("p q reset r"), z3.Ints("i j")

    def some(least):
        return [formula() if random.random() < 0.15 else random.choice(flags) for _ in range(random.randint(least, 4))]

    def weighted():
        return [(flag, random.randint(-3, 5)) for flag in some(1)]

    def number():
        a, b = random.choices(numbers, k=2)
        return random.choice([a, a * b, a**2, a % b, a / b, z3.Sum(some(2)), flags[0] * a, z3.Abs(a), z3.Product([a])])

    def formula():
        return random.choice(
            [
                lambda: random.choice([z3.And, z3.Or])(some(0)),
                lambda: random.choice([z3.AtMost, z3.AtLeast])(*some(1), random.randint(0, 3)),
                lambda: random.choice([z3.PbLe, z3.PbGe, z3.PbEq])(weighted(), random.randint(-2, 5)),
                lambda: z3.Distinct(*[number() for _ in range(random.randint(1, 3))]),
                lambda: z3.Implies(random.choice(flags), number() > random.randint(-3, 9)),
            ]
        )()

    solver.add(*[z3.And(each >= -4, each <= 4) for each in numbers], *[formula() for _ in range(random.randint(2, 6))])
    return solver.to_smt2() if seed % 2 else solver.sexpr() + "(check-sat)"


def test_what_z3py_writes():
    scripts = [written_by_z3py(seed) for seed in range(60)]
    answers = [solve_script(script) for script in scripts]
    assert answers == [z3_answers(script) for script in scripts]
    assert 10 < answers.count(["sat"]) < 50


def responses(script):
    """Each response as nested lists, by a reader that knows nothing but the standard's lexicon."""
    stack = [[]]
    for token in re.findall(r'"(?:[^"]|"")*"|\|[^|]*\||[()]|[^\s()"|]+', refute("solve", "-", stdin=script).stdout):
        if token == "(":
            stack.append([])
        else:
            item = stack.pop() if token == ")" else token
            stack[-1].append(item)
    (top,) = stack
    return top


def spelled(item):
    return item if isinstance(item, str) else f"({' '.join(map(spelled, item))})"


SYMBOLS = {
    "|reset|": "Int",
    "|a b|": "Real",
    "|NUMERAL|": "Bool",
    "u": "|my sort|",
    "v": "|my sort|",
    "w": "(_ BitVec 5)",
    "m": "(Array Int |my sort|)",
}
DECLARATIONS = "(declare-sort |my sort| 0)" + "".join(
    f"(declare-const {name} {sort})" for name, sort in SYMBOLS.items()
)
FACTS = """(assert (! (< |reset| (- 3)) :named |push|))(assert (= (* 3 |a b|) (- 1)))(assert (distinct u v))
    (assert (= (select m 2) v))(assert (= (select m 3) u))(assert (bvugt w #b00101))(assert |NUMERAL|)"""


def test_a_printed_value_can_be_asked_about():
    _, values = responses(f"{DECLARATIONS}{FACTS}(check-sat)(get-value ({' '.join(SYMBOLS)}))")
    questions = "".join(f"(eval (= {name} {spelled(value)}))" for name, value in values)
    other = f"(eval (= u {spelled(dict(values)['v'])}))"
    assert responses(f"{DECLARATIONS}{FACTS}(check-sat){questions}{other}") == [
        "sat",
        *["true"] * len(SYMBOLS),
        "false",
    ]


def test_an_element_cannot_be_asserted():
    (error,) = responses(f"{DECLARATIONS}(assert (= u (as |@my sort_0| |my sort|)))")
    assert error[0] == "error"
    assert "can only be asked about" in error[1]


def test_z3_reads_a_model_back():
    facts = "(assert (< (f |reset|) |reset| (- 3)))(assert (= (* 3 |exit|) (- 1)))(assert (= (div |reset| 0) 5))"
    declarations = "(declare-fun f (Int) Int)(declare-const |reset| Int)(declare-const |exit| Real)"
    _, model = responses(f"{declarations}{facts}(check-sat)(get-model)")
    assert [definition[1] for definition in model] == ["f", "|reset|", "|exit|", "|div by zero|"]
    denial = (
        f"(assert (not (and {facts.replace('assert', 'and').replace('(div |reset| 0)', '(|div by zero| |reset|)')})))"
    )
    assert z3_answers(f"{''.join(map(spelled, model))}{denial}(check-sat)") == ["unsat"]


def test_names_keep_their_bars_in_every_response():
    script = f"{DECLARATIONS}{FACTS}(check-sat)(get-assignment)"
    script += "(check-sat (> |reset| 0))(get-unsat-core)(get-unsat-assumptions)"
    assert responses(script) == ["sat", [["|push|", "true"]], "unsat", ["|push|"], [[">", "|reset|", "0"]]]


def test_information_is_an_attribute_list():
    keywords = ["name", "version", "authors", "error-behavior", "assertion-stack-levels", "all-statistics"]
    questions = "".join(f"(get-info :{keyword})" for keyword in keywords)
    _, *lists = responses(f"{DECLARATIONS}{FACTS}(assert (> (* |a b| |reset|) 2))(check-sat){questions}")
    assert len(lists) == len(keywords)
    for attributes in lists:
        assert all(re.fullmatch(r":[a-z-]+", keyword) for keyword in attributes[::2])
        assert all(re.fullmatch(r'[0-9.]+|".*"|[a-z-]+', value) for value in attributes[1::2])
        assert len(attributes) == 2 * len(set(attributes[::2]))


@pytest.mark.parametrize("command", ["core --minimal", "explain"])
def test_other_commands_read_the_dialect(command, tmp_path):
    (path := tmp_path / "rota.smt2").write_text(
        """(declare-const p Bool)(declare-const q Bool)(declare-const n Int)
        (assert (! ((_ at-most 1) p q) :named rest))(assert (! (> (^ n 2) 3) :named idle))
        (assert (! (implies p q) :named pair))(check-sat p)"""
    )
    result = refute(*command.split(), str(path))
    assert ("rest" in result.stdout, "pair" in result.stdout, "idle" in result.stdout) == (True, True, False)

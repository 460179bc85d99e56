"""Scripts of linear constraints, and a way to run them."""

from hypothesis import strategies as st

from prover.formats.source import from_bytes
from prover.frontend.run import Run
from prover.problems import problem_of
from prover.solving.options import Options

SMALL = st.integers(-9, 9)
AROUND_A_WORD = st.builds(
    lambda times, bits, offset: times * 2**bits + offset, st.integers(-2, 2), st.sampled_from([31, 63]), SMALL
)


def numeral(number):
    return f"(- {-number})" if number < 0 else str(number)


def total(coefficients):
    return "(+ 0 " + " ".join(f"(* {numeral(factor)} x{i})" for i, factor in coefficients.items()) + ")"


def script(sorts, *batches):
    """A query after each batch of assertions."""
    lines = [f"(declare-const x{i} {sort})" for i, sort in enumerate(sorts)]
    for batch in batches:
        lines += [*(f"(assert {formula})" for formula in batch), "(check-sat)"]
    return "\n".join(lines)


@st.composite
def constraints(draw, unknowns, numbers):
    """A comparison, or a narrow band, which is where integers and reals part ways."""
    left = total(draw(st.dictionaries(st.integers(0, unknowns - 1), numbers, min_size=min(2, unknowns))))
    relation, constant = draw(st.sampled_from(["band", "<=", "<", ">=", ">", "=", "distinct"])), draw(numbers)
    if relation == "band":
        return f"(<= {numeral(constant)} {left} {numeral(constant + draw(st.integers(1, 4)))})"
    return f"({relation} {left} {numeral(constant)})"


@st.composite
def scripts(draw, sorts, numbers, most_unknowns=4):
    chosen = draw(st.lists(st.sampled_from(sorts), min_size=2, max_size=most_unknowns))
    choices = st.lists(constraints(len(chosen), numbers), min_size=1, max_size=2)
    clauses = choices.map(lambda each: f"(or false {' '.join(each)})")
    return script(chosen, draw(st.lists(clauses, min_size=2, max_size=5)), draw(st.lists(clauses, max_size=4)))


def run(text, method="auto", **attributes):
    """The outcomes, each checked, with options that the command line sets only for itself."""
    options = Options(method, **attributes)
    with Run(problem_of(from_bytes(text.encode())), options) as running:
        outcomes = running.solve()
    assert all(outcome.checked for outcome in outcomes)
    return outcomes

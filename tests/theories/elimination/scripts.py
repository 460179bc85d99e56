"""Random SMT-LIB scripts over linear constraints. Each is a function of its seed, which keeps a failure short."""

from fractions import Fraction

from hypothesis import strategies

seeds = strategies.integers(0, 2**32)
RELATIONS = ("<=", "<=", ">=", ">=", "<", ">", "=")


def numeral(value):
    value = Fraction(value)
    size = str(abs(value.numerator)) if value.denominator == 1 else f"(/ {abs(value.numerator)} {value.denominator})"
    return f"(- {size})" if value < 0 else size


def declarations(sorts):
    return "".join(f"(declare-const x{index} {sort})\n" for index, sort in enumerate(sorts))


def linear_sum(random, sorts, coefficient):
    """With explicit conversions, so that z3 reads it as Refute does."""
    chosen = random.sample(range(len(sorts)), random.randint(1, min(4, len(sorts))))
    names = [f"(to_real x{index})" if sorts[index] == "Int" and "Real" in sorts else f"x{index}" for index in chosen]
    return "(+ 0 " + " ".join(f"(* {numeral(coefficient())} {name})" for name in names) + ")"


def comparison(random, sorts, coefficient, constant):
    return f"({random.choice(RELATIONS)} {linear_sum(random, sorts, coefficient)} {numeral(constant())})"


def band(random, sorts, coefficient, constant, width):
    low = constant()
    return f"(<= {numeral(low)} {linear_sum(random, sorts, coefficient)} {numeral(low + width())})"


def assertions(formulas):
    return "".join(f"(assert {formula})\n" for formula in formulas)


def clause(random, atom):
    literals = [atom() if random.random() < 0.7 else f"(not {atom()})" for _ in range(random.choice((1, 2, 2, 3)))]
    return f"(or {' '.join(literals)})"


def session(random, atom, size):
    """Clauses and queries, with pushes and pops between them."""
    text, depth = "", 0
    for _ in range(random.randint(1, 4)):
        if depth and random.random() < 0.4:
            text, depth = text + "(pop 1)\n", depth - 1
        if random.random() < 0.4:
            text, depth = text + "(push 1)\n", depth + 1
        text += assertions(clause(random, atom) for _ in range(random.randint(1, size))) + "(check-sat)\n"
    return text

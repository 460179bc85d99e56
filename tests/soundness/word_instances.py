"""Random clauses over the bits, equations and polynomials of small words. Each that is accepted must be valid."""

from checker.errors import Invalid
from checker.extensions.bit_vectors import rules
from checker.extensions.bit_vectors.operators import ORDERS, literal
from checker.rules.context import Context
from checker.rules.definitions import define
from checker.terms import Terms
from tests.soundness.judge import FalseAcceptance, Printer, answers

RING = ["bvadd", "bvsub", "bvmul", "bvshl", "bvnot", "bvneg"]
BITWISE = ["bvand", "bvor", "bvxor", "bvnot"]
WIRED = [
    "bvadd",
    "bvsub",
    "bvand",
    "bvor",
    "bvxor",
    "carry",
    "bvshl",
    "bvlshr",
    "bvashr",
    "bvnot",
    "rotate_left:1",
    "ite",
]


def grown(random, operators):
    """A context, and words of one width, the latest of which apply these operators."""
    terms, width = Terms(), random.randint(1, 3)
    words = [terms.apply(f"{name} BitVec:{width}", ()) for name in "ab"]
    words += [literal(terms, random.getrandbits(width), width) for _ in range(2)]
    condition = terms.apply("p Bool", ())
    for operator in random.choices(operators, k=random.randint(1, 4)):
        parts = random.choices(words, k=1 if operator in ("bvnot", "bvneg", "rotate_left:1") else 2)
        words.append(terms.apply(operator, (condition, *parts) if operator == "ite" else tuple(parts)))
    return Context(terms), words, width


def judged(rule, context, literals, evidence):
    context.term_of = {b"%d" % term: term for term in evidence}
    try:
        rule(context, literals, [b"%d" % term for term in evidence])
    except Invalid:
        return False
    printer = Printer(context.terms)
    clause = printer.clause(literals)
    if answers(f"{printer.preamble()}(assert (not {clause}))(check-sat)") != ["unsat"]:
        raise FalseAcceptance(clause)
    return True


def signed(random, atoms):
    return [random.choice([1, -1]) * atom for atom in atoms]


def try_gate(random):
    context, words, width = grown(random, WIRED)
    terms, circuit = context.terms, rules.Circuit(context.terms)
    gates = [terms.apply(f"bit:{random.randrange(width)}", (word,)) for word in words[4:]]
    gates.append(terms.apply(random.choice(list(ORDERS)), tuple(random.choices(words, k=2))))
    gates, atoms = random.choices(gates, k=random.randint(1, 3)), set()
    try:
        for gate in gates:
            atoms |= {gate, *map(abs, circuit.gate_of(gate)[1])} - {circuit.true}
    except Invalid:
        return False
    return judged(
        circuit.gate, context, signed(random, [atom for atom in sorted(atoms) if random.random() < 0.8]), gates
    )


def try_equation(random):
    context, words, _ = grown(random, WIRED)
    equation = context.terms.apply("=", (words[-1], random.choice(words)))
    differences = sorted(rules.Circuit(context.terms).differences(*context.terms.arguments[equation]))
    literals = [each if random.random() < 0.7 else -each for each in differences if random.random() < 0.8]
    return judged(define, context, signed(random, [equation]) + literals, [equation])


def try_polynomial(random):
    context, words, _ = grown(random, random.choice([RING, BITWISE, RING + BITWISE]))
    equations = [context.terms.apply("=", tuple(random.sample(words, 2))) for _ in range(random.randint(1, 2))]
    return judged(rules.polynomial, context, signed(random, equations), words[4:])


TRIALS = {"gate": try_gate, "word equation": try_equation, "polynomial": try_polynomial}

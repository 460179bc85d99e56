"""Random instances of each rule, near enough to right that many are accepted. Each accepted clause must be valid.

A generator gives the literals, each a sign and a term, and the evidence.
"""

from itertools import combinations, pairwise, product

from checker.errors import Invalid
from checker.extensions.quantifiers.substitution import BINDERS, Substitution
from checker.lrat import Lrat
from checker.replay import Replay
from tests.checker.writing import DECLARATIONS, START, judge, outcome
from tests.soundness.formulas import COMPARISONS, term, text
from tests.soundness.judge import FalseAcceptance, Printer, answers
from tests.theories.quantifiers.scripts import Writer


def slip(random, right, *wrong):
    return random.choice(wrong) if random.random() < 0.08 else right


def named(*terms):
    return " : " + " ".join(f"{{{text(each)}}}" for each in terms)


def define(random):
    sort = random.choice(["Bool", "Bool", "Bool", "Int", "Real"])
    t = term(random, sort, random.choice([1, 1, 2]))
    head, *parts = t if isinstance(t, tuple) else (t,)
    atoms, fixed = [], [t] if sort == "Bool" and head != "is_int" else []
    compare = random.choice(["<", "<=", "="])
    if head in ("div", "mod"):
        quotient, remainder = ("div", *parts), ("mod", *parts)
        atoms = [(compare, parts[0], ("+", ("*", parts[1], quotient), remainder)), (compare, "0", remainder)]
        atoms += [(compare, remainder, parts[1]), (compare, remainder, parts[1].lstrip("-"))]
    elif head == "abs":
        atoms = [("=", t, ("ite", (compare, parts[0], "0"), ("-", parts[0]), parts[0]))]
    elif head == "to_int":
        atoms = [(compare, t, parts[0]), (compare, parts[0], ("+", t, "1"))]
    elif head == "is_int":
        atoms = [("=", t, (compare, parts[0], ("to_int", parts[0])))]
    elif head == "distinct":
        atoms += [("=", *pair) for pair in combinations(parts, 2)]
    elif head == "ite" and sort != "Bool":
        atoms = [parts[0], ("=", t, parts[1]), ("=", parts[2], t)]
    elif head in ("and", "or", "=>", "xor", "=", "ite", "not"):
        atoms += parts
    chosen = fixed + random.sample(atoms, min(len(atoms), random.choice([1, 1, 2, 2, 3] if fixed else [1, 1, 2])))
    return [(random.choice(["", "-"]), atom) for atom in chosen], named(t)


def denial(random, relation, left, right):
    """A literal whose negation says `left relation right`, in one of its spellings."""
    if random.random() < 0.5:
        relation, left, right = relation.translate(str.maketrans("<>", "><")), right, left
    opposite = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}.get(relation)
    if opposite and random.random() < 0.5:
        return slip(random, "", "-"), (opposite, left, right)
    return slip(random, "-", ""), (relation, left, right)


def unknowns(random):
    return [term(random, random.choice(["Int", "Int", "Real"]), random.choice([0, 0, 0, 1])) for _ in range(3)]


def farkas(random):
    variables = unknowns(random)[: random.randint(1, 3)]
    multipliers = [random.choice([1, 1, 2, 3, -1]) for _ in range(random.randint(1, 2))]
    rows = [[random.randint(-3, 3) for _ in variables] for _ in multipliers]
    rows.append([-sum(m * row[n] for m, row in zip(multipliers, rows, strict=True)) for n in range(len(variables))])
    literals, evidence = [], []
    for multiplier, row in zip([*multipliers, 1], rows, strict=True):
        divisor = random.choice([1, 1, 2, 3])
        total = ("/", ("+", *(("*", str(c), v) for c, v in zip(row, variables, strict=True))), str(divisor))
        relation = slip(random, "=" if multiplier < 0 else random.choice(["<", "<="]), *COMPARISONS)
        literals.append(denial(random, relation, total, random.choice(["0", "0", "1", "-1", "0.5", "-0.5"])))
        evidence.append(slip(random, multiplier * divisor, 0, 1, -multiplier * divisor))
    return literals, " : " + " ".join(map(str, evidence))


def cycle(random):
    vertices = random.choices([*unknowns(random), "0"], k=random.randint(1, 4))
    literals = []
    for source, target in pairwise([*vertices, slip(random, vertices[0], "0", "x")]):
        difference = ("*", random.choice(["1", "1", "2", "0.5"]), (slip(random, "-", "+"), source, target))
        relation = slip(random, random.choice(["<", "<="]), *COMPARISONS)
        literals.append(denial(random, relation, difference, random.choice(["0", "0", "1", "-1", "0.5", "-0.5"])))
    return literals, ""


def trichotomy(random):
    a, b, c = unknowns(random)
    atoms = [(slip(random, relation, *COMPARISONS), *slip(random, (a, b), (b, a), (a, c))) for relation in "<=>"]
    return [(slip(random, "", "-"), atom) for atom in atoms], ""


def equation(random, a, b):
    return (slip(random, "=", "distinct"), *random.sample([a, b], 2))


def transitivity(random):
    sort = random.choice(["U", "Bool", "Real"])
    stray, *chain = (term(random, sort, random.randint(0, 1)) for _ in range(random.randint(2, 5)))
    links = [(slip(random, "-", ""), equation(random, slip(random, a, stray), b)) for a, b in pairwise(chain)]
    conclusion = slip(random, "", "-"), equation(random, chain[0], slip(random, chain[-1], stray))
    return [*links, conclusion], named(slip(random, chain[0], stray))


def congruence(random):
    function, *sorts = random.choice(["f U", "h U U", "P U", "F Real", "G Bool Int"]).split()
    left, right = ([term(random, sort, random.randint(0, 1)) for sort in sorts] for _ in range(2))
    first, second = (function, *left), (slip(random, function, "g") if function == "f" else function, *right)
    pairs = [pair for pair in zip(left, right, strict=True) if slip(random, True, False)]
    literals = [(slip(random, "-", ""), equation(random, *pair)) for pair in pairs]
    if function == "P" and random.random() < 0.7:
        literals += [(slip(random, "-", ""), first), (slip(random, "", "-"), second)]
    else:
        literals.append((slip(random, "", "-"), equation(random, first, second)))
    return literals, named(first, second)


def try_lemma(rule, random):
    """Whether the instance was accepted."""
    literals, evidence = rule(random)
    step = f"{rule.__name__} 1 {' '.join(f'{sign}{{{text(atom)}}}' for sign, atom in literals)}{evidence}"
    if judge(step) != "accepted":
        return False
    denied = "".join(f"(assert {text(atom if sign else ('not', atom))})" for sign, atom in literals)
    if answers(f"{DECLARATIONS}{denied}(check-sat)") != ["unsat"]:
        raise FalseAcceptance(step)
    return True


def try_instance(random):
    """Any quantifier of a random script, open or closed, at any of its terms."""
    script = Writer(random.getrandbits(32)).script().partition("(check-sat)")[0].replace("(push 1)", "")
    replay = Replay(f"{script}(check-sat)".encode())
    replay.advance()
    terms, printer = replay.terms, Printer(replay.terms)
    named = [term for term in range(1, len(terms.operators)) if term not in terms.open]
    quantifier = random.choice([term for term in named if terms.operators[term] in BINDERS] or named)
    values = [
        random.choice([term for term in named if slip(random, terms.sorts[term] == terms.sorts[variable], True)])
        for variable in terms.arguments[quantifier][:-1]
    ]
    try:
        body = Substitution(terms).instance(quantifier, values)
    except Invalid:
        return False
    claim = printer.clause([-quantifier, body] if terms.operators[quantifier] == "forall" else [quantifier, -body])
    if answers(f"{printer.preamble()}(assert (not {claim}))(check-sat)") != ["unsat"]:
        raise FalseAcceptance(f"{claim}\n{script}")
    return True


def clause(random):
    return [random.choice([1, -1]) * random.randint(1, 3) for _ in range(random.choice([0, 1, 1, 1, 2, 2, 2, 2, 3]))]


def models(clauses):
    assignments = product((1, -1), (2, -2), (3, -3))
    return [true for true in assignments if all(set(true) & set(each) for each in clauses)]


def words(numbers):
    return " ".join(map(str, numbers))


def try_resolve(random):
    """Judged by a truth table."""
    conclusion, *premises = (clause(random) for _ in range(random.randint(2, 5)))
    records = "term 1 var 1\nterm 2 var 2\nterm 3 var 3\n"
    records += "".join(f"assume {number} {words(premise)}\n" for number, premise in enumerate(premises, 1))
    records += f"resolve 9 {words(conclusion)} : {words(range(1, len(premises) + 1))}\nunknown"
    accepted = outcome("".join(f"{words(premise)} 0\n" for premise in premises), START + records) == "unknown"
    if accepted and models(premises) != models([*premises, conclusion]):
        raise FalseAcceptance(records)
    return accepted


def try_lrat(random):
    """A few steps in a row, RAT steps and deletions among them, must keep a satisfiable formula satisfiable."""
    premises = [clause(random) or [1, 2] for _ in range(random.randint(1, 4))]
    proof, accepted = Lrat("".join(f"{words(premise)} 0\n" for premise in premises), []), False
    for _ in range(4):
        before = dict(proof.clauses)
        hints = [random.choice([1, 1, -1]) * number for number in before if random.random() < 0.4]
        try:
            proof._add(random.randint(1, 9), clause(random), random.sample(hints, len(hints)))
        except Invalid:
            continue
        if models(before.values()) and not models(proof.clauses.values()):
            raise FalseAcceptance(f"{before} became {proof.clauses} by {hints}")
        accepted = True
        proof._delete([random.randint(1, 12)])
    return accepted


TRIALS = {
    **{
        rule.__name__: lambda random, rule=rule: try_lemma(rule, random)
        for rule in (define, farkas, cycle, trichotomy, transitivity, congruence)
    },
    "instance": try_instance,
    "resolve": try_resolve,
    "lrat": try_lrat,
}

"""Random instances of the schemas of arrays, judged by z3; and models over finite sorts, judged by enumeration."""

from itertools import product

from tests.checker.test_arrays import DECLARED, HEADER, define
from tests.checker.writing import outcome
from tests.soundness.judge import FalseAcceptance, answers

BIT, WORD = "(_ BitVec 1)", "(_ BitVec 2)"
DOMAINS = {"Bool": ["false", "true"], BIT: ["0", "1"], WORD: ["0", "1", "2", "3"]}


def try_schema(random):
    def slip(right, *wrong):
        return random.choice(wrong) if random.random() < 0.1 else right

    i, j, v, stray = random.choices(["i", "j", "k", "0", "(select m i)"], k=4)
    a, b = random.choices(["m", "n", f"(store m {stray} 1)", f"(const:Array:Int:Int {stray})"], k=2)
    match random.randrange(4):
        case 0:
            term, atoms = f"(select (store {a} {i} {v}) {slip(i, j)})", [f"(= T {slip(v, stray)})"]
        case 1:
            term = f"(select (store {a} {i} {v}) {j})"
            atoms = [f"(= {slip(i, v)} {j})", f"(= T (select {slip(a, b)} {slip(j, i)}))"]
        case 2:
            term, atoms = f"(select {slip(f'(const:Array:Int:Int {v})', a)} {j})", [f"(= T {slip(v, j)})"]
        case _:
            term, atoms = (
                f"(diff {a} {b})",
                [f"(= {a} {slip(b, 'n')})", f"-(= (select {a} T) (select {b} {slip('T', i)}))"],
            )
    literals = [slip(atom, atom[1:] if atom[0] == "-" else f"-{atom}") for atom in atoms if slip(True, False)]
    if define(term, *literals) != "accepted":
        return False
    denied = "".join(f"(assert {each[1:]})" if each[0] == "-" else f"(assert (not {each}))" for each in literals)
    denied = (
        denied.replace("T", term)
        .replace("diff", "array-ext")
        .replace("const:Array:Int:Int", "(as const (Array Int Int))")
    )
    if answers(f"{DECLARED}{denied}(check-sat)") != ["unsat"]:
        raise FalseAcceptance(f"{term}: {literals}")
    return True


def domain(sort):
    """A sort is a name or a pair. An array is the tuple of all its elements."""
    return DOMAINS[sort] if sort in DOMAINS else list(product(domain(sort[1]), repeat=len(domain(sort[0]))))


def smtlib(sort):
    return sort if sort in DOMAINS else f"(Array {smtlib(sort[0])} {smtlib(sort[1])})"


def spelling(random, value, sort):
    """One of the many ways to write a value."""
    if sort in DOMAINS:
        return value
    default = random.choice([*value, random.choice(domain(sort[1]))])
    entries = [pair for pair in zip(domain(sort[0]), value, strict=True) if pair[1] != default or random.random() < 0.3]
    random.shuffle(entries)
    pairs = [spelling(random, each, part) for entry in entries for each, part in zip(entry, sort, strict=True)]
    return f"[{','.join([spelling(random, default, sort[1]), *pairs])}]"


def try_model(random):
    """Whether the model was accepted, which it must be exactly if the assertion is true of the tuples."""
    sort = index, element = tuple(random.choices([*DOMAINS, ("Bool", "Bool"), (BIT, "Bool")], k=2))
    elements = random.sample(domain(element), 2)
    a = tuple(random.choices(elements, k=len(domain(index))))
    i, v = random.choice(domain(index)), random.choice(elements)
    stored = tuple(v if each == i else old for each, old in zip(domain(index), a, strict=True))
    left, value = random.choice(
        [("a", a), ("(store a i v)", stored), (f"((as const {smtlib(sort)}) v)", (v,) * len(a))]
    )
    b = random.choice([a, stored, value])
    formula, truth = random.choice(
        [
            (f"(= {left} b)", value == b),
            (f"(distinct {left} b)", value != b),
            (f"(f {left})", value == b),
            (f"(= (select {left} i) v)", value[domain(index).index(i)] == v),
        ]
    )
    symbols = {"a": (a, sort), "b": (b, sort), "i": (i, index), "v": (v, element)}
    problem = "".join(f"(declare-const {name} {smtlib(of)})" for name, (_, of) in symbols.items())
    problem += f"(declare-fun f ({smtlib(sort)}) Bool)(assert {formula})(check-sat)"
    records = "".join(f"value {name} {spelling(random, *each)}\n" for name, each in symbols.items())
    result = outcome(problem, f"{HEADER}{records}value f false\nvalue f true {spelling(random, b, sort)}\nmodel\n")
    if result != "sat" if truth else not result.endswith("makes assertion 1 false"):
        raise FalseAcceptance(f"{problem}\n{records}{result}")
    return truth


TRIALS = {"array schema": try_schema, "array model": try_model}

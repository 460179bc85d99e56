"""Random scripts over words. `python -m tests.theories.bit_vectors.scripts FIRST LAST` compares those seeds with z3."""

import sys
from collections import defaultdict
from random import Random

from tests.oracle import solve_script, z3_answers

BINARY = [f"bv{name}" for name in ("and", "or", "xor", "nand", "nor", "xnor", "add", "sub", "mul", "udiv", "urem")]
BINARY += ["bvsdiv", "bvsrem", "bvsmod", "bvshl", "bvlshr", "bvashr", "ext_rotate_left", "ext_rotate_right"]
ORDERS = ["bvult", "bvule", "bvugt", "bvuge", "bvslt", "bvsle", "bvsgt", "bvsge"]
OVERFLOWS = ["bvuaddo", "bvsaddo", "bvusubo", "bvssubo", "bvumulo", "bvsmulo", "bvsdivo"]
OVERFLOWS += ["bvumul_noovfl", "bvsmul_noovfl", "bvsmul_noudfl"]
STYLES = {
    "any": BINARY,
    "ring": ["bvadd", "bvadd", "bvsub", "bvmul", "bvshl"],
    "division": ["bvudiv", "bvurem", "bvmul", "bvmul", "bvadd"],
    "bitwise": ["bvand", "bvor", "bvxor", "bvshl", "bvlshr", "bvashr"],
}


class Generator:
    """Terms grow in pools by width, where 0 stands for Bool, so that they share their parts."""

    def __init__(self, random, functions=False, integers=False, arrays=False, states=False):
        self.random, self.functions, self.integers = random, functions, integers
        self.arrays, self.states = ["A", "B"] * arrays, states
        self.width = random.choice([1, 2, 3, 4, 4, 5, 8])
        self.operators = STYLES[random.choice(list(STYLES))]
        self.pool = defaultdict(list, {0: ["p", "q"]})
        self.lines = ["(declare-const p Bool)(declare-const q Bool)(declare-const n Int)"]
        self.count = 0

    def name(self, width, command, rest):
        self.count += 1
        sort = f"(_ BitVec {width})" if width else "Bool"
        if self.states and not rest:
            self.lines.append(f"(declare-fun s{self.count} (S) {sort})")
            self.pool[width] += [f"(s{self.count} {state})" for state in ("u", "v", "(next u)")]
            return self.pool[width][-1]
        self.lines.append(f"({command} t{self.count} {sort} {rest})")
        self.pool[width].append(f"t{self.count}")
        return f"t{self.count}"

    def pick(self, width):
        random, pool = self.random, self.pool[width]
        if width and random.random() < 0.25:
            value = random.choice([0, 1, 2, -1, 1 << width - 1, random.getrandbits(width), random.randrange(width)])
            return f"(_ bv{value % (1 << width)} {width})"
        if width and random.random() < 1 / (1 + 3 * len(pool)):
            return self.name(width, "declare-const", "")
        return random.choice(pool[-3:] if random.random() < 0.5 else pool)

    def word(self, width):
        random, pick = self.random, self.pick
        part = random.randrange(1, width) if width > 1 else 0
        low = random.randint(0, 3)
        options = [
            *[lambda: f"({random.choice(self.operators)} {pick(width)} {pick(width)})"] * 8,
            lambda: f"({random.choice(['bvnot', 'bvneg'])} {pick(width)})",
            *[lambda: f"(ite {pick(0)} {pick(width)} {pick(width)})"] * 2,
            lambda: f"((_ extract {width + low - 1} {low}) {pick(width + random.choice([low, 3]))})",
            lambda: f"((_ rotate_{random.choice(['left', 'right'])} {random.randint(0, 9)}) {pick(width)})",
            lambda: f"((_ {random.choice(['zero', 'sign'])}_extend {part}) {pick(width - part)})",
            lambda: f"((_ repeat {2 - width % 2}) {pick(width // (2 - width % 2))})",
        ]
        if part:
            options += [lambda: f"(concat {pick(part)} {pick(width - part)})"] * 2
        else:
            options.append(lambda: f"(bvcomp {pick(self.width)} {pick(self.width)})")
            options.append(lambda: f"({random.choice(['bvredor', 'bvredand'])} {pick(self.width)})")
        if self.functions and width == self.width:
            options += [lambda: f"(f {pick(width)} {pick(0)})"] * 4
        if self.arrays and width == self.width:
            options += [lambda: f"(select {self.array()} {self.index()})"] * 8
        if self.integers:
            options += [lambda: f"((_ int2bv {width}) {self.integer()})"] * 2
        return random.choice(options)()

    def index(self):
        base = self.pool[self.width][0] if self.pool[self.width] else self.pick(self.width)
        offset = f"(_ bv{self.random.randrange(2)} {self.width})"
        return self.random.choice([self.pick(self.width), offset, f"(bvadd {base} {offset})"])

    def array(self):
        random, array = self.random, self.random.choice(self.arrays[-4:])
        if random.random() < 0.5:
            options = [f"(store {array} {self.index()} {self.pick(self.width)})"] * 6
            options += [f"(ite {self.pick(0)} {array} {random.choice(self.arrays)})"] * 2
            array = random.choice([*options, f"((as const M) {self.pick(self.width)})"])
            self.arrays.append(array)
        return array

    def integer(self):
        converted = f"({self.random.choice(['bv2nat', 'ubv_to_int', 'sbv_to_int'])} {self.pick(self.width)})"
        return self.random.choice(["n", converted, f"(+ n {converted})", f"(- {self.random.randint(0, 9)})"])

    def formula(self, width):
        random, pick = self.random, self.pick
        options = [
            *[lambda: f"({random.choice(['=', '=', 'distinct'])} {pick(width)} {pick(width)})"] * 5,
            *[lambda: f"({random.choice(ORDERS)} {pick(width)} {pick(width)})"] * 3,
            lambda: f"({random.choice(OVERFLOWS)} {pick(width)} {pick(width)})",
            *[lambda: f"({random.choice(['and', 'or', 'xor', '=', '=>'])} {pick(0)} {pick(0)})"] * 2,
            lambda: random.choice([f"(not {pick(0)})", f"(ite {pick(0)} {pick(0)} {pick(0)})", "true", "false"]),
        ]
        options.append(lambda: "(ite {1} (= {0} {2}) (= {3} {0}))".format(*map(pick, (width, 0, width, width))))
        if self.arrays:
            options += [lambda: f"(= {random.choice('AB')} {self.array()})"] * 2
        if self.states and random.random() < 0.3:
            options.append(lambda: random.choice(["(= u v)", "(= v (next u))"]))
        if self.functions:
            options += [lambda: f"(P {pick(self.width)})"] * 2
        if self.integers:
            options += [lambda: f"({random.choice(['<', '='])} {self.integer()} {self.integer()})"] * 3
        return random.choice(options)()

    def grow(self):
        width = self.random.choice([self.width] * 4 + [1, self.random.randint(1, self.width + 3)])
        if self.random.random() < 0.3:
            self.name(0, "define-const", self.formula(width))
        else:
            self.name(width, "define-const", self.word(width))

    def script(self):
        random, word = self.random, f"(_ BitVec {self.width})"
        self.lines.append(f"(declare-fun f ({word} Bool) {word})(declare-fun P ({word}) Bool)")
        self.lines.append(f"(define-sort M () (Array {word} {word}))(declare-const A M)(declare-const B M)")
        self.lines.append("(declare-sort S 0)(declare-const u S)(declare-const v S)(declare-fun next (S) S)")
        for _ in range(random.choice([1, 1, 3])):
            for _ in range(random.randint(1, 14)):
                self.grow()
            facts = [self.formula(self.width) for _ in range(random.randint(1, 5))]
            lasting = len(facts) if random.random() < 0.6 else random.randrange(len(facts))
            self.lines += [f"(assert {fact})" for fact in facts[:lasting]]
            self.lines += ["(push 1)", *[f"(assert {fact})" for fact in facts[lasting:]], "(check-sat)(pop 1)"]
        return "\n".join(self.lines)


def ordered(random):
    """A script of comparisons between a few words, reads and choices, so that cycles are common."""
    word, words = f"(_ BitVec {random.choice([2, 6, 16])})", list("abcd")
    lines = [*[f"(declare-const {name} {word})" for name in words], f"(declare-const m (Array {word} {word}))"]
    orders, has_reads = random.choice([ORDERS, ORDERS[:4], ORDERS[4:]]), random.random() < 0.5

    def atom():
        return f"({random.choice([*orders, '=', 'distinct'])} {' '.join(random.sample(words, 2))})"

    for number in range(random.randint(0, 5)):
        x, y = random.sample(words, 2)
        term = f"(select m {x})" if has_reads and random.random() < 0.4 else f"(ite {atom()} {x} {y})"
        lines.append(f"(define-const w{number} {word} {term})")
        words.append(f"w{number}")
    for _ in range(3):
        lines += [f"(assert (or {atom()} {atom()}))" for _ in range(random.randint(2, 8))]
        lines.append(f"(push 1)(assert (and {atom()} {atom()} {atom()}))(check-sat)(pop 1)")
    return "\n".join(lines)


def mixed(seed):
    """A script that has, by turns, words alone and words with each other theory."""
    if seed % 7 == 6:
        return ordered(Random(seed))
    features = {
        "functions": seed % 4 == 1,
        "integers": seed % 20 == 3,
        "arrays": seed % 3 == 2,
        "states": seed % 5 == 4,
    }
    return Generator(Random(seed), **features).script()


def compare(text, **options):
    """Every answer is checked. z3's must be the same, where it has one."""
    ours, theirs = solve_script(text, **options), z3_answers(text, effort=2_000_000)
    assert "unknown" not in ours
    assert [mine if other == "unknown" else other for mine, other in zip(ours, theirs, strict=True)] == ours
    return ours


if __name__ == "__main__":
    answers = []
    for seed in range(int(sys.argv[1]), int(sys.argv[2])):
        script = mixed(seed)
        try:
            answers += compare(script)
        except BaseException:
            print(f"; seed {seed}\n{script}")
            raise
    print(f"{answers.count('sat')} sat and {answers.count('unsat')} unsat, all checked and as z3 has them")

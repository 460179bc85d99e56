"""Random scripts with quantifiers. `python -m tests.theories.quantifiers.scripts FIRST LAST` compares them with z3.

The few names are bound again and again, by quantifiers, `let` and parameters, so that a capture would show.
"""

import random
import sys
from collections import Counter

from tests.oracle import solve_script, z3_answers

WORD, ARRAY = "(_ BitVec 3)", "(Array Int Int)"
SIGNATURE = {
    "Bool": {"p": [], "P": ["U"], "R": ["U", "U"], "Q": ["Int"]},
    "U": {"a": [], "x": [], "f": ["U"], "h": ["Bool"]},
    "Int": {"i": [], "g": ["Int"], "size": ["U"]},
    "Real": {"r": [], "w": ["Real"]},
    WORD: {"v": [], "m": [WORD]},
    ARRAY: {"t": []},
}
OPERATORS = {
    "Int": [("+", "Int", "Int"), ("-", "Int", "Int"), ("* 2", "Int"), ("*", "Int", "Int"), ("select", ARRAY, "Int")],
    "Real": [("+", "Real", "Real"), ("* 0.5", "Real"), ("to_real", "Int")],
    WORD: [("bvadd", WORD, WORD), ("bvnot", WORD)],
    ARRAY: [("store", ARRAY, "Int", "Int")],
}
LITERALS = {"Int": ["0", "1", "3"], "Real": ["0.0", "1.5"], WORD: ["#b000", "#b101"]}
COMPARISONS = {"Int": ["<", "<=", "="], "Real": ["<", "<=", "="], WORD: ["bvult", "="]}
THEORIES = [["U"], ["U"], ["Int"], ["U", "Int"], ["Real"], ["Int", "Real"], [WORD], ["Int", ARRAY], []]
EFFORT = 200_000


class Writer:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.sorts = ["Bool", *self.random.choice(THEORIES)]
        self.functions = {
            sort: {name: ranks for name, ranks in SIGNATURE[sort].items() if set(ranks) <= set(self.sorts)}
            for sort in self.sorts
        }

    def call(self, head, sorts, scope, depth):
        return f"({head} {' '.join(self.term(sort, scope, depth - 1) for sort in sorts)})" if sorts else head

    def term(self, sort, scope, depth):
        choose, chance = self.random.choice, self.random.random()
        functions = [each for each in self.functions[sort].items() if each[0] not in scope]
        bound = [name for name in scope if scope[name] == sort]
        if sort == "Bool" and depth > 0 and chance < 0.8:
            return self.formula(scope, depth)
        if depth <= 0 or (chance < 0.5 and sort != "Bool"):
            return choose(bound * 4 + [name for name, ranks in functions if not ranks] + LITERALS.get(sort, []))
        if chance > 0.96:
            return self.call("ite", ["Bool", sort, sort], scope, depth)
        operators = [(head, ranks) for head, *ranks in OPERATORS.get(sort, ()) if set(ranks) <= set(self.sorts)]
        return self.call(*choose(functions + operators), scope, depth)

    def formula(self, scope, depth):
        choose, chance = self.random.choice, self.random.random()
        if chance < 0.3 and depth > 1:
            variables = {
                name: choose(self.sorts[1:] * 3 + ["Bool"]) for name in self.random.sample("xyz", choose([1, 1, 2]))
            }
            body = self.formula(scope | variables, depth - 1)
            if (pattern := self.pattern(variables)) and chance < 0.06:
                body = f"(! {body} :pattern ({pattern}))"
            listed = " ".join(f"({name} {sort})" for name, sort in variables.items())
            return f"({choose(['forall', 'exists'])} ({listed}) {body})"
        if chance < 0.37 and depth > 1:
            name, sort = choose("xyz"), choose(self.sorts)
            return f"(let (({name} {self.term(sort, scope, depth - 1)})) {self.formula(scope | {name: sort}, depth)})"
        if chance < 0.7 and depth > 1:
            head = choose(["and", "or", "=>", "not", "not", "="])
            return self.call(head, ["Bool"] * (1 if head == "not" else 2), scope, depth)
        predicates = [each for each in self.functions["Bool"].items() if each[1]]
        if predicates and self.random.random() < 0.5:
            return self.call(*choose(predicates), scope, 2)
        sort = choose(self.sorts[1:] or ["Bool"])
        return self.call(choose(COMPARISONS.get(sort, ["="])), [sort, sort], scope, min(depth, 2) + (sort != "Bool"))

    def pattern(self, variables):
        heads = {"U": "f", "Int": "g", "Real": "w", WORD: "m"}
        if set(variables.values()) <= heads.keys():
            return " ".join(f"({heads[sort]} {name})" for name, sort in variables.items())
        return ""

    def script(self):
        lines = ["(declare-sort U 0)"]
        for sort, functions in self.functions.items():
            lines += [f"(declare-fun {name} ({' '.join(ranks)}) {sort})" for name, ranks in functions.items()]
        for name in ("D", "E")[: self.random.randrange(3)]:
            sort = self.random.choice(self.sorts)
            lines.append(f"(define-fun {name} ((y {sort})) Bool {self.formula({'y': sort}, 3)})")
            self.functions["Bool"][name] = [sort]
        for opening, closing in [("", ""), ("(push 1)", "(pop 1)"), ("", "")][: self.random.choice([1, 1, 3])]:
            assertions = [f"(assert {self.formula({}, 4)})" for _ in range(self.random.randint(1, 4))]
            lines += [opening, *assertions, "(check-sat)", closing]
        return "\n".join(filter(None, lines))


def compare(seed, **options):
    """Return the pairs of Refute's answer and z3's, none of which contradicts."""
    script = Writer(seed).script()
    pairs = list(zip(solve_script(script, **options), z3_answers(script, EFFORT), strict=True))
    assert not {("sat", "unsat"), ("unsat", "sat")} & set(pairs), script
    return pairs


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]), int(sys.argv[2]))
    print(Counter(pair for seed in seeds for pair in compare(seed, timeout=1)))

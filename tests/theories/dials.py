"""A toy theory, written against the contract alone.

`(_ Dial n)` has the n positions a, b, c and so on, which are spelt `(_ dial-a n)`. `((_ turn k) d)` is k positions
further round. The equations with the positions encode a dial, and a solver adds the lemmas of `turn` on demand.
The checker knows no dials, so the steps only have the form of proofs.
"""

from itertools import combinations
from string import ascii_lowercase

from prover.budget import GaveUp
from prover.proof.steps import Step
from prover.sat.theory import Theory
from prover.terms.operators import APPLY, EQUAL, Operator
from prover.terms.symbols import BOOL, KINDS, IllFormed, SortKind
from prover.theories.plugin import Plugin

DIALS = f"{__name__}:DialPlugin"
POSITION, TURN, LUCKY = 900, 901, 902


class DialKind(SortKind):
    indices = 1
    theory = DIALS

    def check(self, sort):
        if not 1 <= sort.indices[0] <= 26:
            raise IllFormed("a dial has 1 to 26 positions")

    def literal(self, text, indices):
        if text[:-1] == "dial-" and len(indices) == 1:
            return POSITION, (ascii_lowercase.index(text[-1]), *indices)
        return None

    def default(self, sort):
        return "a"

    def token(self, value, sort):
        return value

    def smtlib(self, value, sort):
        return f"(_ dial-{value} {sort.indices[0]})"


def position_sort(terms, indices, arguments):
    return terms.sort("Dial", indices=indices[1:], declared=False)


def turn_sort(terms, indices, arguments):
    if arguments[0].sort.kind is not KINDS["Dial"]:
        raise IllFormed("'turn' takes a dial")
    return arguments[0].sort


def turned(values, term):
    return ascii_lowercase[(ascii_lowercase.index(values[0]) + term.indices[0]) % term.sort.indices[0]]


KINDS["Dial"] = DialKind()
Operator(POSITION, "dial", (0, 0), position_sort, lambda _, term: ascii_lowercase[term.indices[0]], DIALS, (int, int))
Operator(TURN, "turn", (1, 1), turn_sort, turned, DIALS, (int,), congruent=True)
Operator(LUCKY, "dial-lucky", (1, 1), (None, BOOL), lambda values, _: False, DIALS)  # nobody knows what this means


def fact(term, *literals):
    return Step("define", literals, (term.id,))


class DialPlugin(Plugin):
    def __init__(self, encoder):
        super().__init__(encoder)
        self.solver = TurnSolver(self)
        self.dials = []
        self.watched = 0
        self.is_incomplete = False

    def at(self, dial):
        """The term literals that say where a dial stands."""
        terms, size = self.encoder.terms, dial.sort.indices[0]
        return [terms.equation(dial, terms.make(POSITION, (), (place, size))).id for place in range(size)]

    def place(self, dial):
        return [self.encoder.host.values.items()[self.encoder.known(each)] for each in self.at(dial)].index(1)

    def encode(self, term):
        self.is_incomplete |= term.operator == LUCKY
        steps = list(super().encode(term))
        if term.operator == EQUAL:
            for left, right in zip(*map(self.at, term.arguments), strict=True):
                steps += [fact(term, -term.id, -left, right), fact(term, term.id, -left, -right)]
        return steps + self.share(term)

    def share(self, term):
        if term.sort is BOOL or term in self.dials:
            return []
        self.dials.append(term)
        return [fact(term, *self.at(term)), *(fact(term, -a, -b) for a, b in combinations(self.at(term), 2))]

    def register_atoms(self):
        for dial in self.dials[self.watched :]:
            for atom in self.at(dial):
                self.encoder.host.watch(self.encoder.known(atom) >> 1, self.solver)
        self.watched = len(self.dials)

    def values(self, shared, combination):
        return [ascii_lowercase[self.place(dial)] for dial in shared]

    def extend_model(self, model):
        if self.is_incomplete:
            raise GaveUp("luck has no model")
        for dial in self.dials:
            if dial.operator == APPLY and not dial.arguments:
                model.assign(dial.function, (), ascii_lowercase[self.place(dial)])


class TurnSolver(Theory):
    def __init__(self, plugin):
        super().__init__()
        self.plugin = plugin

    def assign(self, literal):
        return True

    def open_level(self):
        pass

    def backtrack(self, level):
        pass

    def final_check(self):
        plugin = self.plugin
        for dial in [dial for dial in plugin.dials if dial.operator == TURN]:
            before = plugin.place(dial.arguments[0])
            after = (before + dial.indices[0]) % dial.sort.indices[0]
            if plugin.place(dial) != after:
                lemma = fact(dial, -plugin.at(dial.arguments[0])[before], plugin.at(dial)[after])
                plugin.encoder.add_and_register(lemma)
        return True

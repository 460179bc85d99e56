"""Reasoning about single bits.

Some operators only *wire*: they move, copy or negate bits, or fix them. The rules look through those. A *wire* is what
they find for one bit: TRUE, or `term * WIDTH + i` for bit i of a term that is no wiring, with a minus sign if negated.
"""

from collections.abc import Callable
from functools import cache

from checker.errors import Invalid
from checker.extensions.bit_vectors.operators import ORDERS, parse, value_of, width
from checker.operators import BOOL
from checker.rules.context import Context
from checker.terms import Terms
from proofs_format.limits import WIDTH, WIRES

TRUE, FALSE = 1, -1
GATE_INPUTS = 10

# A column of a truth table is an integer with one bit for each row. COLUMNS has those of the inputs.
ALL = (1 << (1 << GATE_INPUTS)) - 1
COLUMNS = [ALL // ((1 << (1 << i)) + 1) for i in range(GATE_INPUTS)]
MAJORITY, PARITY, CHOICE = (
    (lambda x, y, z: x & y | z & (x | y)),
    (lambda x, y, z: x ^ y ^ z),
    (lambda c, x, y: c & x | ~c & y),
)
Gate = tuple[Callable[[int, int, int], int], tuple[int, int, int], tuple[int, ...]]  # function, inputs, words compared


class Circuit:
    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.true = terms.apply("true", ())
        self._wires: dict[int, list[int]] = {}
        self._count = 0
        self._gate_of = cache(self._gate)

    def wires(self, root: int) -> list[int]:
        """The wires of a word, the lowest first."""
        pending = [root]
        while root not in self._wires:
            term = pending.pop()
            name, k, inputs = self._wiring(term)
            if missing := [each for each in inputs if each not in self._wires]:
                pending += [term, missing[0]]
                continue
            w = width(self.terms.sorts[term])
            self._count += w
            if self._count > WIRES:
                raise Invalid(f"past the limit of {WIRES} bits in all")
            rewired = _rewired(name, k, w, *map(self._wires.__getitem__, inputs))
            self._wires[term] = rewired or list(range(term * WIDTH, term * WIDTH + w))
        return self._wires[root]

    def _wiring(self, term: int) -> tuple[str, int, tuple[int, ...]]:
        """The operator of a wiring, its last index or value or distance, and its inputs."""
        (name, indices), arguments = parse(self.terms.operators[term]), self.terms.arguments[term]
        if name in ("bvshl", "bvlshr", "bvashr") and (distance := value_of(self.terms, arguments[1])) is not None:
            return name, min(distance, width(self.terms.sorts[term])), arguments[:1]
        if name in ("bv", "bvnot", "concat", "extract", "repeat") or name.startswith(("rotate_", "zero_ex", "sign_ex")):
            return name, indices[0 if name == "bv" else -1] if indices else 0, arguments
        return "", 0, ()

    def bit(self, i: int, word: int) -> int:
        """The literal that says that bit i of a word is set."""
        wire = self.wires(word)[i]
        source, place = divmod(abs(wire), WIDTH)
        atom = self.terms.apply(f"bit:{place}", (source,)) if source else self.true
        return atom if wire > 0 else -atom

    def _carry(self, i: int, a: int, b: int, borrow: bool = False) -> int:
        """The carry into place i of a + b. The borrow of a - b is the carry of (bvnot a) + b."""
        a = self.terms.apply("bvnot", (a,)) if borrow else a
        return self.terms.apply(f"carry:{i}", (a, b)) if i else -self.true

    def _gate(self, term: int) -> Gate:
        """A function of three literals that has the same value as the term."""
        terms, bit, true = self.terms, self.bit, self.true
        match *parse(terms.operators[term]), terms.arguments[term]:
            case _, _, [p, q] if terms.operators[term] == "=" and terms.sorts[p] == BOOL:
                return PARITY, (terms.literals[p], terms.literals[q], true), ()
            case "carry", [i], [a, b]:
                return MAJORITY, (bit(i - 1, a), bit(i - 1, b), self._carry(i - 1, a, b)), ()
            case name, [], [a, b] if name in ORDERS:  # a < b exactly if a - b borrows; the others are its variants
                a, b = (a, b) if name.endswith(("lt", "ge")) else (b, a)
                top, sign, flip = width(terms.sorts[a]) - 1, 1 if name[4] == "t" else -1, 1 if name[2] == "u" else -1
                borrow = self._carry(top, a, b, borrow=True)
                return MAJORITY, (-sign * flip * bit(top, a), sign * flip * bit(top, b), sign * borrow), ()
            case "bit", [i], [word]:
                match terms.operators[word], terms.arguments[word]:
                    case "bvand" | "bvor" as name, [a, b]:
                        return MAJORITY, (bit(i, a), bit(i, b), true if name == "bvor" else -true), ()
                    case "bvxor", [a, b]:
                        return PARITY, (bit(i, a), bit(i, b), -true), (a, b)
                    case "bvadd" | "bvsub" as name, [a, b]:
                        return PARITY, (bit(i, a), bit(i, b), self._carry(i, a, b, name == "bvsub")), ()
                    case "ite", [c, a, b]:
                        return CHOICE, (terms.literals[c], bit(i, a), bit(i, b)), ()
        raise Invalid("a term after the colon is no gate")

    def gate(self, context: Context, literals: list[int], evidence: list[bytes]) -> None:
        """Sound because in any model some row has the true values of all its columns, and no such row is excused."""
        columns, free, excused = {self.true: ALL, -self.true: 0}, COLUMNS.copy(), 0
        for token in evidence:
            term = context.term_of[token]
            function, inputs, compared = self._gate_of(term)
            for each in inputs:
                if each not in columns:
                    if not free:
                        raise Invalid(f"the gates have more than {GATE_INPUTS} inputs")
                    column = columns[each] = free.pop()
                    columns[-each] = ALL ^ column
            value = function(columns[inputs[0]], columns[inputs[1]], columns[inputs[2]])
            excused |= columns.get(term, value) ^ value  # rows in which the term was an input, with another value
            columns[term], columns[-term] = value, ALL ^ value
            if compared and -self.terms.equation(*compared) in literals:
                excused |= value  # rows in which two bits differ, so that the words do
        for each in literals:
            excused |= columns.get(each, 0)
        if excused != ALL:
            raise Invalid("the clause is false in a row of the truth table")

    def defines_equation(self, term: int, clause: set[int]) -> bool:
        """Sound because two words are equal or differ in some place, and then the literal for that place is true."""
        a, b = self.terms.arguments[term]
        if term not in clause or not width(self.terms.sorts[a]):
            return False
        differences = [self.terms.apply("bvxor", pair) for pair in ((a, b), (b, a))]
        for i, (x, y) in enumerate(zip(self.wires(a), self.wires(b), strict=True)):
            if x != y and (abs(x) == TRUE or abs(y) == TRUE):
                if (-x * self.bit(i, b) if abs(x) == TRUE else -y * self.bit(i, a)) not in clause:
                    return False
            elif x != y and not any(self.bit(i, difference) in clause for difference in differences):
                return False
        return True


def _rewired(name: str, k: int, w: int, a: list[int] = [], b: list[int] = []) -> list[int] | None:  # noqa: B006
    """The w wires of an operator, from its number k and the wires of its inputs."""
    wirings: dict[str, Callable[[], list[int]]] = {
        "bv": lambda: [TRUE if digit == "1" else FALSE for digit in reversed(f"{k:0{w}b}")],
        "bvnot": lambda: [-wire for wire in a],
        "concat": lambda: b + a,
        "extract": lambda: a[k : k + w],
        "repeat": lambda: a * k,
        "zero_extend": lambda: a + [FALSE] * k,
        "sign_extend": lambda: a + a[-1:] * k,
        "rotate_left": lambda: a[-k % w :] + a[: -k % w],
        "rotate_right": lambda: a[k % w :] + a[: k % w],
        "bvshl": lambda: [FALSE] * k + a[: w - k],
        "bvlshr": lambda: a[k:] + [FALSE] * k,
        "bvashr": lambda: a[k:] + a[-1:] * k,
    }
    return wirings[name]() if name else None

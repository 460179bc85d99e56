"""The rules on words: `gate` and the definition of `=`, which speak of single bits, and `polynomial`.

A *wire* is what the rules find for one bit of a word, looking through each operator as far as it merely passes on,
negates or fixes a bit. It is TRUE, `term * WIDTH + i` for bit i of a word, or `term * WIDTH` for a Bool term, with a
minus sign if it is negated. A wire always has the value of the bit for which it stands.
"""

from collections.abc import Callable
from functools import cache
from operator import add, and_, mul, xor

from checker.errors import Invalid
from checker.extensions.bit_vectors.operators import ORDERS, SHIFTS, literal, parse, value_of, width
from checker.operators import BOOL
from checker.rationals import Value
from checker.rules.context import Context
from checker.terms import Terms
from proofs_format.limits import WIDTH, WIRES

TRUE, FALSE, OPAQUE = 1, -1, 0  # the last in place of a wire, from a gate that does more than pass one on
# From the wires of the arguments, the last index or the distance k, and the width w of the result.
WIRINGS: dict[str, Callable[[list[int], list[int], int, int], list[int]]] = {
    "bvnot": lambda a, b, k, w: [-wire for wire in a],
    "concat": lambda a, b, k, w: b + a,
    "extract": lambda a, b, k, w: a[k : k + w],
    "repeat": lambda a, b, k, w: a * k,
    "zero_extend": lambda a, b, k, w: a + [FALSE] * k,
    "sign_extend": lambda a, b, k, w: a + a[-1:] * k,
    "rotate_left": lambda a, b, k, w: a[-k % w :] + a[: -k % w],
    "rotate_right": lambda a, b, k, w: a[k % w :] + a[: k % w],
    "bvshl": lambda a, b, k, w: [FALSE] * k + a[: w - k],
    "bvlshr": lambda a, b, k, w: a[k:] + [FALSE] * k,
    "bvashr": lambda a, b, k, w: a[k:] + a[-1:] * k,
}

# A column of a truth table is an integer with one bit for each row. COLUMNS has those of the inputs.
INPUTS = 10
ALL = (1 << (1 << INPUTS)) - 1
COLUMNS = [ALL // ((1 << (1 << i)) + 1) for i in range(INPUTS)]


def majority(x: int, y: int, z: int) -> int:
    return x if x in (y, z) or y == -z else y if z in (y, -x) else z if x == -y else OPAQUE


def parity(x: int, y: int, z: int) -> int:
    return z if x == y else -z if x == -y else y if x == z else -y if x == -z else x if y == z else -x * (y == -z)


def choice(x: int, y: int, z: int) -> int:
    """If x then y, else z."""
    return y if y == z else x * y if y == -z and abs(y) == TRUE else OPAQUE


# Above, the wire that each kind of gate passes on. Here, the column that it makes of three columns.
TABLES = {majority: lambda x, y, z: x & y | z & (x | y)}
TABLES[parity] = lambda x, y, z: x ^ y ^ z
TABLES[choice] = lambda x, y, z: x & y | ~x & z


class Circuit:
    def __init__(self, terms: Terms) -> None:
        self.terms, self.true = terms, terms.apply("true", ())
        self._wires: dict[int, list[int]] = {}
        self._gates: dict[int, Value] = {}  # for a word of gates: their kind, and three lists of their inputs
        self._count = 0
        self.literal, self.gate_of, self.differences = cache(self._literal), cache(self._gate), cache(self._differences)

    def wires(self, root: int) -> list[int]:
        """The wires of a word, the lowest first."""
        pending = [root]
        while root not in self._wires:
            term = pending.pop()
            inputs = self._inputs(term)
            if missing := [each for each in inputs if each not in self._wires]:
                pending += [term, missing[0]]
            elif self._count > WIRES:
                raise Invalid(f"past the limit of {WIRES} bits in all")
            else:
                self._wires[term] = self._wired(term, *map(self._wires.__getitem__, inputs))
                self._count += len(self._wires[term])
        return self._wires[root]

    def _inputs(self, term: int) -> tuple[int, ...]:
        """The words from whose wires those of a term come."""
        (name, _), parts = parse(self.terms.operators[term]), self.terms.arguments[term]
        if name in ("bvadd", "bvsub"):
            return *parts, self._carries(parts[0], parts[1], borrow=name == "bvsub")
        if name in SHIFTS:
            return () if value_of(self.terms, parts[1]) is None else parts[:1]
        return parts[1:] if name == "ite" else parts if name in (*WIRINGS, "bvand", "bvor", "bvxor", "carry") else ()

    def _carries(self, a: int, b: int, borrow: bool) -> int:
        """The word of the carries of a + b. The borrows of a - b are the carries of (bvnot a) + b."""
        return self.terms.apply("carry", (self.terms.apply("bvnot", (a,)) if borrow else a, b))

    def _wired(self, term: int, a: list[int] = [], b: list[int] = [], c: list[int] = []) -> list[int]:  # noqa: B006
        """The wires of a term, from those of its inputs."""
        (name, indices), parts = parse(self.terms.operators[term]), self.terms.arguments[term]
        w = width(self.terms.sorts[term])
        k = min(value_of(self.terms, parts[1]) or 0, w) if name in SHIFTS else indices[-1] if indices else 0
        own = range(term * WIDTH, term * WIDTH + w)
        if name == "bv":
            return [TRUE if digit == "1" else FALSE for digit in reversed(f"{indices[0]:0{w}b}")]
        if name in WIRINGS and a:
            return WIRINGS[name](a, b, k, w)
        if name == "carry":
            wires = [FALSE]
            for i in range(1, w):
                wires.append(majority(a[i - 1], b[i - 1], wires[-1]) or own[i])
            self._gates[term] = majority, [FALSE, *a], [FALSE, *b], [FALSE, *wires]
            return wires
        if name == "ite":
            self._gates[term] = choice, [self.terms.literals[parts[0]] * WIDTH] * w, a, b
        elif a:
            third = c or [TRUE if name == "bvor" else FALSE] * w
            self._gates[term] = majority if name in ("bvand", "bvor") else parity, a, b, third
        return [wire or own[i] for i, wire in enumerate(map(*self._gates[term]))] if a else list(own)

    def _literal(self, wire: int) -> int:
        source, i = divmod(abs(wire), WIDTH)
        atom = self.terms.apply(f"bit:{i}", (source,)) if width(self.terms.sorts[source]) else source or self.true
        return atom if wire > 0 else -atom

    def _gate(self, term: int) -> tuple[Value, tuple[int, ...]]:
        """A function of three literals that has the same value as the term."""
        terms, (name, indices), parts = self.terms, parse(self.terms.operators[term]), self.terms.arguments[term]
        if terms.operators[term] == "=" and terms.sorts[parts[0]] == BOOL:
            return TABLES[parity], (terms.literals[parts[0]], terms.literals[parts[1]], self.true)
        if name == "bit" and self.wires(parts[0]) and parts[0] in self._gates:
            kind, *inputs = self._gates[parts[0]]
            return TABLES[kind], tuple(self.literal(wires[indices[0]]) for wires in inputs)
        if name not in ORDERS:
            raise Invalid("a term after the colon is no gate")
        a, b = parts if name.endswith(("lt", "ge")) else parts[::-1]  # a < b exactly if a - b borrows at the top
        x, y, borrow = (self.literal(self.wires(each)[-1]) for each in (a, b, self._carries(a, b, borrow=True)))
        inputs = [-x, y, borrow] if name.startswith("bvu") else [x, -y, borrow]
        return TABLES[majority], tuple(each if name.endswith("t") else -each for each in inputs)

    def gate(self, context: Context, literals: list[int], evidence: list[bytes]) -> None:
        """Sound because in any model some row has the true values of all its columns, and that row is not excused."""
        columns, free, excused = {self.true: ALL, -self.true: 0}, COLUMNS.copy(), 0
        for term in map(context.term_of.__getitem__, evidence):
            table, inputs = self.gate_of(term)
            for each in inputs:
                if each not in columns:
                    if not free:
                        raise Invalid(f"the gates have more than {INPUTS} inputs")
                    columns[each], columns[-each] = free[-1], ALL ^ free.pop()
            value = table(columns[inputs[0]], columns[inputs[1]], columns[inputs[2]])
            excused |= columns.get(term, value) ^ value  # the rows in which the term had a column with another value
            columns[term], columns[-term] = value, ALL ^ value
        for each in literals:
            excused |= columns.get(each, 0)
        if excused != ALL:
            raise Invalid("the clause is false in a row of the truth table")

    def _differences(self, a: int, b: int) -> set[int]:
        return set(map(self.literal, set(self.wires(self.terms.apply("bvxor", (a, b)))) - {FALSE}))

    def defines_equation(self, context: Context, t: int, clause: set[int]) -> bool:
        """Sound because two words are equal exactly if no bit of their `bvxor` is set."""
        a, b = self.terms.arguments[t][:: -1 if t in context.turned else 1]
        differences, rest = self.differences(a, b), clause - {-t}
        if -t in clause:
            return len(rest) < 2 and -min(rest, default=-self.true) in differences
        return clause == {t, *differences}


Polynomial = dict[tuple[int, ...], int]  # a monomial is a sorted tuple of terms, each of which counts as an unknown
MOST_FACTORS = 100_000  # in all the monomials of one product


def polynomial(context: Context, literals: list[int], evidence: list[bytes]) -> None:
    """Sound because words form a commutative ring, in which each polynomial equals its term.

    That is so with the sum and product modulo 2**w, and also with `bvxor` and `bvand`. In the second ring the unit is
    -1, each word is its own negation, and each is its own square.
    """
    terms, listed, opened = context.terms, context.named_terms(evidence, len(evidence)), dict[int, Polynomial]()
    equations = [terms.arguments[abs(each)] for each in literals if terms.operators[abs(each)] == "="]
    sorts = {terms.sorts[term] for term in listed + [a for a, _ in equations]}
    if not 0 < len(equations) == len(literals) or len(sorts) > 1 or not (w := width(sorts.pop())):
        raise Invalid("expected equations, and terms after the colon, all over words of one width")
    bitwise = any(terms.operators[term] in ("bvand", "bvor", "bvxor") for term in listed)
    plus, times, unit, factors = (xor, and_, -1, set) if bitwise else (add, mul, 1, list)

    def of(term: int) -> Polynomial:
        return opened.get(term, {(term,): unit} if (value := value_of(terms, term)) is None else {(): value})

    def combined(p: Polynomial, q: Polynomial, r: Polynomial) -> Polynomial:
        """p + q * r, without the coefficients that are zero."""
        if sum(map(len, q)) * len(r) + sum(map(len, r)) * len(q) > MOST_FACTORS:
            raise Invalid(f"a product is past the limit of {MOST_FACTORS} factors")
        total = p.copy()
        for monomial, c in [(tuple(sorted(factors(m + n))), times(c, d)) for m, c in q.items() for n, d in r.items()]:
            total[monomial] = plus(total.get(monomial, 0), c)
        return {monomial: c % (1 << w) for monomial, c in total.items() if c % (1 << w)}

    for term in listed:
        match terms.operators[term], terms.arguments[term], bitwise:
            case ("bvadd" | "bvsub" as name, [a, b], False) | ("bvxor" | "bvor" as name, [a, b], True):
                total = combined(of(a), of(b), {(): 1 if name == "bvadd" else -1})
                opened[term] = combined(total, of(a), of(b)) if name == "bvor" else total
            case "bvneg" | "bvnot" as name, [a], _ if name == "bvnot" or not bitwise:
                opened[term] = combined({} if name == "bvneg" else {(): -1}, of(a), {(): -1})
            case ("bvmul", [a, b], False) | ("bvand", [a, b], True):
                opened[term] = combined({}, of(a), of(b))
            case "bvshl", [a, b], False:
                k, power = value_of(terms, b), terms.apply("bvshl", (literal(terms, 1, w), b))
                opened[term] = combined({}, of(a), {(power,): 1} if k is None else {(): 1 << min(k, w)})
            case _:
                raise Invalid("a term after the colon is no operation of the ring")
    p, q = (combined(of(a), of(b), {(): -1}) for a, b in (equations[0], equations[-1]))
    holds = {(True,): not p, (False,): list(p) == [()], (False, True): q in (p, combined({}, p, {(): -1}))}
    if not holds.get(tuple(each > 0 for each in literals)):
        raise Invalid("the clause is no identity of polynomials")

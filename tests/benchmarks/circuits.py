"""Miters in clause form: two circuits on the same inputs, and the claim that some output differs."""


class Circuit:
    """Gates over literals. Numbers are lists of literals, least significant bit first."""

    def __init__(self):
        self.variables = 1
        self.zero = 1
        self.clauses = [[-self.zero]]

    def inputs(self, count):
        self.variables += count
        return list(range(self.variables - count + 1, self.variables + 1))

    def both(self, a, b):
        (gate,) = self.inputs(1)
        self.clauses += [[-gate, a], [-gate, b], [gate, -a, -b]]
        return gate

    def either(self, a, b):
        return -self.both(-a, -b)

    def differ(self, a, b):
        (gate,) = self.inputs(1)
        self.clauses += [[-gate, a, b], [-gate, -a, -b], [gate, -a, b], [gate, a, -b]]
        return gate

    def ripple_sum(self, left, right):
        bits, carry = [], self.zero
        for a, b in zip(left, right, strict=True):
            half = self.differ(a, b)
            bits.append(self.differ(half, carry))
            carry = self.either(self.both(a, b), self.both(half, carry))
        return [*bits, carry]

    def rewritten_sum(self, left, right):
        """The same carries as in `ripple_sum`, by other gates."""
        bits, carry = [], self.zero
        for a, b in zip(left, right, strict=True):
            bits.append(self.differ(a, self.differ(b, carry)))
            carry = self.either(self.both(a, b), self.both(self.either(a, b), carry))
        return [*bits, carry]

    def prefix_sum(self, left, right):
        """Kogge and Stone's adder."""
        halves = [self.differ(a, b) for a, b in zip(left, right, strict=True)]
        generates = [self.both(a, b) for a, b in zip(left, right, strict=True)]
        passes, reach = list(halves), 1
        while reach < len(left):
            for bit in reversed(range(reach, len(left))):
                generates[bit] = self.either(generates[bit], self.both(passes[bit], generates[bit - reach]))
                passes[bit] = self.both(passes[bit], passes[bit - reach])
            reach *= 2
        return [halves[0], *map(self.differ, halves[1:], generates), generates[-1]]

    def product(self, left, right, add=ripple_sum):
        bits, running = [], [self.zero] * len(left)
        for factor in right:
            lowest, *running = add(self, running, [self.both(bit, factor) for bit in left])
            bits.append(lowest)
        return bits + running

    def miter(self, first, second, source):
        """The number of variables, and the clauses in an order drawn from the random source."""
        differences = [self.differ(a, b) for a, b in zip(first, second, strict=True)]
        self.clauses.append(differences)
        source.shuffle(self.clauses)
        return self.variables, self.clauses


def adder_miter(width, source):
    circuit = Circuit()
    left, right = circuit.inputs(width), circuit.inputs(width)
    return circuit.miter(circuit.ripple_sum(left, right), circuit.prefix_sum(left, right), source)


def multiplier_miter(width, source):
    circuit = Circuit()
    left, right = circuit.inputs(width), circuit.inputs(width)
    return circuit.miter(circuit.product(left, right), circuit.product(right, left), source)


def revision_miter(width, source, add):
    """A multiplier against one that has this adder."""
    circuit = Circuit()
    left, right = circuit.inputs(width), circuit.inputs(width)
    return circuit.miter(circuit.product(left, right), circuit.product(left, right, add), source)

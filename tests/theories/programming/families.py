"""Random linear and integer programs of the usual kinds. Each takes a source of chance and a size, and minimises."""

from math import inf

from tests.formats.linear.writers import Constraint, Model, Variable


class Builder:
    def __init__(self):
        self.model = Model([], [], False, 0)

    def column(self, cost, kind="B", lower=0, upper=None):
        upper = (1 if kind == "B" else inf) if upper is None else upper
        self.model.variables.append(Variable(f"x{len(self.model.variables)}", lower, upper, kind, cost))
        return len(self.model.variables) - 1

    def row(self, factors, lower=-inf, upper=inf):
        if factors:
            self.model.constraints.append(Constraint(f"r{len(self.model.constraints)}", factors, lower, upper))


def cover(chance, size):
    made = Builder()
    sets = [made.column(chance.randint(1, 20)) for _ in range(5 * size)]
    for _ in range(7 * size):
        made.row(dict.fromkeys(chance.sample(sets, 6), 1), lower=1)
    return made.model


def partition(chance, size):
    made = Builder()
    groups = [chance.sample(range(2 * size), chance.randint(2, 4)) for _ in range(15 * size)]
    columns = [made.column(len(group) * 10 + chance.randint(0, 30)) for group in groups]
    for item in range(2 * size):
        made.row({column: 1 for column, group in zip(columns, groups, strict=True) if item in group}, 1, 1)
    return made.model


def knapsacks(chance, size):
    made = Builder()
    items = [made.column(-chance.randint(10, 100)) for _ in range(3 * size)]
    for _ in range(4):
        weights = {item: chance.randint(1, 60) for item in items}
        made.row(weights, upper=sum(weights.values()) // 3)
    return made.model


def assignment(chance, size):
    """Jobs go to machines of limited capacity."""
    made = Builder()
    machines = [{made.column(chance.randint(10, 50)): chance.randint(5, 25) for _ in range(2 * size)} for _ in range(5)]
    for job in zip(*machines, strict=True):
        made.row(dict.fromkeys(job, 1), 1, 1)
    for loads in machines:
        made.row(loads, upper=sum(loads.values()) * 4 // 25)
    return made.model


def facilities(chance, size):
    made = Builder()
    demands = [chance.randint(5, 35) for _ in range(2 * size)]
    flows = [[made.column(chance.randint(10, 99) / 10, "C") for _ in demands] for _ in range(size)]
    for demand, arriving in zip(demands, zip(*flows, strict=True), strict=True):
        made.row(dict.fromkeys(arriving, 1), demand, demand)
    for leaving in flows:
        made.row(dict.fromkeys(leaving, 1) | {made.column(chance.randint(300, 700)): -chance.randint(60, 200)}, upper=0)
    return made.model


def network(chance, size):
    """Flows on arcs that have a fixed charge."""
    made = Builder()
    demands = [chance.randint(0, 9) for _ in range(2 * size)]
    demands[0] = -sum(demands[1:])
    balances = [{} for _ in demands]
    for target in range(1, len(demands)):
        for source in sorted({chance.randrange(target), *chance.sample(range(len(demands)), 3)} - {target}):
            flow = made.column(chance.randint(1, 5), "C")
            made.row({flow: 1, made.column(chance.randint(20, 90)): demands[0]}, upper=0)
            balances[source][flow], balances[target][flow] = -1, 1
    for balance, demand in zip(balances, demands, strict=True):
        made.row(balance, demand, demand)
    return made.model


def lots(chance, size):
    """Products share a machine, with a cost for each set-up and for stock."""
    made = Builder()
    periods = [{} for _ in range(8)]
    for _ in range(size // 2 + 1):
        stock = {}
        for period in periods:
            amount, left, demand = made.column(0, "C"), made.column(1.5, "C"), chance.randint(0, 100)
            made.row(stock | {amount: 1, left: -1}, demand, demand)
            made.row({amount: 1, made.column(chance.randint(100, 500)): -800}, upper=0)
            stock, period[amount] = {left: 1}, 1
    for period in periods:
        made.row(period, upper=85 * len(period))
    return made.model


def stable_set(chance, size):
    made = Builder()
    vertices = [made.column(-chance.randint(1, 5)) for _ in range(4 * size)]
    for _ in range(16 * size):
        made.row(dict.fromkeys(chance.sample(vertices, 2), 1), upper=1)
    return made.model


def anything(chance, size, kinds="CIB"):
    """Bounds and rows of every sort about a planted point, so that it may be unbounded, or narrowly infeasible."""
    made = Builder()
    point = []
    for _ in range(size):
        kind = chance.choice(kinds)
        point.append(chance.randint(0, 1) if kind == "B" else chance.randint(-5, 9))
        lower, upper = point[-1] - chance.choice([0, 3, 9, inf]), point[-1] + chance.choice([0, 3, 9, inf])
        made.column(chance.randint(-9, 9), kind, *((0, 1) if kind == "B" else (lower, upper)))
    for _ in range(chance.randint(size // 2, 2 * size)):
        columns = chance.sample(range(size), min(size, chance.randint(2, 5)))
        factors = {each: chance.choice([-1, 1]) * chance.choice([1, 1, 2, 3, 7, 0.5, 2.25, 40]) for each in columns}
        value = sum(factor * point[each] for each, factor in factors.items()) + (chance.random() < 0.5 / size) / 2
        made.row(factors, value - chance.choice([0, 2.5, 9, inf, inf]), value + chance.choice([0, 1, 4.25, 30]))
    return made.model


def linear(chance, size):
    return anything(chance, 2 * size, "C")


def general(chance, size):
    return anything(chance, size, "I")


FAMILIES = [cover, partition, knapsacks, assignment, facilities, network, lots, stable_set, anything, linear, general]

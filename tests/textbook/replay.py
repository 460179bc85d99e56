"""Replays the steps of an arithmetic procedure, with arithmetic of its own: each must follow from the state before it.

A row here is a dict from variables to coefficients, with its constant under None, and a relation to 0.
"""

from fractions import Fraction
from math import floor, gcd, lcm

from prover.terms.symbols import INT
from prover.textbook import bellman_ford, branch_and_bound, elimination, facts, gomory, omega, preprocessing, simplex
from prover.textbook.steps import GiveUp

TINY = Fraction(1, 10**30)  # for the infinitesimal


def plus(*parts):
    """The sum of sums, each with its factor."""
    total = {}
    for summands, factor in parts:
        for key, each in summands.items():
            total[key] = total.get(key, 0) + Fraction(each) * factor
    return {key: each for key, each in total.items() if each}


def linear(fact):
    return plus((fact.row.coefficients, 1), ({None: fact.row.bound}, -1))


def at(summands, point):
    return sum(factor * (1 if key is None else point.get(key, 0)) for key, factor in summands.items())


def satisfied(fact, point):
    value = at(linear(fact), point)
    return {"=": value == 0, "<": value < 0, "<=": value <= 0}[fact.row.relation]


def real(value):
    return value.number + value.deltas * TINY


def is_multiple(summands, other):
    """Whether the first is a positive multiple of the second."""
    key = next(iter(other), None)
    factor = Fraction(summands.get(key, 0)) / other[key] if other else 1
    return factor > 0 and summands == plus((other, factor))


def implies(strong, weak):
    """For inequalities of one direction."""
    if not is_multiple(*variables(strong, weak)):
        return False
    key = next(iter(variables(weak)[0]))
    gap = strong[0].get(None, 0) * weak[0][key] / strong[0][key] - weak[0].get(None, 0)
    return gap > 0 or (gap == 0 and (strong[1] == "<" or weak[1] != "<"))


def variables(*rows):
    return [{key: each for key, each in summands.items() if key is not None} for summands, _ in rows]


def row(fact):
    return linear(fact), fact.row.relation


def is_sum(fact, allowed, less=0):
    assert all(parent in allowed and (factor > 0 or parent.row.relation == "=") for parent, factor in fact.parents)
    assert linear(fact) == plus(*[(linear(parent), factor) for parent, factor in fact.parents], ({None: less}, 1))
    relations = {parent.row.relation for parent, _ in fact.parents}
    return fact.row.relation == next(each for each in ("<", "<=", "=") if each in relations)


class Replay:
    """`system` has the rows in force, and `tableau` the simplex's state. `finding` is what the steps have shown."""

    def __init__(self, given):
        self.system = list(given)
        self.removed, self.outer, self.point = [], [], {}
        self.tableau = self.finding = None
        self.open_nodes, self.nodes, self.path, self.cut_short = [], {}, (), False

    def run(self, steps):
        for step in steps:
            HANDLERS[type(step)](self, step)
        return self.finding

    def start(self, step):
        assert step.facts == self.system

    def give_up(self, _):
        self.finding = "unknown"

    def contradiction(self, step):
        assert step.fact in self.system or self.open_nodes.pop()[-1] is step.fact
        assert not step.fact.row.coefficients and not satisfied(step.fact, {})
        self.finding = "unsat"

    def whole(self, fact):
        """Its sum and its bound, scaled to coprime coefficients."""
        assert fact in self.system and all(each.sort is INT for each in fact.row.coefficients)
        factors = [Fraction(each) for each in fact.row.coefficients.values()]
        scale = Fraction(lcm(*[each.denominator for each in factors]), gcd(*[each.numerator for each in factors]))
        return plus((fact.row.coefficients, scale)), fact.row.bound * scale

    def indivisible(self, step):
        assert step.equation.row.relation == "=" and self.whole(step.equation)[1].denominator != 1
        self.finding = "unsat"

    def round(self, step):
        """The new row must have just the integer solutions of the old."""

        def tightest(fact):
            summands, bound = self.whole(fact)
            is_equation = fact.row.relation == "="
            return summands, is_equation, bound if is_equation else floor(bound - TINY * (fact.row.relation == "<"))

        for old, new in step.changes:
            before, self.system = tightest(old), [new if each is old else each for each in self.system]
            assert tightest(new) == before and new.row.relation != "<"
            assert not step.by_gcd or (new.row.coefficients, new.row.bound) == before[::2]

    def drop(self, step):
        for fact, reasons in step.reasons:
            self.system = [each for each in self.system if each is not fact]
            assert set(reasons) <= set(self.system)
            if not reasons:
                assert not fact.row.coefficients and satisfied(fact, {})
                continue
            keys = [next(iter(each.row.coefficients)) for each in reasons]
            factors = [
                abs(Fraction(fact.row.coefficients[k]) / each.row.coefficients[k])
                for k, each in zip(keys, reasons, strict=True)
            ]
            total = plus(*zip(map(linear, reasons), factors, strict=True))
            assert implies((total, min(each.row.relation for each in reasons)), row(fact))

    def tighten(self, step):
        assert is_sum(step.new, self.system) and implies(row(step.new), row(step.old))
        assert step.old in self.system
        self.system = [step.new if each is step.old else each for each in self.system]

    def modulo(self, step):
        equation, modulus = linear(step.equation), step.modulus
        smallest = min(abs(each) for each in step.equation.row.coefficients.values())
        assert step.equation in self.system and abs(equation[step.variable]) == smallest == modulus - 1
        assert all(step.sigma not in each.row.coefficients for each in self.system)
        reduced = linear(step.reduced)
        assert reduced.pop(step.sigma) == -modulus and abs(reduced[step.variable]) == 1
        assert all(each % modulus == 0 for each in plus((equation, 1), (reduced, -1)).values())
        assert all(abs(each) <= modulus / 2 for each in reduced.values())
        self.system = [*self.system, step.reduced]

    def substitute(self, step):
        equation, variable = linear(step.equation), step.variable
        assert step.equation in self.system and step.equation.row.relation == "="
        if variable.sort is INT:
            assert abs(equation[variable]) == 1 and all(each.denominator == 1 for each in equation.values())
            assert all(each.sort is INT for each in step.equation.row.coefficients)
        for old, new in zip([each for each in self.system if each is not step.equation], step.system, strict=True):
            factor = -linear(old).get(variable, 0) / equation[variable]
            assert row(new) == (plus((linear(old), 1), (equation, factor)), old.row.relation)
        self.removed.append([step.equation])
        self.system = step.system

    def pair(self, step):
        variable = step.variable
        for sign, group in ((-1, step.lower), (0, step.kept), (1, step.upper)):
            signs = {
                each: (factor > 0) - (factor < 0) for each in self.system for factor in [linear(each).get(variable, 0)]
            }
            assert group == [each for each in self.system if signs[each] == sign]
        assert all(each.row.relation != "=" for each in step.lower + step.upper) and bool(step.kind) == (
            variable.sort is INT
        )
        for fact, (below, above) in zip(step.derived, [(a, b) for a in step.lower for b in step.upper], strict=True):
            b, c = -linear(below)[variable], linear(above)[variable]
            assert [parent for parent, _ in fact.parents] == [below, above] and variable not in linear(fact)
            assert is_sum(fact, self.system, (b - 1) * (c - 1) if step.kind == "dark" else 0)
            assert not step.kind or [factor for _, factor in fact.parents] == [c, b]
            assert step.kind != "exact" or 1 in (b, c)
        if step.kind in ("real", "dark"):
            self.waiting = [[row(each) for each in step.kept + step.derived]]
            self.casting = step.lower + step.upper
        else:
            self.removed.append(step.lower + step.upper)
            self.system = step.kept + step.derived

    def grey_shadow(self, step):
        factors = [linear(each).get(step.variable, 0) for each in self.system]
        c, self.waiting = max(factors), []
        for fact, b in [(fact, -factor) for fact, factor in zip(self.system, factors, strict=True) if factor < 0]:
            for i in range(floor((c * b - c - b) / c) + 1):
                self.waiting.append([(plus((linear(fact), -1), ({None: i}, -1)), "="), *map(row, self.system)])
        assert sum(last + 1 for _, last in step.lasts) == len(self.waiting) and self.finding is None
        self.finding = None if self.waiting else "unsat"

    def enter(self, step):
        assert [row(each) for each in step.system] == self.waiting.pop(0) and self.finding is None
        self.outer.append((self.system, self.removed, self.waiting, self.casting))
        self.system, self.removed, self.point = step.system, [], {}

    def leave(self, step):
        assert step.answer == self.finding
        self.system, self.removed, self.waiting, self.casting = self.outer.pop()
        is_last = step.kind == "real" or (step.kind == "splinter" and not self.waiting)
        self.finding = step.answer if step.answer == "unknown" or (step.answer == "unsat" and is_last) else None
        if step.answer == "sat" and step.kind != "real":
            self.removed.append(self.system)
            self.system = []
        else:
            self.point = {}

    def back_substitute(self, step):
        assert not self.system and step.known == self.point
        for variable, low, high, value in step.ranges:
            assert variable not in self.point and (variable.sort is not INT or value.denominator == 1)
            assert (low is None or real(low) <= value) and (high is None or value <= real(high))
            self.point = self.point | {variable: value}
        assert all(satisfied(fact, self.point) for group in self.removed for fact in group)
        self.finding = "sat"

    def expanded(self, tableau, summands):
        return plus(*[(tableau.slacks.get(each, {each: 1}), factor) for each, factor in summands.items()])

    def adopt(self, tableau, facts):
        """The tableau must be consistent, and its bounds must say just what the facts say."""
        values = {each: real(value) for each, value in tableau.values.items()}
        assert len(tableau.rows) == len(tableau.slacks)
        for basic, summands in tableau.rows.items():
            assert not summands.keys() & tableau.rows.keys() and values[basic] == at(summands, values)
            assert self.expanded(tableau, {basic: 1}) == self.expanded(tableau, summands)
        stated = []
        for (variable, side), (value, fact) in tableau.bounds.items():
            stated.append(
                (
                    plus((self.expanded(tableau, {variable: 1}), side), ({None: value.number}, -side)),
                    "<" if value.deltas else "<=",
                )
            )
            assert fact in facts and any(implies(half, stated[-1]) for half in halves(fact))
        assert all(
            any(implies(each, half) for each in stated)
            for fact in facts
            if fact.row.coefficients
            for half in halves(fact)
        )
        self.tableau = tableau

    def set_up(self, step):
        assert step.facts == self.system and set(step.tableau.values.values()) <= {(0, 0)}
        self.adopt(step.tableau, self.system)

    def violation(self, variable):
        """The side of a violated bound, and the way to it."""
        tableau = self.tableau
        gaps = {
            side: real(bound.value) - real(tableau.values[variable])
            for (each, side), bound in tableau.bounds.items()
            if each is variable
        }
        return next(((side, gap) for side, gap in gaps.items() if gap * side < 0), None)

    def shift(self, step, variable, distance):
        """One non-basic variable moves, and no other."""
        assert (
            step.before == self.tableau and step.after.bounds == step.before.bounds and variable not in step.before.rows
        )
        for each in step.before.values.keys() - step.before.rows.keys():
            assert real(step.after.values[each]) == real(step.before.values[each]) + distance * (each is variable)
        self.adopt(step.after, [*self.system, *self.path])

    def move(self, step):
        self.shift(step, step.variable, self.violation(step.variable)[1])
        assert step.after.rows == step.before.rows

    def is_blocked(self, variable, side):
        bound = self.tableau.bounds.get((variable, side))
        return bound is not None and bound.value == self.tableau.values[variable]

    def pivot(self, step):
        theta = real(step.theta)
        assert step.before == self.tableau
        assert theta * self.tableau.rows[step.leaving][step.entering] == self.violation(step.leaving)[1]
        assert not self.is_blocked(step.entering, 1 if theta > 0 else -1)
        self.shift(step, step.entering, theta)
        assert step.after.rows.keys() == step.before.rows.keys() ^ {step.leaving, step.entering}

    def feasible(self, step):
        assert step.tableau == self.tableau and not any(map(self.violation, self.tableau.values))
        self.point, self.finding = self.tableau.solution(), "sat"

    def infeasible(self, step):
        tableau, variable = self.tableau, step.variable
        assert step.tableau == tableau
        if step.crossed:
            used = [(variable, -1), (variable, 1)]
            assert tableau.bounds[used[0]].value > tableau.bounds[used[1]].value
        else:
            side = self.violation(variable)[0]
            used = [(each, -side if factor > 0 else side) for each, factor in tableau.rows[variable].items()]
            assert all(self.is_blocked(*each) for each in used)
            used.append((variable, side))
        assert set(step.facts) == {tableau.bounds[each].fact for each in used}
        self.finding = "unsat"

    def expand_node(self, variable, children):
        value = real(self.tableau.values[variable])
        assert self.finding == "sat" and variable.sort is INT and value.denominator != 1
        self.nodes[self.path], self.finding = self.tableau, None
        self.open_nodes += [(*self.path, each) for each in reversed(children)]
        return floor(value)

    def branch(self, step):
        below = self.expand_node(step.variable, step.cases)
        cases = [plus(({step.variable: 1, None: -below}, 1)), plus(({step.variable: -1, None: below + 1}, 1))]
        assert [linear(each) for each in step.cases] in (cases, cases[::-1])

    def cut(self, step):
        tableau = self.tableau
        fraction = real(tableau.values[step.basic]) - self.expand_node(step.basic, [step.fact])
        assert step.before == tableau and step.fraction == fraction
        shown, total = {each.variable: each for each in step.distances}, {None: 1}
        for variable, factor in tableau.rows[step.basic].items():
            if variable not in shown:
                assert self.is_blocked(variable, 1) and self.is_blocked(variable, -1)
                continue
            _, side, bound, weight = shown[variable]
            assert self.is_blocked(variable, side) and tableau.values[variable] == (bound, 0)
            assert weight == max(-side * factor / Fraction(1 - fraction), side * factor / fraction)
            total = plus(
                (total, 1), (self.expanded(tableau, {variable: 1}), side * weight), ({None: bound}, -side * weight)
            )
        assert is_multiple(linear(step.fact), total)

    def visit(self, step):
        self.path, parent = self.open_nodes.pop(), self.nodes[step.path[:-1]]
        assert step.path == self.path and self.finding != "sat"
        assert parent.values.items() <= step.tableau.values.items()
        assert all(step.tableau.rows[basic] == summands for basic, summands in parent.rows.items())
        self.adopt(step.tableau, [*self.system, *self.path])

    def too_deep(self, _):
        self.cut_short, self.finding = True, None

    def integral(self, step):
        assert step.tableau == self.tableau and self.finding == "sat"
        self.open_nodes, self.cut_short = [], False

    def tree_ends(self, _):
        assert not self.open_nodes
        self.finding = None if self.cut_short else self.finding

    def graph(self, step):
        def stated(edge):
            summands = plus(({edge.source or 0: 1}, 1), ({edge.target or 0: 1}, -1), ({None: edge.weight.number}, -1))
            return {key: each for key, each in summands.items() if key != 0}, "<" if edge.weight.deltas else "<="

        expected = [half for fact in self.system if fact.row.coefficients for half in halves(fact)]
        for edge, half in zip(step.edges, expected, strict=True):
            assert implies(stated(edge), half) and implies(half, stated(edge))
        self.edges, self.distances = step.edges, dict.fromkeys(step.distances, 0)
        assert set(step.distances.values()) <= {(0, 0)}

    def relax(self, step):
        before, self.distances = self.distances, {each: real(value) for each, value in step.distances.items()}
        for vertex, distance in self.distances.items():
            ways = {edge: before[edge.source] + real(edge.weight) for edge in self.edges if edge.target is vertex}
            assert distance == min([before[vertex], *ways.values()])
            assert distance == (ways[step.shortened[vertex]] if vertex in step.shortened else before[vertex])

    def potentials(self, step):
        distances = {each: value.number + value.deltas * step.delta for each, value in step.distances.items()}
        assert {each: real(value) for each, value in step.distances.items()} == self.distances
        assert step.values == {each: distances.get(None, 0) - distances[each] for each in distances if each}
        self.point, self.finding = step.values, "sat"

    def negative_cycle(self, step):
        assert set(step.edges) <= set(self.edges) and sum(real(edge.weight) for edge in step.edges) < 0
        assert [edge.target for edge in step.edges] == [edge.source for edge in step.edges[1:] + step.edges[:1]]
        self.finding = "unsat"


def halves(fact):
    return [(plus((linear(fact), sign)), "<=") for sign in (1, -1)] if fact.row.relation == "=" else [row(fact)]


HANDLERS = {
    GiveUp: Replay.give_up,
    facts.Start: Replay.start,
    facts.Round: Replay.round,
    facts.Contradiction: Replay.contradiction,
    facts.Indivisible: Replay.indivisible,
    preprocessing.Tighten: Replay.tighten,
    elimination.Drop: Replay.drop,
    elimination.Substitute: Replay.substitute,
    elimination.Pair: Replay.pair,
    elimination.BackSubstitute: Replay.back_substitute,
    omega.Modulo: Replay.modulo,
    omega.GreyShadow: Replay.grey_shadow,
    omega.Enter: Replay.enter,
    omega.Leave: Replay.leave,
    simplex.SetUp: Replay.set_up,
    simplex.Move: Replay.move,
    simplex.Pivot: Replay.pivot,
    simplex.Feasible: Replay.feasible,
    simplex.Infeasible: Replay.infeasible,
    branch_and_bound.Branch: Replay.branch,
    branch_and_bound.Visit: Replay.visit,
    branch_and_bound.TooDeep: Replay.too_deep,
    branch_and_bound.Integral: Replay.integral,
    branch_and_bound.TreeEnds: Replay.tree_ends,
    gomory.Cut: Replay.cut,
    bellman_ford.ConstraintGraph: Replay.graph,
    bellman_ford.Relax: Replay.relax,
    bellman_ford.Potentials: Replay.potentials,
    bellman_ford.NegativeCycle: Replay.negative_cycle,
}

"""Branch and bound on the simplex relaxation, depth first, with a Gomory cut wherever one is chosen."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from prover.analysis.rows import Row
from prover.terms.symbols import INT
from prover.terms.table import Term
from prover.textbook.facts import Fact, Start, Value, refute_constants, round_rows, support_of
from prover.textbook.gomory import can_cut, gomory_cut
from prover.textbook.simplex import LOWER, UPPER, Infeasible, Tableau, repair, set_up
from prover.textbook.steps import Choice, Event, Fresh, GiveUp, Steps, Verdict

CUT = 0


class Split(NamedTuple):
    """`side` is that of the bound which is tried first, or CUT."""

    variable: Term
    side: int


@dataclass
class ChooseBranch(Choice):
    """An option is a `Split`."""

    tableau: Tableau


@dataclass
class Branch(Event):
    variable: Term
    cases: list[Fact]
    tableau: Tableau


@dataclass
class Visit(Event):
    """A node of the tree. The path has the branches and cuts from the root; the last is new in the tableau."""

    path: tuple[Fact, ...]
    tableau: Tableau


@dataclass
class TooDeep(Event):
    depth: int


@dataclass
class Integral(Event):
    tableau: Tableau


@dataclass
class TreeEnds(Event):
    """Every node has been visited, or one has a solution."""


def branch_and_bound(facts: list[Fact], fresh: Fresh, depth: int) -> Steps[Verdict]:
    """A node that is `depth` branches below the root is left open."""
    yield Start("Branch and bound", facts, by_rows=False)
    if verdict := (yield from refute_constants(facts)):
        return verdict
    facts = yield from round_rows(facts, by_gcd=False)
    pending: list[tuple[Tableau, tuple[Fact, ...], int]] = [((yield from set_up(facts, fresh)), (), 0)]
    core, is_open = frozenset[int](), False
    while pending:
        tableau, path, level = pending.pop()
        if path:
            tableau = tableau.with_fact(path[-1], fresh)
            yield Visit(path, tableau)
        end = yield from repair(tableau)
        tableau = end.tableau
        values = tableau.values
        fractional = [each for each in values if each.sort is INT and values[each] != Value(values[each].floor())]
        if isinstance(end, Infeasible):
            core |= support_of(end.facts)
        elif not fractional:
            yield Integral(tableau)
            yield TreeEnds()
            return Verdict("sat", tableau.solution())
        elif level == depth:
            is_open = True
            yield TooDeep(depth)
        else:
            options = [Split(each, side) for each in fractional for side in (UPPER, LOWER)]
            options += [Split(each, CUT) for each in fractional if can_cut(tableau, each)]
            variable, side = yield ChooseBranch(options, options[0], tableau)
            if side != CUT:
                cases = [case_of(tableau, variable, each) for each in (side, -side)]
                yield Branch(variable, cases, tableau)
                pending += [(tableau, (*path, case), level + 1) for case in reversed(cases)]
                continue
            yield (cut := gomory_cut(tableau, variable))
            if (yield from refute_constants([cut.fact])):
                core |= cut.fact.support
            else:
                pending.append((tableau, (*path, cut.fact), level))
    yield TreeEnds()
    if is_open:
        yield GiveUp(f"branch and bound has not ended at depth {depth}")
    return Verdict("unknown") if is_open else Verdict("unsat", core=core)


def case_of(tableau: Tableau, variable: Term, side: int) -> Fact:
    """The bound on this side at the integer next to the variable's value."""
    bound = tableau.values[variable].floor() + (side == LOWER)
    return Fact(Row({variable: side}, "<=", side * bound), turned=side == LOWER)

"""A refutation as a person would write it: lines, each of which follows from earlier ones.

| kind       | a line that                                                                          |
| ---------- | ------------------------------------------------------------------------------------ |
| given      | is a constraint                                                                      |
| supposed   | opens a case                                                                         |
| part       | one premise evidently implies, as a conjunction does its members. It is never shown  |
| logic      | follows from the meaning of the connectives, or from a clause with one literal left  |
| meaning    | follows from that of another operator, such as `mod`                                 |
| trichotomy | is the one of `<`, `=` and `>` that is left                                          |
| sum        | follows by adding comparisons up                                                     |
| multiply   | follows by multiplying comparisons, or by multiplying out                            |
| words      | follows by the arithmetic of bit-vectors, in any number of steps                     |
| instance   | follows by putting terms in for the variables of a quantifier                        |
| chain      | follows by the transitivity of equality                                              |
| congruence | follows since equal arguments give equal results                                     |
| case       | denies what was supposed, since its one premise is a contradiction                   |
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from prover.analysis.rows import Row
from prover.explain.certificate import CheckedStep, CitedConstraint
from prover.terms.numbers import Number

KINDS = {"farkas": "sum", "cycle": "sum", "transitivity": "chain"}  # for the rules that are not a kind themselves


@dataclass(eq=False)
class Line:
    """The clause is what the line states: mostly one literal, and none for a contradiction."""

    place: int  # premises have earlier places
    kind: str
    clause: tuple[int, ...]
    premises: list[Line] = field(default_factory=list, repr=False)
    step: CheckedStep | None = None  # of the certificate
    constraint: CitedConstraint | None = None
    hypothetical: bool = False  # it holds within a case only
    inlined: bool = False  # it is shown as a link of the one chain that uses it
    suppositions: list[Line] = field(default_factory=list)  # of a case
    sum: Sum | None = None

    def source(self) -> Line:
        """The line that is cited for this one."""
        line = self
        while line.kind == "part":
            line = line.premises[0]
        return line

    def premise_for(self, literal: int) -> Line | None:
        return next((premise for premise in self.premises if premise.clause == (literal,)), None)


class Summand(NamedTuple):
    """`row` is what is multiplied: the premise's own, or if `before` is given, that inequality rounded."""

    premise: Line
    row: Row
    multiplier: Number
    before: Row | None = None


class Sum(NamedTuple):
    summands: list[Summand]
    total: Row
    needs_integers: bool  # to get from the total to the line's statement
    walk: bool  # a cycle of the certificate is among the steps that it stands for


def lines_below(roots: Iterable[Line], within_case: bool = False) -> list[Line]:
    """The roots and what they rest on, in order. Within a case, only what is hypothetical."""
    found, pending = set(), list(roots)
    while pending:
        line = pending.pop()
        if line not in found and (line.hypothetical or not within_case):
            found.add(line)
            pending += line.premises
    return sorted(found, key=lambda line: line.place)

"""Recursive model rotation (Belov and Marques-Silva, 2011): one model shows that many members of a core are needed.

A member is needed if some model makes it alone false. Another value for one of its constants may make it true. If that
makes just one other member false, the other is needed too, and the walk goes on from there. Each change costs only the
members that hold the constant.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from math import ceil, floor

from prover.formats.smtlib.printer import subterms
from prover.terms.linear import linearise
from prover.terms.model import Model, Table, Value
from prover.terms.numbers import quotient
from prover.terms.operators import BINDERS, COMPARISONS, EQUAL
from prover.terms.symbols import BOOL, INT, Function
from prover.terms.table import Term, Terms

Change = tuple[Function, Value]

TRIES = 4


class Rotation:
    """Members are known by their keys in `formulas`."""

    def __init__(self, terms: Terms, formulas: Mapping[int, Term]) -> None:
        self._terms, self._formulas = terms, formulas
        self._parts = {member: subterms([formula]) for member, formula in formulas.items()}
        self._size = sum(map(len, self._parts.values()))
        self._applies = not any(term.operator in BINDERS for parts in self._parts.values() for term in parts)
        self._holding: dict[Function, list[int]] = {}
        for member in formulas:
            for function in self.symbols([member]):
                self._holding.setdefault(function, []).append(member)

    def symbols(self, members: Collection[int]) -> list[Function]:
        return list(dict.fromkeys(term.function for each in members for term in self._parts[each] if term.function))

    def walk(
        self, model: Model, start: int, core: Collection[int], undecided: Collection[int]
    ) -> Iterator[tuple[int, list[int], Model]]:
        """Yield undecided members that are needed, given a model that makes `start` alone false.

        With each come the other members that hold the constant just changed, and a model of those that is good until
        the next. Changes in vain may cost a few times what a whole model does, for each member found.
        """
        tables, found, allowance = dict(model.tables), {start}, TRIES * self._size if self._applies else 0

        def rotated() -> Model:
            fresh = Model()
            fresh.tables = tables
            return fresh

        # For each member on the path: the changes still to try, and the table that its own change has replaced.
        path: list[tuple[int, Iterator[Change], dict[Function, Table]]]
        path = [(start, iter(self._changes(start, rotated()) if allowance else ()), {})]
        while path and allowance > 0:
            member, changes, _ = path[-1]
            if (change := next(changes, None)) is None:
                tables.update(path.pop()[2])
                continue
            constant, value = change
            undo, tables[constant] = {constant: tables.get(constant, {})}, {(): value}
            trial, false = rotated(), []
            others = [each for each in self._holding[constant] if each in core and each != member]
            for each in [member, *others]:
                allowance -= len(self._parts[each])
                if not trial.evaluate(self._formulas[each]):
                    false.append(each)
                    if len(false) > 1 or each in found or each not in undecided:
                        break
            else:
                if false:
                    found.add(needed := false[0])
                    allowance += TRIES * self._size
                    yield needed, [member, *(each for each in others if each != needed)], trial
                    path.append((needed, iter(self._changes(needed, trial)), undo))
                    continue
            tables.update(undo)

    def _changes(self, member: int, model: Model) -> list[Change]:
        """Return changes of one constant that would turn an atom of a member."""
        changes: list[tuple[Term, Value]] = []
        for atom in self._parts[member]:
            if atom.sort is BOOL and atom.function is not None:
                changes.append((atom, not model.evaluate(atom)))
            elif atom.operator in COMPARISONS or (atom.operator == EQUAL and atom.arguments[0].sort.numeric):
                left, right = atom.arguments
                excess = model.evaluate(left) - model.evaluate(right)
                for unknown, coefficient in linearise(self._terms, left, right)[0].items():
                    root = model.evaluate(unknown) - quotient(excess, coefficient)
                    low, high = (floor(root), ceil(root)) if unknown.sort is INT else (root, root)
                    changes += [(unknown, value) for value in (low, low + 1, high - 1)]
            elif atom.operator == EQUAL:
                changes += zip(atom.arguments, map(model.evaluate, atom.arguments[::-1]), strict=True)
        return [
            (term.function, value)
            for term, value in dict.fromkeys(changes)
            if term.function is not None and not term.arguments and value != model.evaluate(term)
        ]

"""LRAT proofs of DIMACS problems, in text or binary form, as SAT solvers write them.

Invariant: if the problem is satisfiable, so are the stored clauses. The problem's clauses are numbered from 1.
"""

from __future__ import annotations

from checker.dimacs import read_clauses
from checker.errors import Invalid, Rejected
from checker.files import blocks, certificate_lines, split

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import BinaryIO

    # A new clause's number, literals and hints; or None, no literals, and the numbers of clauses to delete.
    Step = tuple[int | None, list[int], list[int]]


class Lrat:
    def __init__(self, text: str) -> None:
        self.clauses = dict(enumerate(map(frozenset, read_clauses(text, int)), 1))
        self.steps = {"rup": 0, "rat": 0}
        self.used: set[int] = set()  # the problem's clauses that hints have named
        self._unused = set(self.clauses)
        self._occurrences: dict[int, set[int]] | None = None  # clauses by literal, from the first RAT step on
        self._line = 0  # in the binary form, the count of steps

    def verify(self, stored: BinaryIO) -> None:
        """Return once the empty clause is derived."""
        number = None
        try:
            binary = next(blocks(stored), b"").startswith((b"a", b"d"))
            for number, literals, hints in self._binary_steps(stored) if binary else self._text_steps(stored):
                if number is None:
                    self._delete(hints)
                    continue
                self._add(number, literals, hints)
                if not literals:
                    return
                number = None
            raise Invalid("the proof ends without the empty clause")
        except Invalid as error:
            raise Rejected(f"step {number}" if number else "LRAT", self._line, error.reason) from None

    def _add(self, number: int, literals: list[int], hints: list[int]) -> None:
        if number <= 0 or number in self.clauses:
            raise Invalid("the number of the clause is not positive, or already in use")
        for hint in set(hints).difference(self.clauses):
            if -hint not in self.clauses:
                raise Invalid(f"clause {abs(hint)} is not available")
        false = set(literals)
        if self._conflicts(false, hints) or any(-literal in literals for literal in literals):
            self.steps["rup"] += 1
        else:
            self._check_rat(literals, false, hints)
            self.steps["rat"] += 1
        self.used |= self._unused.intersection(hints)
        self.clauses[number] = frozenset(literals)
        if self._occurrences is not None:
            for literal in literals:
                self._occurrences.setdefault(literal, set()).add(number)

    def _conflicts(self, false: set[int], hints: list[int]) -> bool:
        """Propagate along the hints, up to the first negative one, and tell whether a clause became false."""
        for hint in hints:
            if hint < 0:
                break
            rest = self.clauses[hint] - false
            if not rest:
                return True
            if len(rest) > 1:
                raise Invalid(f"hint {hint} has {len(rest)} literals that are not false")
            (unit,) = rest
            false.add(-unit)
        return False

    def _check_rat(self, literals: list[int], false: set[int], hints: list[int]) -> None:
        """Sound because a model that makes the clause false stays a model when the first literal is made true.

        Only a clause with the opposite literal could be harmed, and each of those is shown to have another true one.
        """
        if not literals:
            raise Invalid("the hints end without a conflict")
        if self._occurrences is None:
            self._occurrences = {}
            for number, clause in self.clauses.items():
                for literal in clause:
                    self._occurrences.setdefault(literal, set()).add(number)
        groups: dict[int, list[int]] = {}
        group: list[int] = []
        for hint in hints:
            if hint < 0:
                group = groups[-hint] = []
            else:
                group.append(hint)
        opposite = -literals[0]
        for number in sorted(self._occurrences.get(opposite, ())):
            others = self.clauses[number] - {opposite}
            satisfied = any(-literal in false or -literal in others for literal in others)
            if not satisfied and not self._conflicts(false | others, groups.get(number, [])):
                raise Invalid(f"the hints end without a conflict, and the RAT check fails on clause {number}")

    def _delete(self, numbers: list[int]) -> None:
        for number in numbers:
            clause = self.clauses.pop(number, ())
            self._unused.discard(number)
            if self._occurrences is not None:
                for literal in clause:
                    self._occurrences[literal].remove(number)

    def _text_steps(self, stored: BinaryIO) -> Iterator[Step]:
        for line in certificate_lines(stored):
            self._line += 1
            fields = line.split()
            if not fields or fields[0].startswith(b"c"):
                continue
            deletion = fields[1:2] == [b"d"]
            if deletion:
                fields[1] = b"0"  # so that it reads as a step without literals
            try:
                number, *numbers = map(int, fields)
            except ValueError:
                raise Invalid("expected integers") from None
            if numbers.count(0) != 2 or numbers[-1] != 0:
                raise Invalid("expected literals and hints that each end with 0")
            end = numbers.index(0)
            yield None if deletion else number, numbers[:end], numbers[end + 1 : -1]

    def _binary_steps(self, stored: BinaryIO) -> Iterator[Step]:
        lists = split(blocks(stored), b"\0")
        for record in lists:
            self._line += 1
            numbers = _binary_numbers(record[1:])
            if record.startswith(b"d"):
                yield None, [], numbers
            elif record.startswith(b"a") and numbers:
                yield numbers[0], numbers[1:], _binary_numbers(next(lists, b""))
            else:
                raise Invalid("expected a step that begins with a or d")


def _binary_numbers(data: bytes) -> list[int]:
    """Seven bits a byte, low bits first, the top bit set on all bytes but the last. The lowest bit is the sign."""
    numbers = []
    value = shift = 0
    for byte in data:
        value |= (byte & 127) << shift
        shift += 7
        if byte < 128:
            numbers.append(-(value >> 1) if value & 1 else value >> 1)
            value = shift = 0
        elif shift > 63:
            break
    if shift or 0 in numbers:
        raise Invalid("a number is malformed")
    return numbers

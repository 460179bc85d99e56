"""LRAT proofs of DIMACS problems, in text or binary form, as SAT solvers write them.

Invariant: if the problem is satisfiable, so are the stored clauses. The problem's clauses are numbered from 1.
"""

from collections.abc import Iterator
from io import BufferedIOBase
from itertools import pairwise

from checker.dimacs import read_clauses
from checker.errors import Invalid, Rejected
from checker.files import blocks, certificate_lines, split
from proofs_format import limits


class Lrat:
    def __init__(self, text: str, warnings: list[str]) -> None:
        literals, bounds, _ = read_clauses(text, warnings)
        self.clauses = dict(enumerate((frozenset(literals[start:stop]) for start, stop in pairwise(bounds)), 1))
        self.steps = {"rup": 0, "rat": 0}
        self.used: set[int] = set()  # the problem's clauses that hints have named
        self._inputs = set(self.clauses)
        self._occurrences: dict[int, list[int]] = {}  # by literal; may name clauses that are gone
        self._unindexed = set(self.clauses)  # the clauses that `_occurrences` has yet to learn of
        self._line = 0  # in the binary form, the count of steps

    def verify(self, stored: BufferedIOBase) -> None:
        """Return once the empty clause is derived."""
        try:
            binary = next(blocks(stored), b"").startswith((b"a", b"d"))
            for number, literals, hints in self._binary_steps(stored) if binary else self._text_steps(stored):
                if number is None:
                    self._delete(hints)
                    continue
                self._add(number, literals, hints)
                if not literals:
                    return
            raise Invalid("the proof ends without the empty clause")
        except Invalid as error:
            raise Rejected("LRAT", self._line, error.reason) from None

    def _add(self, number: int, literals: list[int], hints: list[int]) -> None:
        if number <= 0 or number in self.clauses:
            raise Invalid(f"the number {number} is already in use, or not positive")
        if number > limits.CLAUSE_NUMBER or (literals and max(map(abs, literals)) > limits.VARIABLE):
            raise Invalid(f"step {number} or one of its literals is past the limit")
        named = set(hints)
        for hint in named.difference(self.clauses):
            if -hint not in self.clauses:  # a negative hint names a clause too
                raise Invalid(f"step {number} names clause {abs(hint)}, which is not available")
        clause, false = frozenset(literals), set(literals)
        implied = self._conflicts(false, hints) or any(-literal in clause for literal in clause)
        if not implied and not (literals and self._is_rat(literals[0], false, hints)):
            raise Invalid(f"the hints of step {number} end without a conflict")
        self.steps["rup" if implied else "rat"] += 1
        self.used |= self._inputs.intersection(named)
        self.clauses[number] = clause
        self._unindexed.add(number)

    def _conflicts(self, false: set[int], hints: list[int]) -> bool:
        """Propagate along the hints, up to the first negative one, and tell whether a clause became false."""
        for hint in hints:
            if hint < 0:
                break
            rest = self.clauses[hint] - false
            if len(rest) != 1:
                if rest:
                    raise Invalid(f"hint {hint} has {len(rest)} literals that are not false")
                return True
            (unit,) = rest
            false.add(-unit)
        return False

    def _is_rat(self, pivot: int, false: set[int], hints: list[int]) -> bool:
        """Sound because a model that makes the clause false stays a model when the pivot is made true.

        Only a clause with the opposite literal could be harmed, and each of those is shown to have another true one.
        """
        while self._unindexed:
            number = self._unindexed.pop()
            for literal in self.clauses[number]:
                self._occurrences.setdefault(literal, []).append(number)
        starts = [index for index, hint in enumerate(hints) if hint < 0]
        groups = {-hints[start]: hints[start + 1 : stop] for start, stop in pairwise([*starts, len(hints)])}
        harmed = [number for number in self._occurrences.get(-pivot, []) if -pivot in self.clauses.get(number, ())]
        self._occurrences[-pivot] = harmed
        for number in harmed:
            others = self.clauses[number] - {-pivot}
            satisfied = any(-literal in false or -literal in others for literal in others)
            if not satisfied and not self._conflicts(false | others, groups.get(number, [])):
                return False
        return True

    def _delete(self, numbers: list[int]) -> None:
        for number in numbers:
            if self.clauses.pop(number, None) is None and abs(number) > limits.CLAUSE_NUMBER:
                raise Invalid("the number of a deleted clause is past the limit")
        self._inputs.difference_update(numbers)
        self._unindexed.difference_update(numbers)

    def _text_steps(self, stored: BufferedIOBase) -> Iterator[tuple[int | None, list[int], list[int]]]:
        """Each is a new clause's number, literals and hints; or None, no literals, and the numbers to delete."""
        for line in certificate_lines(stored):
            self._line += 1
            fields = line.split()
            if not fields or fields[0].startswith(b"c"):
                continue
            if line.translate(None, b"+_") != line:  # `int` would take +3 and 0_1
                raise Invalid("expected integers in plain digits")
            deletion = fields[1:2] == [b"d"]  # read as a step without literals
            try:
                number, *numbers = map(int, [fields[0], b"0", *fields[2:]] if deletion else fields)
            except ValueError:
                raise Invalid("expected integers") from None
            if numbers.count(0) != 2 or numbers[-1] != 0:
                raise Invalid("expected literals and hints that each end with 0")
            end = numbers.index(0)
            yield None if deletion else number, numbers[:end], numbers[end + 1 : -1]

    def _binary_steps(self, stored: BufferedIOBase) -> Iterator[tuple[int | None, list[int], list[int]]]:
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

"""The certificate of a DIMACS refutation, rewritten as LRAT or DRAT text.

An `ite` term, which is a node of a decision diagram, becomes a fresh variable with its four clauses as RAT steps. The
file's clauses and the definitions are never deleted, since the certificate may state them again.

A strict LRAT checker counts a repeated literal twice, and so finds no unit in such a clause. It is therefore derived
without its repeats before it serves as a hint.

The lines are split here, and their numbers stay text. By way of `proofs_format.reader` it takes three times as long.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator


def lrat(lines: Iterable[bytes], clauses: list[list[int]], variables: int) -> Iterator[bytes]:
    """`clauses` are the file's, in order, and `variables` is at least the largest of them."""
    return _Export(clauses, variables, hinted=True).convert(lines)


def drat(lines: Iterable[bytes], clauses: list[list[int]], variables: int) -> Iterator[bytes]:
    return _Export(clauses, variables, hinted=False).convert(lines)


class _Export:
    def __init__(self, clauses: list[list[int]], variables: int, hinted: bool) -> None:
        self._hinted = hinted
        self._variables = variables
        self._latest = len(clauses)
        self._literals: dict[bytes, bytes] = {}  # by the certificate's token
        self._numbers: dict[bytes, bytes] = {}  # likewise, for clauses
        self._derived: dict[bytes, list[bytes]] = {}  # the literals of the clauses that can be deleted
        self._axioms = {frozenset(clauses[index]): index + 1 for index in reversed(range(len(clauses)))}
        self._clauses = clauses

    def convert(self, lines: Iterable[bytes]) -> Iterator[bytes]:
        for line in lines:
            head, _, evidence = line.partition(b" : ")
            kind, number, *rest = head.split()
            if kind == b"resolve":
                literals = self._derived[number] = list(map(self._literals.__getitem__, rest))
                yield self._add(literals, map(self._numbers.__getitem__, evidence.split()))
                self._numbers[number] = b"%d" % self._latest
                if not literals:
                    return
            elif kind in (b"assume", b"define"):
                clause = frozenset(map(self._literal, rest))
                axiom = self._axioms[clause]
                if axiom <= len(self._clauses) and len(self._clauses[axiom - 1]) > len(clause):
                    yield self._define(list(dict.fromkeys(self._clauses[axiom - 1])), [axiom])
                self._numbers[number] = b"%d" % self._axioms[clause]
            elif kind == b"term":
                yield from self._term(number, rest[0], rest[1:])
            elif kind == b"delete":
                yield self._delete([number, *rest])
            elif kind == b"unsat":  # the file has the empty clause
                yield self._add([], [self._numbers[number]])
            elif kind not in (b"refute-certificate", b"query"):
                raise ValueError(f"LRAT and DRAT cannot express a {kind.decode()} step")

    def _term(self, number: bytes, kind: bytes, arguments: list[bytes]) -> Iterator[bytes]:
        if kind == b"var":
            literal = int(arguments[0])
        elif kind == b"not":
            literal = -self._literal(arguments[0])
        else:
            literal = self._variables = self._variables + 1
        self._literals[number], self._literals[b"-" + number] = b"%d" % literal, b"%d" % -literal
        if kind == b"true":
            yield self._define([literal], [])
        elif kind == b"ite":
            condition, then, otherwise = map(self._literal, arguments)
            yield self._define([-literal, -condition, then], [])
            yield self._define([-literal, condition, otherwise], [])
            blocked = [1 - self._latest, -self._latest]  # each resolvent with those two is a tautology
            yield self._define([literal, -condition, -then], blocked)
            yield self._define([literal, condition, -otherwise], blocked)
        elif kind not in (b"var", b"not"):
            raise ValueError(f"LRAT and DRAT cannot express a term of the kind {kind.decode()}")

    def _literal(self, token: bytes) -> int:
        return int(self._literals[token])

    def _define(self, clause: list[int], hints: list[int]) -> bytes:
        """Add a clause for `assume` and `define` to cite. With no positive hint it is RAT on its first literal."""
        self._axioms[frozenset(clause)] = self._latest + 1
        return self._add([b"%d" % literal for literal in clause], [b"%d" % hint for hint in hints])

    def _add(self, literals: list[bytes], hints: Iterable[bytes]) -> bytes:
        self._latest += 1
        if self._hinted:
            return b" ".join([b"%d" % self._latest, *literals, b"0", *hints, b"0\n"])
        return b" ".join([*literals, b"0\n"])

    def _delete(self, numbers: list[bytes]) -> bytes:
        """DRAT checkers disagree on what deleting a unit clause means, so it keeps them."""
        doomed = {self._numbers.pop(each): self._derived.pop(each) for each in numbers if each in self._derived}
        if self._hinted:
            return b" ".join([b"%d d" % self._latest, *doomed, b"0\n"]) if doomed else b""
        return b"".join([b"d %s 0\n" % b" ".join(clause) for clause in doomed.values() if len(clause) > 1])

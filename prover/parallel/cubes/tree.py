"""The tree of cubes: which are split, which are refuted, and the resolution steps that lead from those to the root.

A refutation often needs only some literals of its cube. If it does without the last one it refutes the parent too, and
the sibling need not be solved at all.
"""

from __future__ import annotations

from typing import NamedTuple

Cube = tuple[int, ...]


class CubeLeaf(NamedTuple):
    """A clause in the recorder of one part. It is the negation of the `failed` literals."""

    failed: frozenset[int]
    part: int
    clause: int


class Resolvent(NamedTuple):
    """The clause that the refutations of two sibling cubes resolve to. Those are given by their cubes."""

    failed: frozenset[int]
    premises: tuple[Cube, Cube]


class CubeTree:
    def __init__(self) -> None:
        self._splits: dict[Cube, int] = {}  # a parent comes before its children
        self._leaves: dict[Cube, CubeLeaf] = {}
        self._proofs: dict[Cube, CubeLeaf | Resolvent] = {}  # for every refuted cube

    def __len__(self) -> int:
        """The number of cubes that are not split."""
        return len(self._splits) + 1

    def split(self, cube: Cube, variable: int) -> None:
        self._splits[cube] = variable

    def refute(self, cube: Cube, leaf: CubeLeaf) -> None:
        self._leaves[cube] = self._proofs[cube] = leaf
        while cube and cube[:-1] not in self._proofs and (proof := self._from_children(cube[:-1])):
            cube = cube[:-1]
            self._proofs[cube] = proof

    def forget(self, part: int) -> None:
        """Reopen what a lost part had refuted."""
        leaves, self._leaves, self._proofs = self._leaves, {}, {}
        for cube, leaf in leaves.items():
            if leaf.part != part:
                self.refute(cube, leaf)

    def is_refuted(self) -> bool:
        return () in self._proofs

    def open_cubes(self) -> list[Cube]:
        cubes: list[Cube] = []
        pending: list[Cube] = [()]
        while pending:
            cube = pending.pop()
            if cube not in self._proofs:
                (pending if cube in self._splits else cubes).extend(self._children(cube) or [cube])
        return cubes

    def proof(self) -> dict[Cube, CubeLeaf | Resolvent]:
        """The refutations on which the root's rests, each after its premises."""
        order: list[Cube] = [()]
        for cube in order:
            if isinstance(proof := self._proofs[cube], Resolvent):
                order += proof.premises
        return {cube: self._proofs[cube] for cube in reversed(order)}

    def _children(self, cube: Cube) -> list[Cube]:
        return [(*cube, 2 * self._splits[cube] + sign) for sign in (0, 1)] if cube in self._splits else []

    def _from_children(self, cube: Cube) -> CubeLeaf | Resolvent | None:
        left, right = self._children(cube)
        for child in (left, right):
            if child in self._proofs and child[-1] not in self._proofs[child].failed:
                return self._proofs[child]
        if left not in self._proofs or right not in self._proofs:
            return None
        failed = (self._proofs[left].failed | self._proofs[right].failed) - {left[-1], right[-1]}
        return Resolvent(failed, (left, right))

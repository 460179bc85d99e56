"""The graph of arrays that agree at all but a few indices (Christ and Hoenicke, 2015), under one full assignment.

Its vertices are the classes of congruence closure. A `store` has a *link* down to the array that it changes, and an
`ite` down to the branch that its condition selects. The two ends of a link agree everywhere but at a store's index.

A *cell* says that an array has an element at an index. Each `select` is one, and so is each `store`, for the element
that it writes. A constant array is a cell without an index. A cell *reaches* the arrays to which a path leads that
has no store at its index. If no two cells with one index and different elements reach the same array, the cells make
a model. Otherwise the two and the path are a *conflict*.

Indices and elements are compared by *keys*, which are nodes: equal keys stand for equal classes, or for equal values.
A *move* is twice the number of a link, plus 1 if it is taken upwards.
"""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector
from prover.sat.theory import Host
from prover.terms.arrays import ARRAY, CONST, SELECT, STORE
from prover.terms.operators import APPLY, DISTINCT, ITE
from prover.terms.table import Term, Terms
from prover.theories.equality.graph import APPLICATION, FALSE_NODE, NONE, PREDICATE, TRUE_NODE, Graph
from prover.theories.equality.solver import Equality

SEARCHES_BETWEEN_CHECKS = 64


@cython.final
@cython.cclass
class Conflict:
    """Two cells, and the moves that lead from the array of the first to that of the second."""

    first: cython.int
    second: cython.int
    moves: list[int]

    def __init__(self, first: cython.int, second: cython.int, moves: list[int]) -> None:
        self.first = first
        self.second = second
        self.moves = moves


@cython.final
@cython.cclass
class WeakEquivalence:
    graph: Graph
    roots: IntVector
    exposed: set[Term]  # the arrays that are arguments or results of functions, or arguments of `distinct`
    # By cell:
    nodes: IntVector
    arrays: IntVector
    indices: IntVector
    elements: IntVector
    index_keys: IntVector
    element_keys: IntVector
    # By link:
    uppers: IntVector
    lowers: IntVector
    _writes: IntVector  # the cell of a store, or NONE
    # By root of a class:
    _first_move: IntVector  # the moves that leave it, as a list,
    _next_move: IntVector  # and by move its links
    _constants: IntVector  # the first cell of a constant array in it, or NONE
    _visits: IntVector  # the number of the last search that got here,
    _owners: IntVector  # the cell from which it did,
    _arrivals: IntVector  # and its last move, or NONE
    _host: Host
    _terms: Terms
    _surveyed: cython.int  # nodes
    _surveyed_terms: cython.int
    _search: cython.int
    _queue: IntVector
    _first_cell: IntVector  # by key: the cells with this index, as a list,
    _next_cell: IntVector  # and by cell its links
    _constant_cells: IntVector
    _blamed: IntVector  # by cell: the last search in which it was the first of a conflict
    _conflicts: list[Conflict]

    def __init__(self, equality: Equality, terms: Terms, host: Host) -> None:
        self.graph = equality.graph
        self.roots = equality.closure.roots
        self.exposed = set()
        self.nodes, self.arrays, self.indices, self.elements = IntVector(), IntVector(), IntVector(), IntVector()
        self.index_keys, self.element_keys = IntVector(), IntVector()
        self.uppers, self.lowers, self._writes = IntVector(), IntVector(), IntVector()
        self._first_move, self._next_move, self._constants = IntVector(), IntVector(), IntVector()
        self._visits, self._owners, self._arrivals = IntVector(), IntVector(), IntVector()
        self._host = host
        self._terms = terms
        self._surveyed = self._search = 0
        self._surveyed_terms = 1  # position 0 of the table holds no term
        self._queue, self._first_cell, self._next_cell = IntVector(), IntVector(), IntVector()
        self._constant_cells, self._blamed = IntVector(), IntVector()
        self._conflicts = []

    def update(self) -> None:
        """Build the graph of the present classes, and take those as the keys."""
        count: cython.int = self.graph.kinds.size
        node: cython.int
        cell: cython.int
        link: cython.int
        for node in range(self._surveyed, count):
            if self.graph.kinds.data[node] in (APPLICATION, PREDICATE):
                self._admit(node)
        self._surveyed = count
        self._survey_terms()
        self._visits.resize(count, 0)
        self._owners.resize(count, NONE)
        self._arrivals.resize(count, NONE)
        _fill(self._first_move, count)
        _fill(self._constants, count)
        self._next_move.size = 0
        for link in range(self.uppers.size):
            node = self.uppers.data[link]
            if self._writes.data[link] == NONE:
                holds: cython.bint = self._key(self.graph.argument(node, 0)) == TRUE_NODE
                self.lowers.data[link] = self.graph.argument(node, 1 if holds else 2)
            self._add_move(node)
            self._add_move(self.lowers.data[link])
        for cell in range(self.nodes.size - 1, -1, -1):
            self.element_keys.data[cell] = self._key(self.elements.data[cell])
            if self.indices.data[cell] == NONE:
                self._constants.data[self.roots.data[self.arrays.data[cell]]] = cell
            else:
                self.index_keys.data[cell] = self._key(self.indices.data[cell])

    @cython.cfunc
    def _survey_terms(self) -> None:
        term: Term
        for term in self._terms.by_id[self._surveyed_terms :]:
            if term.operator in (APPLY, DISTINCT) and term.arguments:
                self.exposed.update([each for each in (term, *term.arguments) if each.sort.kind is ARRAY])
        self._surveyed_terms = len(self._terms.by_id)

    @cython.cfunc
    def _admit(self, node: cython.int) -> None:
        graph: Graph = self.graph
        term: Term = graph.terms[node]
        if term.operator == SELECT:
            self._add_cell(node, graph.argument(node, 0), graph.argument(node, 1), node)
        elif term.operator == CONST:
            self._constant_cells.push(self.nodes.size)
            self._add_cell(node, node, NONE, graph.argument(node, 0))
        elif term.operator == STORE:
            self._add_link(node, self.nodes.size)
            self._add_cell(node, node, graph.argument(node, 1), graph.argument(node, 2))
        elif term.operator == ITE and term.sort.kind is ARRAY:
            self._add_link(node, NONE)

    @cython.cfunc
    def _add_cell(self, node: cython.int, array: cython.int, index: cython.int, element: cython.int) -> None:
        self.nodes.push(node)
        self.arrays.push(array)
        self.indices.push(index)
        self.elements.push(element)
        self.index_keys.push(NONE)
        self.element_keys.push(NONE)
        self._next_cell.push(NONE)
        self._blamed.push(0)

    @cython.cfunc
    def _add_link(self, node: cython.int, cell: cython.int) -> None:
        self.uppers.push(node)
        self.lowers.push(self.graph.argument(node, 0))
        self._writes.push(cell)

    @cython.cfunc
    @cython.inline
    def _add_move(self, node: cython.int) -> None:
        root: cython.int = self.roots.data[node]
        self._next_move.push(self._first_move.data[root])
        self._first_move.data[root] = self._next_move.size - 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def _key(self, node: cython.int) -> cython.int:
        """Return the root of a node, or for a Boolean one the node of its truth value."""
        literal: cython.int = self.graph.literals.data[node]
        if literal == NONE:
            return node if node <= FALSE_NODE else self.roots.data[node]
        return TRUE_NODE if self._host.values.data[literal] > 0 else FALSE_NODE

    @cython.ccall
    @cython.exceptval(check=False)
    def source(self, move: cython.int) -> cython.int:
        """Return the node at which a move begins. It ends at the source of `move ^ 1`."""
        return self.lowers.data[move >> 1] if move & 1 else self.uppers.data[move >> 1]

    def terms_of(self, cells: list[int], nodes: IntVector) -> list[Term]:
        """Return the terms of the `indices` or the `elements` of cells."""
        cell: cython.int
        return [self.graph.terms[nodes.data[cell]] for cell in cells]

    def rekey(self, cells: list[int], nodes: IntVector, keys: IntVector, values: list[object]) -> None:
        """Give the `indices` or the `elements` of cells the keys that stand for these values."""
        position: cython.int
        first: dict[object, int] = {}
        for position in range(len(cells)):
            cell: cython.int = cells[position]
            keys.data[cell] = first.setdefault(values[position], nodes.data[cell])

    def conflicts(self) -> list[Conflict]:
        """Return conflicts of cells with an index, at most one for each. There is one whenever there is any."""
        key: cython.int
        self._conflicts = []
        self._group_cells()
        for key in range(self._first_cell.size):
            if self._first_cell.data[key] != NONE and (self._constant_cells.size or self._is_mixed(key)):
                self._spread(self._first_cell.data[key], key)
        return self._conflicts

    def stores_below(self, cell: int, most: int) -> list[Conflict]:
        """Return what would be a conflict for each store on one way down from a cell, if that were at its index."""
        root: cython.int = self.roots.data[self.arrays.data[cell]]
        moves: list[int] = []
        found: list[Conflict] = []
        self._search += 1
        while len(moves) < most and self._visits.data[root] != self._search:
            self._visits.data[root] = self._search
            move: cython.int = self._first_move.data[root]
            while move != NONE and move & 1:
                move = self._next_move.data[move]
            if move == NONE:
                break
            write: cython.int = self._writes.data[move >> 1]
            if write != NONE:
                found.append(Conflict(cell, write, moves.copy()))
                if self.indices.data[write] == self.indices.data[cell]:
                    break
            moves.append(move)
            root = self.roots.data[self.source(move ^ 1)]
        return found

    def constant_conflicts(self) -> list[Conflict]:
        """Return pairs of constant arrays that have different elements, and are joined by any path."""
        position: cython.int
        first: cython.int = NONE
        self._conflicts = []
        for position in range(self._constant_cells.size):
            self._next_cell.data[self._constant_cells.data[position]] = first
            first = self._constant_cells.data[position]
        self._spread(first, NONE)
        return self._conflicts

    def contents(self, wanted: list[int]) -> dict[int, tuple[int, list[int]]]:
        """For roots of one sort: the cell of a constant array that gives the default or NONE, and a cell by index."""
        position: cython.int
        root: cython.int
        key: cython.int
        result: dict[int, tuple[int, list[int]]] = {}
        self._conflicts = []  # those met on the way must not join a list that has been handed out
        sort = self.graph.terms[wanted[0]].sort
        is_wanted: IntVector = IntVector()
        is_wanted.resize(self.graph.kinds.size, False)
        self._search += 1
        for position in range(self._constant_cells.size):
            self._queue.size = 0
            self._start(self._constant_cells.data[position])
            self._explore(NONE)
        for root in wanted:
            is_wanted.data[root] = True
            result[root] = (self._owners.data[root] if self._visits.data[root] == self._search else NONE, [])
        self._group_cells()
        for key in range(self._first_cell.size):
            cell: cython.int = self._first_cell.data[key]
            while cell != NONE and self.graph.terms[self.arrays.data[cell]].sort is not sort:
                cell = self._next_cell.data[cell]
            if cell != NONE:
                self._spread(cell, key)
                for position in range(self._queue.size):
                    root = self._queue.data[position]
                    if is_wanted.data[root]:
                        result[root][1].append(self._owners.data[root])
        return result

    @cython.cfunc
    def _group_cells(self) -> None:
        cell: cython.int
        _fill(self._first_cell, self.graph.kinds.size)
        for cell in range(self.nodes.size - 1, -1, -1):
            key: cython.int = self.index_keys.data[cell]
            if key != NONE:
                self._next_cell.data[cell] = self._first_cell.data[key]
                self._first_cell.data[key] = cell

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_mixed(self, key: cython.int) -> cython.bint:
        """Return whether the cells with an index have several elements."""
        cell: cython.int = self._first_cell.data[key]
        element: cython.int = self.element_keys.data[cell]
        while cell != NONE and self.element_keys.data[cell] == element:
            cell = self._next_cell.data[cell]
        return cell != NONE

    @cython.cfunc
    def _spread(self, cell: cython.int, key: cython.int) -> None:
        """Search breadth first from a list of cells all at once, so that the paths of conflicts are short."""
        if self._search % SEARCHES_BETWEEN_CHECKS == 0:
            self._host.budget.check()
        self._search += 1
        self._queue.size = 0
        while cell != NONE:
            self._start(cell)
            cell = self._next_cell.data[cell]
        self._explore(key)

    @cython.cfunc
    def _start(self, cell: cython.int) -> None:
        root: cython.int = self.roots.data[self.arrays.data[cell]]
        if self._visits.data[root] != self._search:
            self._visit(root, cell, NONE)
        elif self._arrivals.data[root] == NONE:
            self._compare(root, self._owners.data[root], cell, NONE)

    @cython.cfunc
    @cython.inline
    def _visit(self, root: cython.int, cell: cython.int, move: cython.int) -> None:
        self._visits.data[root] = self._search
        self._owners.data[root] = cell
        self._arrivals.data[root] = move
        self._queue.push(root)

    @cython.cfunc
    def _explore(self, key: cython.int) -> None:
        head: cython.int = 0
        while head < self._queue.size:
            root: cython.int = self._queue.data[head]
            cell: cython.int = self._owners.data[root]
            head += 1
            if key != NONE and self._constants.data[root] != NONE:
                self._compare(root, cell, self._constants.data[root], NONE)
            move: cython.int = self._first_move.data[root]
            while move != NONE:
                write: cython.int = self._writes.data[move >> 1]
                if write == NONE or self.index_keys.data[write] != key:
                    target: cython.int = self.roots.data[self.source(move ^ 1)]
                    if self._visits.data[target] != self._search:
                        self._visit(target, cell, move)
                    elif not move & 1:
                        self._compare(root, cell, self._owners.data[target], move)
                move = self._next_move.data[move]

    @cython.cfunc
    @cython.inline
    def _compare(self, root: cython.int, owner: cython.int, other: cython.int, move: cython.int) -> None:
        """The owner of a class meets a cell that is in the class, or that owns the class to which a move leads."""
        if self.element_keys.data[owner] != self.element_keys.data[other]:
            self._report(root, owner, other, move)

    @cython.cfunc
    def _report(self, root: cython.int, owner: cython.int, other: cython.int, move: cython.int) -> None:
        if self._blamed.data[owner] == self._blamed.data[other] == self._search:
            return
        self._blamed.data[owner] = self._blamed.data[other] = self._search
        moves: list[int] = self._way_back(root)
        moves.reverse()
        moves = [each ^ 1 for each in moves]
        if move != NONE:
            moves.append(move)
            moves += self._way_back(self.roots.data[self.source(move ^ 1)])
        self._conflicts.append(Conflict(owner, other, moves))

    @cython.cfunc
    def _way_back(self, root: cython.int) -> list[int]:
        """Return the moves from a class to its owner."""
        moves: list[int] = []
        while self._arrivals.data[root] != NONE:
            moves.append(self._arrivals.data[root] ^ 1)
            root = self.roots.data[self.source(self._arrivals.data[root])]
        return moves


@cython.cfunc
def _fill(vector: IntVector, size: cython.int) -> None:
    vector.size = 0
    vector.resize(size, NONE)

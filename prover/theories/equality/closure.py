"""Congruence closure with backtracking (Downey, Sethi and Tarjan, 1980; Nieuwenhuis and Oliveras, 2007).

Values fall into *classes*. Each member knows its root, and the members form a ring. A merge relabels the lighter class
and looks up the new signature of every node that has an argument in it.

Of the nodes with one signature only one, the *leader*, is kept up to date; the others are *retired*. A retired
application is merged with its leader. Atoms with one signature have one truth value, so they form a ring as well, until
one of them is assigned. That one becomes the leader's *witness*, and the rest are implied. For an equation only false
counts, since true merges its sides. This is how disequalities propagate.

Each merge adds an edge to the *proof forest*, between the two values that were found equal. The path between two
members of a class never changes while they stay in one class, so an explanation can wait until it is asked for.

Nodes may be added at any level. They take part once they are *settled*, and backtracking unsettles them again.
"""

from __future__ import annotations

import cython

from prover.native.pointers import Ints
from prover.native.vectors import ByteVector, IntVector
from prover.sat.theory import Host, Theory
from prover.theories.equality.graph import (
    APPLICATION,
    EQUATION,
    FALSE_NODE,
    MEMBER,
    NONE,
    PREDICATE,
    TRUE_NODE,
    TRUTH,
    Graph,
)
from prover.theories.equality.signatures import Signatures

CONGRUENCE = -2  # in place of a literal, as the reason for an edge
MARK_SIZE = 6


@cython.final
@cython.cclass
class Closure:
    """A method that returns False has found a conflict, and left its cause in `clashing` and `clashing_with`.

    A *cause* is two atoms: the one whose literal follows, and the witness that it follows from. An equation whose sides
    are equal has NONE for the second, and a member of a `distinct` has the member that it equals.
    """

    roots: IntVector
    parents: IntVector  # in the proof forest
    reasons: IntVector  # for the edge to the parent: a true literal, or CONGRUENCE
    causes: IntVector  # two entries by variable, while it is implied
    clashing: cython.int
    clashing_with: cython.int
    merges: cython.longlong
    _graph: Graph
    _host: Host
    _theory: Theory
    _signatures: Signatures
    _rings: IntVector  # the next node
    _weights: IntVector  # of a root: the work of relabelling its class
    _retired: ByteVector
    _witnesses: IntVector
    _level: cython.int
    _settled: cython.int  # the nodes before this one
    _pending: IntVector  # pairs of congruent applications, yet to be merged
    _echoes: ByteVector  # by literal: implied here, so that its assignment tells its atom nothing new
    _echoing: IntVector
    # What backtracking undoes, and for each level how much there was of each.
    _joined: IntVector  # pairs: the absorbed root or leader, and the one that stayed
    _edges: IntVector  # pairs
    _retirements: IntVector
    _witnessed: IntVector
    _marks: IntVector

    def __init__(self, graph: Graph, host: Host, theory: Theory) -> None:
        self._graph = graph
        self._host = host
        self._theory = theory
        self.roots = IntVector()
        self.parents = IntVector()
        self.reasons = IntVector()
        self.causes = IntVector()
        self.merges = 0
        self._rings = IntVector()
        self._weights = IntVector()
        self._retired = ByteVector()
        self._witnesses = IntVector()
        self._signatures = Signatures(graph, self.roots, self._retired)
        self._level = self._settled = 0
        self._pending = IntVector()
        self._echoes = ByteVector()
        self._echoing = IntVector()
        self._joined = IntVector()
        self._edges = IntVector()
        self._retirements = IntVector()
        self._witnessed = IntVector()
        self._marks = IntVector()

    @cython.cfunc
    def admit(self) -> None:
        """Make room for the nodes that the graph has gained. Nothing else may be called in between."""
        node: cython.int
        position: cython.int
        for node in range(self.roots.size, self._graph.kinds.size):
            self.roots.push(node)
            self.parents.push(NONE)
            self.reasons.push(NONE)
            self._rings.push(node)
            self._weights.push(1)
            self._retired.push(True)
            self._witnesses.push(NONE)
            self._signatures.admit(node)
            for position in range(self._graph.arity(node)):
                self._weights.data[self.roots.data[self._graph.argument(node, position)]] += 1
        self._echoes.resize(2 * self._graph.first_tied.size, False)
        self.causes.resize(2 * self._graph.first_tied.size, NONE)

    @cython.cfunc
    def assign(self, literal: cython.int) -> cython.bint:
        if self._settled < self.roots.size and not self._settle():
            return False
        echo: cython.bint = self._echoes.data[literal] != 0
        node: cython.int = self._graph.first_tied.data[literal >> 1]
        while node != NONE:
            if (not echo or self._graph.kinds.data[node] == TRUTH) and not self._take_value(node, literal):
                return False
            node = self._graph.next_tied.data[node]
        return True

    @cython.cfunc
    def close(self) -> cython.bint:
        """Merge congruent applications until there are none."""
        if self._settled < self.roots.size and not self._settle():
            return False
        head: cython.int = 0
        while head < self._pending.size:
            if not self._merge(self._pending.data[head], self._pending.data[head + 1], CONGRUENCE):
                return False
            head += 2
        self._pending.size = 0
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def holds(self, literal: cython.int) -> cython.bint:
        """Whether a literal is true on a level opened here. A lazy search undoes further ones without a word."""
        return self._host.values.data[literal] > 0 and self._host.levels.data[literal >> 1] <= self._level

    @cython.cfunc
    def _settle(self) -> cython.bint:
        while self._settled < self.roots.size:
            node: cython.int = self._settled
            self._settled += 1
            self._retired.data[node] = False
            if self._graph.arity(node) and not self._look_up(node):
                return False
            literal: cython.int = self._graph.literals.data[node]
            if literal != NONE:
                literal ^= self._host.values.data[literal] < 0
                if self.holds(literal) and not self._take_value(node, literal):
                    return False
        return True

    @cython.cfunc
    def _take_value(self, node: cython.int, literal: cython.int) -> cython.bint:
        """Act on the true literal of a node's variable."""
        kind: cython.int = self._graph.kinds.data[node]
        affirmed: cython.bint = literal == self._graph.literals.data[node]
        if kind == TRUTH:
            return self._merge(node, TRUE_NODE if affirmed else FALSE_NODE, literal)
        if kind == MEMBER:
            repeated: cython.int = self._witnesses.data[node]
            return not affirmed or repeated == NONE or self._clash(repeated, self._signatures.leader(repeated))
        if kind == EQUATION:
            left: cython.int = self._graph.argument(node, 0)
            right: cython.int = self._graph.argument(node, 1)
            if affirmed:
                return self._merge(left, right, literal)
            if self.roots.data[left] == self.roots.data[right]:
                return self._clash(node, NONE)
        return self._testify(self._signatures.leader(node) if self._retired.data[node] else node, node)

    @cython.cfunc
    def _merge(self, left: cython.int, right: cython.int, reason: cython.int) -> cython.bint:
        roots: Ints = self.roots.data
        if roots[left] == roots[right]:
            return True
        if self._weights.data[roots[left]] > self._weights.data[roots[right]]:
            left, right = right, left
        light: cython.int = roots[left]
        heavy: cython.int = roots[right]
        self.merges += 1
        self._add_edge(left, right, reason)
        between: cython.int = self._signatures.equation_between(light, heavy)
        if between != NONE and self._witnesses.data[between] != NONE:
            return self._clash(self._witnesses.data[between], NONE)
        self._relabel(light, heavy)
        consistent: cython.bint = self._look_up_users(light)
        self._join(light, heavy)
        return consistent

    @cython.cfunc
    def _add_edge(self, node: cython.int, parent: cython.int, reason: cython.int) -> None:
        """Hang a node under another, reversing the path to the old root of its tree."""
        self._edges.push(node)
        self._edges.push(parent)
        while node != NONE:
            above: cython.int = self.parents.data[node]
            reason_above: cython.int = self.reasons.data[node]
            self.parents.data[node] = parent
            self.reasons.data[node] = reason
            node, parent, reason = above, node, reason_above

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _relabel(self, first: cython.int, root: cython.int) -> None:
        member: cython.int = first
        while True:
            self.roots.data[member] = root
            member = self._rings.data[member]
            if member == first:
                return

    @cython.cfunc
    @cython.inline
    def _join(self, absorbed: cython.int, kept: cython.int) -> None:
        rings: Ints = self._rings.data
        rings[absorbed], rings[kept] = rings[kept], rings[absorbed]
        self._weights.data[kept] += self._weights.data[absorbed]
        self._joined.push(absorbed)
        self._joined.push(kept)

    @cython.cfunc
    def _look_up_users(self, first: cython.int) -> cython.bint:
        next_use: Ints = self._graph.next_use.data
        users: Ints = self._graph.users.data
        member: cython.int = first
        while True:
            place: cython.int = self._graph.first_use.data[member]
            while place != NONE:
                if not self._retired.data[users[place]] and not self._look_up(users[place]):
                    return False
                place = next_use[place]
            member = self._rings.data[member]
            if member == first:
                return True

    @cython.cfunc
    def _look_up(self, node: cython.int) -> cython.bint:
        """Find out what follows from the present signature of a node that is not retired."""
        kind: cython.int = self._graph.kinds.data[node]
        roots: Ints = self.roots.data
        if kind == EQUATION and roots[self._graph.argument(node, 0)] == roots[self._graph.argument(node, 1)]:
            self._retire(node)
            self._imply_ring(node, NONE, False)
            return True
        leader: cython.int = self._signatures.leader(node)
        if leader == node:
            return True
        self._retire(node)
        if kind == APPLICATION:
            self._pending.push(node)
            self._pending.push(leader)
        elif kind == MEMBER:
            return self._deny_distinct(node, leader)
        elif self._witnesses.data[node] != NONE:
            return self._testify(leader, self._witnesses.data[node])
        elif self._witnesses.data[leader] != NONE:
            self._imply_ring(node, self._witnesses.data[leader], self._is_false(self._witnesses.data[leader]))
        else:
            self._join(node, leader)
        return True

    @cython.cfunc
    def _deny_distinct(self, member: cython.int, leader: cython.int) -> cython.bint:
        """Two members are equal. The first member of their `distinct` keeps one of them as its witness."""
        if self.holds(self._graph.literals.data[member]):
            return self._clash(member, leader)
        first: cython.int = self._graph.symbols.data[member]
        if self._witnesses.data[first] == NONE:
            self._witnesses.data[first] = member
            self._witnessed.push(first)
        self._imply(member, leader, True)
        return True

    @cython.cfunc
    @cython.inline
    def _retire(self, node: cython.int) -> None:
        self._retired.data[node] = True
        self._retirements.push(node)

    @cython.cfunc
    def _testify(self, leader: cython.int, witness: cython.int) -> cython.bint:
        """An assigned atom has the signature of this leader."""
        earlier: cython.int = self._witnesses.data[leader]
        if earlier == NONE:
            self._witnesses.data[leader] = witness
            self._witnessed.push(leader)
            self._imply_ring(leader, witness, self._is_false(witness))
        elif self._graph.kinds.data[leader] == PREDICATE and self._is_false(earlier) != self._is_false(witness):
            return self._clash(witness, earlier)
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _is_false(self, atom: cython.int) -> cython.bint:
        return self._host.values.data[self._graph.literals.data[atom]] < 0

    @cython.cfunc
    def _imply_ring(self, first: cython.int, witness: cython.int, negated: cython.bint) -> None:
        atom: cython.int = first
        while True:
            self._imply(atom, witness, negated)
            atom = self._rings.data[atom]
            if atom == first:
                return

    @cython.cfunc
    @cython.inline
    def _imply(self, atom: cython.int, witness: cython.int, negated: cython.bint) -> None:
        """An atom that has the opposite value is yet to be assigned here, and the conflict is found then."""
        literal: cython.int = self._graph.literals.data[atom] ^ negated
        if self._host.values.data[literal] == 0:
            variable: cython.int = literal >> 1
            self.causes.data[2 * variable] = atom
            self.causes.data[2 * variable + 1] = witness
            self._echoes.data[literal] = True
            self._echoing.push(literal)
            self._host.imply(literal, self._theory)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _clash(self, atom: cython.int, witness: cython.int) -> cython.bint:
        self.clashing = atom
        self.clashing_with = witness
        return False

    @cython.cfunc
    def open_level(self) -> None:
        self._forget_echoes()
        self._level += 1
        self._marks.push(self._signatures.entries.size)
        self._marks.push(self._joined.size)
        self._marks.push(self._edges.size)
        self._marks.push(self._retirements.size)
        self._marks.push(self._witnessed.size)
        self._marks.push(self._settled)

    @cython.cfunc
    def backtrack(self, level: cython.int) -> None:
        if self._level <= level:
            return
        self._level = level
        self._marks.size = MARK_SIZE * (level + 1)
        settled: cython.int = self._marks.pop()
        mark: cython.int = self._marks.pop()
        while self._witnessed.size > mark:
            self._witnesses.data[self._witnessed.pop()] = NONE
        mark = self._marks.pop()
        while self._retirements.size > mark:
            self._retired.data[self._retirements.pop()] = False
        self._remove_edges(self._marks.pop())
        self._split(self._marks.pop())
        self._signatures.truncate(self._marks.pop())
        while self._settled > settled:
            self._settled -= 1
            self._retired.data[self._settled] = True
        self._forget_echoes()
        self._pending.size = 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _forget_echoes(self) -> None:
        while self._echoing.size:
            self._echoes.data[self._echoing.pop()] = False

    @cython.cfunc
    @cython.exceptval(check=False)
    def _remove_edges(self, mark: cython.int) -> None:
        while self._edges.size > mark:
            first: cython.int = self._edges.pop()
            second: cython.int = self._edges.pop()
            self.parents.data[first if self.parents.data[first] == second else second] = NONE

    @cython.cfunc
    @cython.exceptval(check=False)
    def _split(self, mark: cython.int) -> None:
        rings: Ints = self._rings.data
        while self._joined.size > mark:
            kept: cython.int = self._joined.pop()
            absorbed: cython.int = self._joined.pop()
            rings[absorbed], rings[kept] = rings[kept], rings[absorbed]
            self._weights.data[kept] -= self._weights.data[absorbed]
            if self._graph.kinds.data[absorbed] <= APPLICATION:
                self._relabel(absorbed, absorbed)

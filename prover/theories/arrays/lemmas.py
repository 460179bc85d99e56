"""From a conflict to clauses, and from those to their proofs.

A path is a chain of equations from the element of one cell to that of the other, through the `select` of each array on
the way. Its clause has the conditions of the *hops* and the equation of the two ends. The terms in between are made
only for the proof, if one is needed.

One clause for each path would be exponentially many where paths fork and join again, as in a run of conditional
writes. So a path is cut before each condition on its arrays but the first, and the `select` there does become a term
of the search. A long path is cut too, so that the clauses for the entries of a table share its parts.
"""

from __future__ import annotations

import cython

from prover.proof.steps import Step, deferred, derive
from prover.sat.theory import Host
from prover.terms.arrays import CONST, DIFF, SELECT, STORE
from prover.terms.operators import ITE
from prover.terms.table import Term, Terms
from prover.theories.arrays.weak_equivalence import Conflict, WeakEquivalence

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from prover.theories.services import EncoderServices

PATIENCE = 4  # conflicts of a read with stores, before it gets lemmas that nothing violates yet
STORES_PER_MEETING = 32  # it gets them whenever its conflicts have doubled, for so many stores for each
MOST_STORES = 512  # since following the path to each takes quadratic time
LONGEST_PATH = 32  # hops

# Why the two terms of a hop are equal. `array` is read at `index`, and `other` at `other_index`.
CONGRUENT = 0
HOLDS = 1  # the array is a store at that index, or constant; the other term is its element
PASSES = 2  # the array is a store into the other, at another index
CHOOSES = 3  # the array is an `ite`, and the other its branch


@cython.final
@cython.cclass
class Hop:
    kind: cython.int
    array: Term
    index: Term
    other: Term
    other_index: Term
    condition: cython.int  # of an `ite`, as the literal that is true


@cython.cfunc
def _hop(kind: cython.int, array: Term, index: Term, other: Term, other_index: Term) -> Hop:
    hop: Hop = Hop.__new__(Hop)
    hop.kind, hop.array, hop.index, hop.other, hop.other_index = kind, array, index, other, other_index
    return hop


@cython.final
@cython.cclass
class Lemmas:
    count: cython.longlong
    _auxiliary: set[Term]  # equations of arrays that only paths have brought in, where nothing rests on their falsity
    _weak: WeakEquivalence
    _encoder: EncoderServices
    _terms: Terms
    _host: Host
    _nodes: list[Term]
    _added: set[tuple[int, ...]]
    _offsets: dict[Term, tuple[object, object]]
    _steps: dict[tuple[int, int], Step]  # of read-over-write, by the ids of store and index
    _meetings: dict[int, int]  # by the cell of a read: how many conflicts it has had with stores
    # The part of a path that has been followed since its last cut:
    _start: Term
    _hops: list[Hop]
    _is_conditional: cython.bint

    def __init__(self, weak: WeakEquivalence, encoder: EncoderServices) -> None:
        self.count = 0
        self._auxiliary = set()
        self._weak = weak
        self._encoder = encoder
        self._terms = encoder.terms
        self._host = encoder.host
        self._nodes = weak.graph.terms
        self._added = set()
        self._offsets = {}
        self._steps = {}
        self._meetings = {}

    def denied(self, equations: dict[Term, None], is_used: Callable[[int], bool], for_good: bool) -> list[Term]:
        """Return those equations of arrays that are false, or false for good, where that must show at some index."""
        equation: Term
        return [
            equation
            for equation in equations
            if (self._is_fact(-equation.id) if for_good else self._host.values.data[self._known(equation.id)] < 0)
            and (
                equation not in self._auxiliary
                or is_used(equation.id)
                or self._weak.exposed.issuperset(equation.arguments)
            )
        ]

    def extensionality(self, equation: Term) -> None:
        """Add the clause by which two arrays that are not equal differ at some index."""
        index: Term = self._terms.make(DIFF, equation.arguments)
        left, right = [self._select(array, index) for array in equation.arguments]
        there: Term = self._terms.equation(left, right)
        self._auxiliary.discard(there)
        self._add(Step("define", (equation.id, -there.id), (index.id,)))

    def read_constant(self, array: Term, index: Term) -> None:
        """Make the `select` of a constant array a term of the search."""
        self._add(self._holds(array, index))

    def resolve(self, conflict: Conflict, everywhere: Term | None = None) -> None:
        """Add the clauses of a conflict. One between two constant arrays needs an index that they can share."""
        first: cython.int = conflict.first
        second: cython.int = conflict.second
        moves: list[int] = conflict.moves
        if self._operator(first) != SELECT and self._operator(second) == SELECT:
            first, second, moves = second, first, _reversed(moves)
        self._join(first, second, moves, everywhere)
        if self._operator(first) == SELECT and self._operator(second) == STORE:
            self._anticipate(first)

    @cython.cfunc
    def _anticipate(self, read: cython.int) -> None:
        """A read that meets store after store would cost a full assignment for each, so it gets many lemmas at once."""
        conflict: Conflict
        meetings: cython.int = self._meetings.get(read, 0) + 1
        self._meetings[read] = meetings
        if meetings >= PATIENCE and not meetings & (meetings - 1):
            index: Term = self._nodes[self._weak.indices.data[read]]
            for conflict in self._weak.stores_below(read, min(STORES_PER_MEETING * meetings, MOST_STORES)):
                if not self._are_apart(index, self._nodes[self._weak.indices.data[conflict.second]]):
                    self._join(read, conflict.second, conflict.moves, None)

    @cython.cfunc
    def _join(self, first: cython.int, second: cython.int, moves: list[int], everywhere: Term | None) -> None:
        weak: WeakEquivalence = self._weak
        index: Term = self._nodes[weak.indices.data[first]] if everywhere is None else everywhere
        other_index: Term = index if self._operator(second) == CONST else self._nodes[weak.indices.data[second]]
        turn: cython.int = len(moves)  # so many moves are made at the first index
        while self._operator(first) == self._operator(second) and turn and moves[turn - 1] & 1:
            turn -= 1
        other: Term = self._follow(second, _reversed(moves[turn:]), other_index)
        end, rest = self._start, self._hops
        array: Term = self._follow(first, moves[:turn], index)
        if array is not other or index is not other_index:
            self._hops.append(_hop(CONGRUENT, array, index, other, other_index))
        self._add_path(self._start, self._hops + rest[::-1], end)

    @cython.cfunc
    def _operator(self, cell: cython.int) -> cython.int:
        term: Term = self._nodes[self._weak.nodes.data[cell]]
        return term.operator

    @cython.cfunc
    def _follow(self, cell: cython.int, moves: list[int], index: Term) -> Term:
        """Go from the element of a cell along moves, adding a clause at each cut. Return the array at the end."""
        weak: WeakEquivalence = self._weak
        move: cython.int
        here: Term = self._nodes[weak.arrays.data[cell]]
        self._start, self._hops, self._is_conditional = self._nodes[weak.elements.data[cell]], [], False
        if self._operator(cell) != SELECT:
            self._hops.append(_hop(HOLDS, here, index, self._start, index))
        for move in moves:
            if len(self._hops) >= LONGEST_PATH:
                self._cut(here, index)
            source: Term = self._nodes[weak.source(move)]
            if source is not here:
                if not self._is_fact(self._terms.equation(here, source).id):
                    self._begin_condition(here, index)
                self._hops.append(_hop(CONGRUENT, here, index, source, index))
            here = self._nodes[weak.source(move ^ 1)]
            upper: Term = here if move & 1 else source
            hop: Hop = _hop(PASSES, upper, index, source if move & 1 else here, index)
            if upper.operator == ITE:
                hop.kind, hop.condition = CHOOSES, upper.arguments[0].literal
                if self._host.values.data[self._known(hop.condition)] < 0:
                    hop.condition = -hop.condition
                if not self._is_fact(hop.condition):
                    self._begin_condition(source, index)
            self._hops.append(hop)
        return here

    @cython.cfunc
    def _begin_condition(self, array: Term, index: Term) -> None:
        if self._is_conditional:
            self._cut(array, index)
        self._is_conditional = True

    @cython.cfunc
    def _cut(self, array: Term, index: Term) -> None:
        """End the path at this read, and begin another."""
        read: Term = self._select(array, index)
        self._add_path(self._start, self._hops, read)
        self._start, self._hops, self._is_conditional = read, [], False

    @cython.cfunc
    def _known(self, literal: cython.int) -> cython.int:
        return self._encoder.known(literal)

    @cython.cfunc
    def _is_fact(self, literal: cython.int) -> cython.bint:
        known: cython.int = self._known(literal)
        return known >= 0 and self._host.values.data[known] > 0 and self._host.levels.data[known >> 1] == 0

    @cython.cfunc
    def _are_apart(self, left: Term, right: Term) -> cython.bint:
        first, second = self._offset(left), self._offset(right)
        return first[0] == second[0] and first[1] != second[1]

    @cython.cfunc
    def _offset(self, term: Term) -> tuple[object, object]:
        if term not in self._offsets:
            self._offsets[term] = self._encoder.plugins.load(term.sort.kind.theory).offset(term)
        return self._offsets[term]

    @cython.cfunc
    def _add_path(self, start: Term, hops: list[Hop], end: Term) -> None:
        hop: Hop
        if start is end:
            return
        clause: list[int] = []
        apart: list[tuple[Term, Term]] = []
        for hop in hops:
            if hop.kind == CHOOSES:
                clause.append(-hop.condition)
            elif hop.kind == CONGRUENT:
                if hop.array is not hop.other:
                    clause.append(-self._equation(hop.array, hop.other, True))
                if hop.index is not hop.other_index:
                    clause.append(-self._equation(hop.index, hop.other_index, False))
            elif hop.kind == PASSES:
                if self._are_apart(hop.index, hop.array.arguments[1]):
                    apart.append((hop.index, hop.array.arguments[1]))
                else:
                    clause.append(self._equation(hop.index, hop.array.arguments[1], False))
        if self._are_apart(start, end):
            apart.append((start, end))
        else:
            clause.append(self._equation(start, end, True))
        self._add(deferred(dict.fromkeys(clause), self._prove, clause, apart, start, hops, end))

    @cython.cfunc
    def _equation(self, left: Term, right: Term, is_auxiliary: cython.bint) -> cython.int:
        equation: Term = self._terms.equation(left, right)
        if not is_auxiliary:
            self._auxiliary.discard(equation)
        elif self._known(equation.id) < 0:
            self._auxiliary.add(equation)
        return equation.id

    @cython.cfunc
    def _add(self, step: Step) -> None:
        if step.literals not in self._added:
            self._added.add(step.literals)
            self.count += 1
            self._encoder.encode_and_add(step)

    @cython.cfunc
    def _select(self, array: Term, index: Term) -> Term:
        return self._terms.make(SELECT, (array, index))

    def _prove(
        self, clause: list[int], apart: list[tuple[Term, Term]], start: Term, hops: list[Hop], end: Term
    ) -> Step:
        hop: Hop
        left: Term
        terms: Terms = self._terms
        premises: list[Step] = []
        for left, right in apart:
            premises.append(self._encoder.plugins.load(left.sort.kind.theory).prove_apart(terms.equation(left, right)))
        chain = [-self._prove_hop(hop, premises) for hop in hops]
        if len(chain) > 1:
            premises.append(Step("transitivity", (*chain, terms.equation(start, end).id), (start.id,)))
        return derive(clause, premises)

    @cython.cfunc
    def _prove_hop(self, hop: Hop, premises: list[Step]) -> cython.int:
        """Append the steps that lead to the equation of a hop, and return that."""
        terms: Terms = self._terms
        if hop.kind == HOLDS:
            premises.append(self._holds(hop.array, hop.index))
        elif hop.kind == PASSES:
            premises.append(self._passes(hop.array, hop.index))
        else:
            if hop.kind == CHOOSES:
                premises.append(
                    Step("define", (-hop.condition, terms.equation(hop.array, hop.other).id), (hop.array.id,))
                )
            one: Term = self._select(hop.array, hop.index)
            other: Term = self._select(hop.other, hop.other_index)
            pairs = (hop.array, hop.other), (hop.index, hop.other_index)
            literals = [-terms.equation(left, right).id for left, right in pairs if left is not right]
            premises.append(Step("congruence", (*literals, terms.equation(one, other).id), (one.id, other.id)))
        return premises[-1].literals[-1]

    @cython.cfunc
    def _holds(self, array: Term, index: Term) -> Step:
        read: Term = self._select(array, index)
        return Step("define", (self._terms.equation(read, array.arguments[-1]).id,), (read.id,))

    @cython.cfunc
    def _passes(self, store: Term, index: Term) -> Step:
        step: Step | None = self._steps.get((store.id, index.id))
        if step is None:
            read: Term = self._select(store, index)
            same: Term = self._terms.equation(store.arguments[1], index)
            below: Term = self._terms.equation(read, self._select(store.arguments[0], index))
            step = self._steps[store.id, index.id] = Step("define", (same.id, below.id), (read.id,))
        return step


@cython.cfunc
def _reversed(moves: list[int]) -> list[int]:
    return [move ^ 1 for move in reversed(moves)]

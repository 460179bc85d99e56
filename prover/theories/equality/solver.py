"""The theory of equality as the search sees it."""

from __future__ import annotations

import cython

from prover.proof.steps import Step
from prover.sat.theory import Host, Theory
from prover.terms.symbols import BOOL, REAL
from prover.terms.table import Term, Terms
from prover.theories.equality.closure import Closure
from prover.theories.equality.dynamic_ackermann import DynamicAckermann
from prover.theories.equality.explanations import Explainer
from prover.theories.equality.graph import APPLICATION, EQUATION, LEAF, MEMBER, NONE, PREDICATE, TRUTH, Graph
from prover.theories.equality.proofs import Proofs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from prover.theories.services import EncoderServices

FIRST_OPERATOR_SYMBOL = 1 << 29  # the symbols of declared functions are their numbers


@cython.final
@cython.cclass
class Equality(Theory):
    """The `add_` methods may be called at any time. Any term may be an argument, or a side of an equation."""

    graph: Graph
    closure: Closure
    on_accept: Callable[[], None] | None  # called by a final check that has nothing to add
    counters: dict[str, int]
    _host: Host
    _terms: Terms
    _encoder: EncoderServices
    _shortcuts: DynamicAckermann
    _explainer: Explainer
    _proofs: Proofs
    _symbols: dict[object, int]  # by operator, indices and sorts
    _distincts: dict[int, int]  # by the variable of each large `distinct`: how many neighbours have an equation

    def __init__(self, encoder: EncoderServices) -> None:
        Theory.__init__(self)
        host, terms = encoder.host, encoder.terms
        self.on_accept = None
        self.counters = {}
        self._host = host
        self._terms = terms
        self._encoder = encoder
        self.graph = Graph(terms)
        self.closure = Closure(self.graph, host, self)
        self.closure.admit()
        self._shortcuts = DynamicAckermann(self.graph, terms, host, encoder)
        self._explainer = Explainer(self.graph, self.closure, self._shortcuts, host, self)
        self._proofs = Proofs(self.graph, terms, host, encoder)
        self._symbols = {}
        self._distincts = {}

    def add_application(self, term: Term, variable: int) -> None:
        """Add a function or an operator applied, after those below it. The variable is -1 unless it is Boolean."""
        arguments = [self._value(argument) for argument in term.arguments]
        if term.function is not None:
            symbol = term.function.number
        else:
            sorts = [REAL if argument.sort.numeric else argument.sort for argument in term.arguments]  # Int is a Real
            key = (term.operator, term.indices, *sorts)
            symbol = self._symbols.setdefault(key, FIRST_OPERATOR_SYMBOL + len(self._symbols))
        if variable == NONE:
            self._add(term, APPLICATION, symbol, NONE, arguments)
        else:
            self._add(term, PREDICATE, symbol, 2 * variable, arguments)

    def add_equation(self, term: Term, variable: int) -> None:
        self._add(term, EQUATION, 0, 2 * variable, [self._value(side) for side in term.arguments])

    def add_distinct(self, term: Term, variable: int) -> None:
        """A `distinct` of different terms that are not Boolean, for which the search has no clauses."""
        self._distincts[variable] = 0
        values = [self._value(argument) for argument in term.arguments]
        first = self.graph.kinds.size
        for value in values:
            self._add(term, MEMBER, first, 2 * variable, [value])

    def add_value(self, term: Term) -> int:
        """Return the node of a term, which is a leaf if it is new."""
        return self._value(term)

    @cython.cfunc
    def _value(self, term: Term) -> cython.int:
        node: cython.int = self.graph.value_node(term)
        if node != NONE:
            return node
        if term.sort is BOOL:
            return self._add(term, TRUTH, 0, self._encoder.literal(term), [])
        return self._add(term, LEAF, 0, NONE, [])

    @cython.cfunc
    def _add(
        self, term: Term, kind: cython.int, symbol: cython.int, literal: cython.int, arguments: list[int]
    ) -> cython.int:
        node: cython.int = self.graph.add(term, kind, symbol, literal, arguments)
        self.closure.admit()
        if literal != NONE:
            self._host.watch(literal >> 1, self)
        return node

    @cython.ccall
    def assign(self, literal: cython.int) -> cython.bint:
        return self.closure.assign(literal) or self._report_conflict()

    @cython.ccall
    def propagate(self) -> cython.bint:
        if self._shortcuts.due.size:
            self._shortcuts.add_due()
        return self.closure.close() or self._report_conflict()

    @cython.ccall
    def final_check(self) -> cython.bint:
        if not self.propagate():
            return False
        if not self._split_distincts() and self.on_accept is not None:
            self.on_accept()
        return True

    @cython.cfunc
    def _split_distincts(self) -> cython.bint:
        """Look for two equal arguments of each `distinct` that is false, and say whether any lacked them.

        The clause of all the pairs is quadratic, so the search first gets to try one pair that it is free to equate.
        """
        lacking: cython.bint = False
        for variable, tried in self._distincts.items():
            term: Term = self._terms.by_id[self._host.atoms.data[variable]]
            if self._host.values.data[2 * variable] > 0:
                continue
            nodes = [self.graph.value_node(argument) for argument in term.arguments]
            if len({self.closure.roots.data[node] for node in nodes}) < len(nodes):
                continue
            lacking = True
            while tried + 1 < len(nodes) and self.graph.equations.get(nodes[tried], nodes[tried + 1]) != NONE:
                tried += 1
            self._distincts[variable] = tried
            if tried + 1 < len(nodes):
                pair = term.arguments[tried : tried + 2]
                self._host.prefer(self._encoder.literal(self._terms.equation(pair[0], pair[1])))
            else:
                self._encoder.add_and_register(self._some_pair(term))
        return lacking

    @cython.cfunc
    def _some_pair(self, distinct: Term) -> Step:
        clause = [distinct.id]
        for position, right in enumerate(distinct.arguments):
            self._host.budget.check()
            clause += [self._terms.equation(left, right).id for left in distinct.arguments[:position]]
        return Step("define", tuple(clause), (distinct.id,))

    @cython.cfunc
    def _report_conflict(self) -> cython.bint:
        self._explainer.conflict()
        return False

    @cython.ccall
    def explain(self, literal: cython.int) -> None:
        self._explainer.implication(literal >> 1)

    @cython.ccall
    def open_level(self) -> None:
        self.closure.open_level()

    @cython.ccall
    def backtrack(self, level: cython.int) -> None:
        self.closure.backtrack(level)

    @cython.ccall
    def justify(self, literals: list[int], evidence: list[int]) -> Step:
        return self._proofs.lemma(literals, evidence)

    def statistics(self) -> dict[str, int]:
        made = {"shortcut_equations": self._shortcuts.count, "element_equations": self._shortcuts.with_elements}
        return {"merges": self.closure.merges, **made, **self.counters}

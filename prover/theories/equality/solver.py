"""The theory of equality as the search sees it.

Events: `equality-conflict`, with `lemma` (search literals, all false) and `atom` (the term whose value the classes
contradict). The closure and the combination with arithmetic emit their own.
"""

from __future__ import annotations

import cython

from prover.proof.steps import Step
from prover.sat.theory import Host, Theory
from prover.terms.symbols import BOOL
from prover.terms.table import Term, Terms
from prover.theories.combination import Combination
from prover.theories.equality.closure import Closure
from prover.theories.equality.dynamic_ackermann import DynamicAckermann
from prover.theories.equality.explanations import Explainer
from prover.theories.equality.graph import APPLICATION, EQUATION, LEAF, MEMBER, NONE, PREDICATE, TRUTH, Graph
from prover.theories.equality.proofs import Proofs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.terms.model import Model
    from prover.terms.numbers import Number
    from prover.theories.arithmetic.bounds import Arithmetic
    from prover.theories.services import EncoderServices


@cython.final
@cython.cclass
class Equality(Theory):
    """The `add_` methods may be called at any time. Any term may be an argument, or a side of an equation."""

    arithmetic: Arithmetic | None
    _host: Host
    _terms: Terms
    _encoder: EncoderServices
    _graph: Graph
    _closure: Closure
    _shortcuts: DynamicAckermann
    _explainer: Explainer
    _proofs: Proofs
    _combination: Combination
    _distincts: dict[int, int]  # by the variable of each large `distinct`: how many neighbours have an equation

    def __init__(self, host: Host, terms: Terms, encoder: EncoderServices) -> None:
        Theory.__init__(self)
        self.arithmetic = None
        self._host = host
        self._terms = terms
        self._encoder = encoder
        self._graph = Graph(terms)
        self._closure = Closure(self._graph, host, self)
        self._closure.admit()
        self._shortcuts = DynamicAckermann(self._graph, terms, host, encoder)
        self._explainer = Explainer(self._graph, self._closure, self._shortcuts, host, self)
        self._proofs = Proofs(self._graph, terms, host, encoder)
        self._combination = Combination(self._graph, self._closure.roots, terms, host, encoder)
        self._distincts = {}

    def add_application(self, term: Term, variable: int) -> None:
        """An application, after those among its subterms. The variable is that of a predicate, and otherwise -1."""
        assert term.function is not None
        arguments = [self._value(argument) for argument in term.arguments]
        if variable == NONE:
            self._add(term, APPLICATION, term.function.number, NONE, arguments)
        else:
            self._add(term, PREDICATE, term.function.number, 2 * variable, arguments)

    def add_equation(self, term: Term, variable: int) -> None:
        self._add(term, EQUATION, 0, 2 * variable, [self._value(side) for side in term.arguments])

    def add_distinct(self, term: Term, variable: int) -> None:
        """A `distinct` of different terms that are not Boolean, for which the search has no clauses."""
        self._distincts[variable] = 0
        values = [self._value(argument) for argument in term.arguments]
        first = self._graph.kinds.size
        for value in values:
            self._add(term, MEMBER, first, 2 * variable, [value])

    @cython.cfunc
    def _value(self, term: Term) -> cython.int:
        node: cython.int = self._graph.value_node(term)
        if node != NONE:
            return node
        if term.sort is BOOL:
            return self._add(term, TRUTH, 0, self._encoder.literal(term), [])
        return self._add(term, LEAF, 0, NONE, [])

    @cython.cfunc
    def _add(
        self, term: Term, kind: cython.int, symbol: cython.int, literal: cython.int, arguments: list[int]
    ) -> cython.int:
        node: cython.int = self._graph.add(term, kind, symbol, literal, arguments)
        self._closure.admit()
        if literal != NONE:
            self._host.watch(literal >> 1, self)
        return node

    @cython.ccall
    def assign(self, literal: cython.int) -> cython.bint:
        return self._closure.assign(literal) or self._report_conflict()

    @cython.ccall
    def propagate(self) -> cython.bint:
        if self._shortcuts.due.size:
            self._shortcuts.add_due()
        return self._closure.close() or self._report_conflict()

    @cython.ccall
    def final_check(self) -> cython.bint:
        if not self.propagate():
            return False
        if not self._split_distincts():
            self._combination.reconcile(self.arithmetic)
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
            nodes = [self._graph.value_node(argument) for argument in term.arguments]
            if len({self._closure.roots.data[node] for node in nodes}) < len(nodes):
                continue
            lacking = True
            while tried + 1 < len(nodes) and self._graph.equations.get(nodes[tried], nodes[tried + 1]) != NONE:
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
        if self._host.observer is not None:
            details = {"lemma": list(self.lemma.items()), "atom": self._graph.terms[self._closure.clashing]}
            self._host.observer("equality-conflict", details)
        return False

    @cython.ccall
    def explain(self, literal: cython.int) -> None:
        self._explainer.implication(literal >> 1)

    @cython.ccall
    def open_level(self) -> None:
        self._closure.open_level()

    @cython.ccall
    def backtrack(self, level: cython.int) -> None:
        self._closure.backtrack(level)

    @cython.ccall
    def justify(self, literals: list[int], evidence: list[int]) -> Step:
        return self._proofs.lemma(literals, evidence)

    def extend_model(self, model: Model, numbers: dict[Term, Number]) -> None:
        """After sat: give the constants of declared sorts their values, and the functions their tables."""
        self._combination.extend_model(model, numbers)

    def element(self, term: Term) -> Number:
        """After `extend_model`: the value of an argument, or a side of an equation."""
        return self._combination.value(self._graph.value_node(term))

    def statistics(self) -> dict[str, int]:
        return {
            "merges": self._closure.merges,
            "shortcut_equations": self._shortcuts.count,
            "interface_equations": self._combination.equations,
        }

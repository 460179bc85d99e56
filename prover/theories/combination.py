"""One model from the classes of congruence closure and a solution of the arithmetic (de Moura and Bjørner, 2008).

Every term gets a value: a number from the solution, an element for each class of a declared sort, a truth value from
the search. That is a model unless two applications *clash*, with one function, equal arguments and different results.
Then the two theories disagree on an equation that is no atom yet: between two numeric arguments, or else between the
results. It becomes an atom, which both theories see, and the search decides it. There are finitely many such atoms, and
a decision is a case split, so this is complete for the integers too, which are not convex.

Two numbers with one value in a true `distinct` get their equation in the same way.

An unknown that no bound mentions is *free*. It gets a value of its own, so that it causes no clash by chance.

Events: `interface-equation`, with `equation` (the new atom, a term) and `applications` (the two terms that clash; none
for a `distinct`).
"""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector
from prover.sat.theory import Host
from prover.terms.linear import linearise
from prover.terms.operators import APPLY, LESS
from prover.terms.symbols import BOOL
from prover.terms.table import Term, Terms
from prover.theories.equality.graph import APPLICATION, MEMBER, NONE, PREDICATE, TRUE_NODE, Graph

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.terms.linear import Sum
    from prover.terms.model import Model, Value
    from prover.terms.numbers import Number
    from prover.terms.symbols import Sort
    from prover.theories.arithmetic.bounds import Arithmetic
    from prover.theories.services import EncoderServices


@cython.final
@cython.cclass
class Combination:
    equations: cython.longlong  # how many were made atoms
    _graph: Graph
    _roots: IntVector
    _terms: Terms
    _host: Host
    _encoder: EncoderServices
    _surveyed: cython.int  # nodes
    _applications: list[int]  # predicates too
    _members: list[int]  # of numeric `distinct` terms
    _sums: dict[int, Sum]  # by node, for the numeric applications and arguments
    _forms_seen: cython.int
    _bounded: set[Term]  # the unknowns that are not free
    _reach: Number  # no sum has a larger constant
    _numbers: dict[Term, Number]  # by unknown, in the present valuation
    _values: dict[int, Value]  # by node, for those in `_sums`

    def __init__(self, graph: Graph, roots: IntVector, terms: Terms, host: Host, encoder: EncoderServices) -> None:
        self.equations = 0
        self._graph = graph
        self._roots = roots
        self._terms = terms
        self._host = host
        self._encoder = encoder
        self._surveyed = 0
        self._applications = []
        self._members = []
        self._sums = {}
        self._forms_seen = 0
        self._bounded = set()
        self._reach = 0

    @cython.cfunc
    def reconcile(self, arithmetic: Arithmetic | None) -> None:
        """With every literal assigned and both theories content, add atoms if the valuation is no model."""
        self._survey()
        if not self._sums:
            return
        self._evaluate({} if arithmetic is None else arithmetic.solution())
        wanted: dict[tuple[int, int], tuple[int, int]] = {}
        by_values: dict[tuple[Value, ...], int] = {}
        by_classes: dict[tuple[int, ...], int] = {}
        node: cython.int
        position: cython.int
        for node in self._applications:
            arguments = [self._graph.argument(node, position) for position in range(self._graph.arity(node))]
            symbol = self._graph.symbols.data[node]
            other = by_classes.setdefault((symbol, *[self._roots.data[each] for each in arguments]), node)
            if other != node and self.value(other) != self.value(node):
                wanted[other, node] = (other, node)
            rival = by_values.setdefault((symbol, *[self.value(each) for each in arguments]), node)
            if self.value(rival) != self.value(node):
                for pair in self._disagreements(rival, node):
                    wanted[pair] = (rival, node)
        for pair, clash in wanted.items():
            if self._graph.equations.get(pair[0], pair[1]) == NONE:
                self._host.prefer(self._add_equation(pair[0], pair[1], clash))
        self._separate_members()

    @cython.cfunc
    def _separate_members(self) -> None:
        """Suggest that the members of a `distinct` that share a value ascend, which parts them all in one go."""
        graph: Graph = self._graph
        latest: dict[tuple[int, Value], int] = {}
        member: cython.int
        for member in self._members:
            if self._host.values.data[graph.literals.data[member]] > 0:
                node: cython.int = graph.argument(member, 0)
                key = (graph.symbols.data[member], self._values[node])
                other: cython.int = latest.get(key, NONE)
                latest[key] = node
                if other != NONE and graph.equations.get(other, node) == NONE:
                    self._add_equation(other, node, ())
                    ascent: Term = self._terms.make(LESS, (graph.terms[other], graph.terms[node]))
                    self._host.prefer(self._encoder.literal(ascent))

    @cython.cfunc
    def _disagreements(self, first: cython.int, second: cython.int) -> list[tuple[int, int]]:
        """For two applications that clash, the pairs of values that are equal in just one of the theories."""
        pairs = []
        position: cython.int
        for position in range(self._graph.arity(first)):
            left: cython.int = self._graph.argument(first, position)
            right: cython.int = self._graph.argument(second, position)
            if self._roots.data[left] != self._roots.data[right]:
                pairs.append((left, right))
        return pairs or [(first, second)]

    @cython.cfunc
    def _add_equation(self, left: cython.int, right: cython.int, clash: tuple[int, ...]) -> cython.int:
        self.equations += 1
        equation: Term = self._terms.equation(self._graph.terms[left], self._graph.terms[right])
        if self._host.observer is not None:
            applications = [self._graph.terms[node] for node in clash]
            self._host.observer("interface-equation", {"equation": equation, "applications": applications})
        return self._encoder.literal(equation)

    @cython.cfunc
    def _survey(self) -> None:
        """Take note of the nodes and the forms that are new."""
        graph: Graph = self._graph
        node: cython.int
        position: cython.int
        for node in range(self._surveyed, graph.kinds.size):
            if APPLICATION <= graph.kinds.data[node] <= PREDICATE:
                self._applications.append(node)
                for position in range(graph.arity(node)):
                    self._note_number(graph.argument(node, position))
                self._note_number(node)
            elif graph.kinds.data[node] == MEMBER and not graph.terms[node].arguments[0].sort.declared:
                self._members.append(node)
                self._note_number(graph.argument(node, 0))
        self._surveyed = graph.kinds.size
        forms = self._encoder.bounds.forms
        for form in forms[self._forms_seen :]:
            self._bounded.update(form.unknowns)
        self._forms_seen = len(forms)

    @cython.cfunc
    def _note_number(self, node: cython.int) -> None:
        term: Term = self._graph.terms[node]
        if term.sort is not BOOL and not term.sort.declared and node not in self._sums:
            self._sums[node] = linearise(self._terms, term)
            self._reach = max(self._reach, self._sums[node][1], -self._sums[node][1])

    @cython.cfunc
    def _evaluate(self, solution: dict[Term, Number]) -> None:
        """Value the numeric nodes. A free application follows one that is congruent to it."""
        self._numbers = dict(solution)
        self._values = {}
        largest = max(solution.values(), default=0)
        stride: int = 2 * (self._reach // 1) + 3
        fresh: int = largest // 1 + stride
        shared: dict[object, Number] = {}
        unknown: Term
        for node in self._applications:
            unknown = self._graph.terms[node]
            if unknown in self._bounded:
                shared.setdefault(self._family(unknown), solution.get(unknown, 0))
        for node, (coefficients, constant) in self._sums.items():
            value = constant
            for unknown, coefficient in coefficients.items():
                number = self._numbers.get(unknown)
                if number is None:
                    fresh += stride
                    number = 0 if unknown in self._bounded else shared.setdefault(self._family(unknown), fresh)
                    self._numbers[unknown] = number
                value = number if coefficient == 1 and value == 0 else value + coefficient * number
            self._values[node] = value

    @cython.cfunc
    def _family(self, unknown: Term) -> object:
        """A key that congruent applications share."""
        node: cython.int = self._graph.value_node(unknown)
        return unknown if node == NONE else (unknown.function, self._roots.data[node])

    @cython.cfunc
    def value(self, node: cython.int) -> Value:
        """A number, a truth value, or the root of the node's class. After `extend_model`, its value in the model."""
        if self._graph.kinds.data[node] == PREDICATE:
            return self._host.values.data[self._graph.literals.data[node]] > 0
        value = self._values.get(node)
        return self._roots.data[node] if value is None else value

    @cython.cfunc
    def extend_model(self, model: Model, solution: dict[Term, Number]) -> None:
        """The solution must be that with which `reconcile` was content."""
        self._survey()
        self._evaluate(solution)
        term: Term
        node: cython.int
        position: cython.int
        for term, number in self._numbers.items():
            if term.function is not None and not term.arguments:
                model.assign(term.function, (), number)
        values = self._values
        elements: dict[Sort, dict[int, int]] = {}
        for node in range(self._graph.kinds.size):
            term = self._graph.terms[node]
            if self._graph.kinds.data[node] == PREDICATE:
                values[node] = self.value(node)
            elif term.sort is BOOL:
                values[node] = self._roots.data[node] == self._roots.data[TRUE_NODE]
            elif term.sort.declared:
                universe = elements.setdefault(term.sort, {})
                values[node] = universe.setdefault(self._roots.data[node], len(universe))
            if term.operator == APPLY and term.function is not None and self._is_defining(node, term):
                arguments = [values[self._graph.argument(node, position)] for position in range(len(term.arguments))]
                model.assign(term.function, tuple(arguments), values[node])

    @cython.cfunc
    def _is_defining(self, node: cython.int, term: Term) -> cython.bint:
        """Whether the node of a declared symbol gives an entry of its table."""
        return self._graph.arity(node) > 0 or term.sort.declared

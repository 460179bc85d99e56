"""One model from the classes of congruence closure and the values of any theories (de Moura and Bjørner, 2008).

Every term gets a value: an element for each class of a declared sort, a truth value from the search, and otherwise what
the theory of its sort says. That is a model unless two applications *clash*, with one function, equal arguments and
different results. Then the closure and a theory disagree on an equation that is no atom yet: between two arguments, or
else between the results. It becomes an atom, which both see, and the search decides it. There are finitely many such
atoms, and a decision is a case split, so this is complete for theories that are not convex and for finite sorts too.

Two numbers with one value in a true `distinct` get their equation in the same way.
"""

from __future__ import annotations

import cython

from prover.native.vectors import IntVector
from prover.sat.theory import Host
from prover.terms.operators import APPLY, LESS
from prover.terms.symbols import ARITHMETIC, BOOL, CORE
from prover.terms.table import Term, Terms
from prover.theories.equality.graph import APPLICATION, MEMBER, NONE, PREDICATE, TRUE_NODE, Graph
from prover.theories.equality.solver import Equality

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from prover.terms.model import Model, Value
    from prover.terms.symbols import Sort
    from prover.theories.services import EncoderServices


@cython.final
@cython.cclass
class Combination:
    """It runs when equality, the last of the solvers, has accepted an assignment."""

    counters: dict[str, int]
    focus: Callable[[int], bool] | None  # if `Plugin.refine` sets it: by id, the only applications to be compared
    _equality: Equality
    _graph: Graph
    _roots: IntVector
    _terms: Terms
    _host: Host
    _encoder: EncoderServices
    _surveyed: cython.int  # nodes
    _applications: list[int]  # predicates too
    _members: list[int]  # of numeric `distinct` terms
    _shared: dict[str, dict[Term, int]]  # by theory: the nodes of the applications and arguments of its sorts
    _evaluated: set[str]  # the theories that have given their values for the present assignment
    _values: dict[int, Value]  # by node

    def __init__(self, equality: Equality, encoder: EncoderServices) -> None:
        equality.on_accept = self._reconcile
        self.counters = equality.counters = {"interface_equations": 0}
        self.focus = None
        self._equality = equality
        self._graph = equality.graph
        self._roots = equality.closure.roots
        self._terms = encoder.terms
        self._host = encoder.host
        self._encoder = encoder
        self._surveyed = 0
        self._applications, self._members = [], []
        self._shared = {}
        self._evaluated = set()
        self._values = {}

    @cython.ccall
    def root(self, term: Term) -> cython.int:
        """Return a number for the class of a term, or -1 if the closure does not know the term."""
        node: cython.int = self._graph.value_node(term)
        return NONE if node == NONE else self._roots.data[node]

    def value_of(self, term: Term) -> Value:
        """Return the value of a shared term. `Plugin.values` may ask this for the sorts of other theories."""
        self._ask(term.sort.kind.theory)
        node: cython.int = self._graph.value_node(term)
        return self._host.values.data[self._encoder.known(term.literal)] > 0 if term.literal else self._values[node]

    def values_of(self, terms: list[Term]) -> list[Value]:
        """Return the values of shared terms of one theory's sorts."""
        term: Term
        if not terms or terms[0].literal:
            return [self.value_of(term) for term in terms]
        self._ask(terms[0].sort.kind.theory)
        return [self._values[self._graph.value_node(term)] for term in terms]

    def evaluate(self) -> None:
        """Get the values of the shared terms under the present assignment."""
        self._forget_values()
        for theory in self._shared:
            self._ask(theory)

    @cython.cfunc
    def _forget_values(self) -> None:
        self._survey()
        self._evaluated, self._values = set(), {}

    @cython.cfunc
    def _ask(self, theory: str) -> None:
        if theory in self._evaluated:
            return
        self._evaluated.add(theory)
        if theory == CORE:
            self._number_elements()
        else:
            shared = self._shared[theory]
            values = self._encoder.plugins.load(theory).values(list(shared), self)
            self._values.update(zip(shared.values(), values, strict=True))

    @cython.cfunc
    def _number_elements(self) -> None:
        """Give values to the nodes of Bool and of the declared sorts."""
        node: cython.int
        elements: dict[Sort, dict[int, int]] = {}
        for node in range(self._graph.kinds.size):
            term: Term = self._graph.terms[node]
            if term.sort is BOOL:
                self._values[node] = self._roots.data[node] == self._roots.data[TRUE_NODE]
            elif term.sort.declared:
                universe = elements.setdefault(term.sort, {})
                self._values[node] = universe.setdefault(self._roots.data[node], len(universe))

    def size_of(self, sort: Sort) -> int:
        """Return how many elements of a declared sort the values use, which is at least one."""
        return len({self.root(term) for term in self._graph.terms if term.sort is sort}) or 1

    def track(self, term: Term) -> None:
        """Have `value_of` know an encoded term from now on, although no function may apply to it."""
        if not term.literal:
            self._note_shared(self._equality.add_value(term))

    def _reconcile(self) -> None:
        """Add lemmas or atoms if the values are no model."""
        self._forget_values()
        loaded = self._encoder.plugins.loaded
        plugins = [loaded[theory] for theory in sorted(loaded, key=ARITHMETIC.__ne__)]  # the others rely on its values
        for plugin in plugins:
            if plugin.refine(self):
                return
        for theory in self._shared:
            self._ask(theory)
        added: cython.longlong = self.counters["interface_equations"]
        if self._shared:
            self._add_interface_equations()
        for plugin in plugins if self.counters["interface_equations"] == added else ():
            plugin.conclude(self)

    @cython.cfunc
    def _add_interface_equations(self) -> None:
        wanted: dict[tuple[int, int], None] = {}
        by_values: dict[tuple[Value, ...], int] = {}
        by_classes: dict[tuple[int, ...], int] = {}
        node: cython.int
        position: cython.int
        for node in self._applications:
            if self.focus is not None and not self.focus(self._graph.terms[node].id):
                continue
            arguments = [self._graph.argument(node, position) for position in range(self._graph.arity(node))]
            symbol = self._graph.symbols.data[node]
            other = by_classes.setdefault((symbol, *[self._roots.data[each] for each in arguments]), node)
            if other != node and self._value(other) != self._value(node):
                wanted[other, node] = None
            rival = by_values.setdefault((symbol, *[self._value(each) for each in arguments]), node)
            if self._value(rival) != self._value(node):
                for pair in self._disagreements(rival, node):
                    wanted[pair] = None
        for pair in wanted:
            if self._graph.equations.get(pair[0], pair[1]) == NONE:
                self._host.prefer(self._add_equation(pair[0], pair[1]))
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
                    self._add_equation(other, node)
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
    def _add_equation(self, left: cython.int, right: cython.int) -> cython.int:
        self.counters["interface_equations"] += 1
        equation: Term = self._terms.equation(self._graph.terms[left], self._graph.terms[right])
        return self._encoder.literal(equation)

    @cython.cfunc
    def _survey(self) -> None:
        """Take note of the nodes that are new."""
        graph: Graph = self._graph
        node: cython.int
        position: cython.int
        for node in range(self._surveyed, graph.kinds.size):
            if graph.kinds.data[node] in (APPLICATION, PREDICATE):
                term: Term = graph.terms[node]
                if term.operator == APPLY or not self._encoder.plugins.owner(term).interprets(term):
                    self._applications.append(node)
                for position in range(graph.arity(node)):
                    self._note_shared(graph.argument(node, position))
                self._note_shared(node)
            elif graph.kinds.data[node] == MEMBER and graph.terms[node].arguments[0].sort.numeric:
                self._members.append(node)
                self._note_shared(graph.argument(node, 0))
        self._surveyed = graph.kinds.size

    @cython.cfunc
    def _note_shared(self, node: cython.int) -> None:
        term: Term = self._graph.terms[node]
        if term.sort.kind.theory is not CORE:
            self._shared.setdefault(term.sort.kind.theory, {})[term] = node

    @cython.cfunc
    def _value(self, node: cython.int) -> Value:
        """Return a node's value, or, until the elements are numbered, maybe the root of its class in place of it."""
        if self._graph.kinds.data[node] == PREDICATE:
            return self._host.values.data[self._graph.literals.data[node]] > 0
        value = self._values.get(node)
        return self._roots.data[node] if value is None else value

    def extend_model(self, model: Model) -> None:
        """After `evaluate`: give the constants of declared sorts their values, and the functions their tables."""
        node: cython.int
        position: cython.int
        self._ask(CORE)
        for node in range(self._graph.kinds.size):
            term: Term = self._graph.terms[node]
            arity: cython.int = self._graph.arity(node)
            if term.operator == APPLY and term.function is not None and (arity or term.sort.declared):
                arguments = [self._value(self._graph.argument(node, position)) for position in range(arity)]
                model.assign(term.function, tuple(arguments), self._value(node))

"""The plug-in of arrays. It gives no clause in advance, and adds lemmas when a full assignment violates them."""

from __future__ import annotations

from functools import cached_property

from prover.budget import GaveUp
from prover.terms.arrays import ARRAY, CONST, DIFF
from prover.terms.model import Model
from prover.terms.operators import ABS, ADD, APPLY, EQUAL, ITE
from prover.terms.symbols import INT
from prover.theories.arrays.lemmas import Lemmas
from prover.theories.arrays.values import ArrayValues
from prover.theories.arrays.weak_equivalence import WeakEquivalence
from prover.theories.plugin import Plugin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from prover.encoding.encoder import Encoder
    from prover.proof.steps import Step
    from prover.terms.symbols import Sort, Value
    from prover.terms.table import Term
    from prover.theories.arrays.weak_equivalence import Conflict
    from prover.theories.combination import Combination


class ArrayPlugin(Plugin):
    def __init__(self, encoder: Encoder) -> None:
        super().__init__(encoder)
        encoder.plugins.needs_equality = True
        self._encoder = encoder
        self._sorts: set[Sort] = set()
        self._constants: list[Term] = []  # the declared ones
        self._equations: dict[Term, None] = {}  # those that have no lemma of extensionality yet
        self._lacks_model = False

    def prerequisites(self, term: Term) -> tuple[Term, ...]:
        return term.arguments

    def encode(self, term: Term) -> Sequence[Step]:
        if term.sort.kind is ARRAY and term.sort not in self._sorts:
            self._prepare(term.sort)
        if term.operator == EQUAL:
            self._equations[term] = None
        elif term.operator == ITE:
            self._encoder.plugins.add_to_closure(term)
        elif term.operator == APPLY and not term.arguments:
            self._constants.append(term)
        return ()

    def _prepare(self, sort: Sort) -> None:
        """Bring in the theories of the indices and elements, of which extensionality may speak first."""
        self._sorts.add(sort)
        for part in sort.arguments:
            plugin: Any = self._encoder.plugins.load(part.kind.theory)
            if part.numeric:
                plugin.is_shared = True
                self._encoder.occurrences.has_integers |= part is INT
            elif part.kind is ARRAY:
                self._prepare(part)

    def interprets(self, application: Term) -> bool:
        return True

    def refine(self, combination: Combination) -> bool:
        """Look for conflicts of classes, which is cheapest, then of values, and last of constant arrays."""
        weak, variables = self._updated_graph(), len(self._encoder.host.atoms)
        lemmas, before = self._lemmas, self._lemmas.count
        conflicts = weak.conflicts()
        differing = lemmas.denied(self._equations, self._encoder.occurrences.is_used, True)
        if not conflicts and not differing:
            values = ArrayValues(weak, combination)
            conflicts = weak.conflicts() if values.differ_from_classes else []
            if not conflicts or any(sort.arguments[0].kind is ARRAY for sort in self._sorts):
                differing = self._equal_but_denied(values)  # two such indices may be the very cause of a conflict
            if not conflicts:
                self._separate_constants(values)
        for conflict in conflicts:
            lemmas.resolve(conflict)
        for equation in differing:
            del self._equations[equation]
            lemmas.extensionality(equation)
        self._encoder.register_atoms()
        combination.counters["array_lemmas"] = lemmas.count
        if conflicts and lemmas.count == before and len(self._encoder.host.atoms) == variables:
            raise RuntimeError("the values of a theory contradict its equations")
        return lemmas.count > before

    @cached_property
    def _weak(self) -> WeakEquivalence:
        """Made at the first full assignment, since congruence closure is attached after the encoding."""
        encoder = self._encoder
        assert encoder.plugins.equality is not None
        return WeakEquivalence(encoder.plugins.equality, encoder.terms, encoder.host)

    @cached_property
    def _lemmas(self) -> Lemmas:
        return Lemmas(self._weak, self._encoder)

    def _updated_graph(self) -> WeakEquivalence:
        self._weak.update()
        return self._weak

    def _equal_but_denied(self, values: ArrayValues) -> list[Term]:
        """Return the equations that are false although their sides have one value."""
        denied = self._lemmas.denied(self._equations, self._encoder.occurrences.is_used, False)
        sides = values.of([side for equation in denied for side in equation.arguments])
        return [
            equation for equation, left, right in zip(denied, sides[::2], sides[1::2], strict=True) if left == right
        ]

    def _separate_constants(self, values: ArrayValues) -> None:
        """Two constant arrays with different elements need a store between them at every index."""
        weak, nodes = self._weak, self._weak.graph.terms
        self._lacks_model = False
        for conflict, written in [(each, self._written(each, values)) for each in weak.constant_conflicts()]:
            first, second = weak.terms_of([conflict.first, conflict.second], weak.nodes)
            sort = first.sort.arguments[0]
            index = (
                self._unwritten(sort, written, values) if written else self._encoder.terms.make(DIFF, (first, second))
            )
            if index is not None:
                self._lemmas.resolve(conflict, index)
                continue
            self._lacks_model |= len(written) != sort.kind.size(sort)
            for array in [term for term in nodes if term.operator == CONST and term.sort is first.sort]:
                for index in written.values():
                    self._lemmas.read_constant(array, index)

    def _written(self, conflict: Conflict, values: ArrayValues) -> dict[Value, Term]:
        """Return the indices of the stores on a path, by their values."""
        uppers = [self._weak.graph.terms[self._weak.source(move & ~1)] for move in conflict.moves]
        indices = [term.arguments[1] for term in uppers if term.operator != ITE]
        return dict(zip(values.of(indices), indices, strict=True))

    def _unwritten(self, sort: Sort, written: dict[Value, Term], values: ArrayValues) -> Term | None:
        """Return an index whose value is none of these, if there is a term for one."""
        terms = self._encoder.terms
        if sort.numeric:
            return terms.make(ADD, (terms.number(1), *[terms.make(ABS, (index,)) for index in written.values()]))
        for number in range(min(len(written) + 1, sort.kind.size(sort) or len(written) + 1)):
            if (index := sort.kind.nth(number, sort, terms)) is not None and Model().evaluate(index) not in written:
                return index
        known = [term for term in self._weak.graph.terms if term.sort is sort and sort.declared]
        return next((term for term, value in zip(known, values.of(known), strict=True) if value not in written), None)

    def values(self, shared: list[Term], combination: Combination) -> list[Value]:
        """Only functions need them. For the other arrays it is None, and the combination goes by their classes."""
        weak = self._updated_graph()
        exposed = [term for term in shared if term in weak.exposed]
        if not exposed:
            return [None] * len(shared)
        values = dict(zip(exposed, ArrayValues(weak, combination).of(exposed), strict=True))
        return [values.get(term) for term in shared]

    def model_value(self, term: Term, combination: Combination) -> Value:
        return ArrayValues(self._updated_graph(), combination).of([term])[0]

    def extend_model(self, model: Model) -> None:
        if self._lacks_model:
            raise GaveUp(
                "the constant arrays would need a declared sort to be finite, and such a model cannot be given"
            )
        assert self._encoder.plugins.combination is not None
        values = ArrayValues(self._updated_graph(), self._encoder.plugins.combination)
        for term, value in zip(self._constants, values.of(self._constants), strict=True):
            assert term.function is not None
            model.assign(term.function, (), value)

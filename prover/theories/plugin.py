"""The contract between terms and a theory, and the set of the theories of one search.

A term is *owned* by the theory of its operator. A declared symbol and an `ite` are owned by the theory of their sort,
and an equation by that of its sides. Congruence closure is the hub: it hears of every application of a declared
function or a congruent operator, whose arguments and result are then *shared* with the theories of their sorts.
"""

from __future__ import annotations

import cython

from prover.sat.theory import Theory
from prover.terms.operators import APPLY, DISTINCT, EQUAL, ITE, NUMBER, OPERATORS, VARIABLE
from prover.terms.symbols import ARITHMETIC, BOOL, CORE
from prover.terms.table import Term

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from prover.proof.steps import Step
    from prover.terms.model import Model, Value
    from prover.terms.symbols import Sort
    from prover.theories.combination import Combination
    from prover.theories.equality.solver import Equality
    from prover.theories.services import EncoderServices


@cython.cclass
class Plugin:
    """A theory, as the encoder sees it. This base class serves for Bool and the declared sorts.

    The methods stand in the order in which they are first called.
    """

    encoder: EncoderServices
    solver: Theory | None  # its part in the search, if clauses are not enough; set it before the search begins

    def __init__(self, encoder: EncoderServices) -> None:
        self.encoder = encoder
        self.solver = None

    def rewrite(self, facts: list[Step]) -> list[Step]:
        """Return unit clauses to encode in place of these lasting assertions, each with its proof."""
        return facts

    def restate(self, atom: Term) -> tuple[int, Callable[[int, int], Step]] | None:
        """Return a simpler term literal to encode for an assumed atom, if any, and the implication for `alias`."""
        return None

    @cython.ccall
    def prerequisites(self, term: Term) -> tuple[Term, ...]:
        """Return what must be encoded before an owned term. Beside functions, an equation needs its sides."""
        return () if term.operator == ITE and term.sort is not BOOL else term.arguments

    @cython.ccall
    def encode(self, term: Term) -> Sequence[Step]:
        """Take note of an owned term, once, and return its defining clauses. Their literals are encoded in turn.

        An equation or a congruent atom has its variable by now. Another atom gets one afterwards, unless it is aliased.
        """
        return self.encoder.ite_clauses(term) if term.operator == ITE else ()

    @cython.ccall
    def share(self, term: Term) -> Sequence[Step]:
        """Learn, maybe repeatedly, of an encoded term of its sorts that the closure or another theory uses or owns.

        Return any clauses that the term needs to have a value.
        """
        return ()

    def begin_query(self, formulas: Sequence[Term]) -> None:
        """Learn, for a theory beyond equality and arithmetic, which encoded formulas the next search must satisfy."""

    @cython.ccall
    def register_atoms(self) -> None:
        """Have the solver, which is attached by now, watch the atoms that were encoded since the last call."""

    def offset(self, term: Term) -> tuple[object, object]:
        """Split a term of its sorts into a base and a constant. With one base and two constants, terms are *apart*."""
        return term, 0

    def prove_apart(self, equation: Term) -> Step:
        """Return the unit clause that denies the equation of two terms that are apart."""
        raise NotImplementedError

    def interprets(self, application: Term) -> bool:
        """Return whether `refine` sees to it that this owned application is a function of its arguments' values."""
        return False

    def refine(self, combination: Combination) -> bool:
        """When every solver is content: add any lemmas that the values violate, and return whether there were some."""
        return False

    def conclude(self, combination: Combination) -> None:
        """When the values are a model of all the clauses: accept it, or add clauses, or raise GaveUp."""

    def values(self, shared: list[Term], combination: Combination) -> list[Value]:
        """Return the values of the shared terms of its sorts, when every literal is assigned and every solver content.

        They must satisfy the assigned atoms. The fewer of them are equal by chance, the sooner the search ends.
        """
        raise NotImplementedError

    def model_value(self, term: Term, combination: Combination) -> Value:
        """Return the value in the model of a term of its sorts that the combination tracks."""
        return combination.value_of(term)

    def extend_model(self, model: Model) -> None:
        """Assign the constants of its sorts, in agreement with `values`. Raise GaveUp if no model can be given."""

    def finish_model(self, model: Model) -> None:
        """Assign the constants that `rewrite` has eliminated, now that terms over the others can be evaluated."""

    def objections(self, model: Callable[[], Model]) -> Sequence[Step]:
        """After a search has answered sat: return the clauses that were held back and that its model needs."""
        return ()


@cython.final
@cython.cclass
class Plugins:
    """Loads each theory when a term first needs it. Atoms wait in queues until their solvers are attached."""

    loaded: dict[str, Plugin]
    needs_equality: cython.bint
    equality: Equality | None
    combination: Combination | None
    _encoder: EncoderServices
    _by_operator: list[Plugin | None]
    _last_sort: Sort | None
    _last_owner: Plugin
    _for_closure: list[tuple[Term, int]]  # applications, large `distinct` terms, and equations over congruent sorts
    _other_equations: list[tuple[Term, int]]  # of interest to the closure only once there are functions
    _registering: cython.bint

    def __init__(self, encoder: EncoderServices) -> None:
        self.loaded = {}
        self.needs_equality = self._registering = False
        self.equality = self.combination = None
        self._encoder = encoder
        self._by_operator = []
        self._last_sort = None
        self._for_closure, self._other_equations = [], []

    @cython.ccall
    def load(self, theory: str) -> Plugin:
        """Return the plug-in of a theory. One whose lemmas speak of another theory loads that when it is made."""
        if theory not in self.loaded:
            module, name = theory.split(":")
            self.loaded[theory] = getattr(__import__(module, fromlist=[name]), name)(self._encoder)
        return self.loaded[theory]

    def has_extensions(self) -> bool:
        """Return whether there is any theory but equality and arithmetic."""
        return not self.loaded.keys() <= {CORE, ARITHMETIC}

    @cython.ccall
    def owner(self, term: Term) -> Plugin:
        if term.operator == EQUAL:
            return self.of_sort(term.arguments[0])
        if term.operator in (APPLY, VARIABLE, NUMBER, ITE):
            return self.of_sort(term)
        while len(self._by_operator) <= term.operator:
            self._by_operator.append(None)
        plugin: Plugin | None = self._by_operator[term.operator]
        if plugin is None:
            plugin = self._by_operator[term.operator] = self.load(OPERATORS[term.operator].theory or CORE)
        return plugin

    @cython.cfunc
    def of_sort(self, term: Term) -> Plugin:
        if term.sort is not self._last_sort:
            self._last_sort, self._last_owner = term.sort, self.load(term.sort.kind.theory)
        return self._last_owner

    @cython.cfunc
    def queue(self, term: Term, variable: cython.int, needed: cython.bint) -> None:
        """Keep an encoded term for congruence closure. Only one that is needed brings the closure in."""
        (self._for_closure if needed else self._other_equations).append((term, variable))
        self.needs_equality |= needed

    def add_to_closure(self, term: Term) -> None:
        """From `Plugin.encode`: have congruence closure treat a term that is not Boolean as an application."""
        self.queue(term, -1, True)

    def attach(self, attach: Callable[[Theory], None]) -> bool:
        """Attach the new solvers, or return False if it is too late: equality, which combines them, must come last."""
        for plugin in self.loaded.values():
            if plugin.solver is not None and plugin.solver.index < 0:
                if self.equality is not None:
                    return False
                attach(plugin.solver)
        if self.needs_equality and self.equality is None:
            from prover.theories.combination import Combination
            from prover.theories.equality.solver import Equality

            self.equality = Equality(self._encoder)
            self.combination = Combination(self.equality, self._encoder)
            attach(self.equality)
        return True

    @cython.cfunc
    def register_atoms(self, has_functions: cython.bint) -> None:
        """Hand the queued atoms to the attached solvers, and those that this gives rise to."""
        plugin: Plugin
        if self._registering:
            return
        self._registering = True
        variables: cython.Py_ssize_t = -1
        while variables != len(self._encoder.host.atoms):
            while self.equality is not None and (self._for_closure or (has_functions and self._other_equations)):
                self._feed_closure(has_functions)
            variables = len(self._encoder.host.atoms)
            for plugin in list(self.loaded.values()):
                if plugin.solver is not None and plugin.solver.index >= 0:
                    plugin.register_atoms()
        self._registering = False

    @cython.cfunc
    def _feed_closure(self, has_functions: cython.bint) -> None:
        term: Term
        assert self.equality is not None
        queued, self._for_closure = self._for_closure, []
        if has_functions:
            queued, self._other_equations = queued + self._other_equations, []
        for term, variable in queued:
            if term.operator == EQUAL:
                self.equality.add_equation(term, variable)
            elif term.operator == DISTINCT:
                self.equality.add_distinct(term, variable)
            else:
                self.equality.add_application(term, variable)

    def extend_model(self, model: Model) -> None:
        """After sat: have each theory assign its symbols."""
        if self.combination is not None:
            self.combination.evaluate()
        for plugin in self.loaded.values():
            plugin.extend_model(model)
        if self.combination is not None:
            self.combination.extend_model(model)
        for plugin in reversed(self.loaded.values()):
            plugin.finish_model(model)

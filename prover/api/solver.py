"""The solver: a stack of named constraints, and queries about them."""

from __future__ import annotations

import warnings
from collections.abc import Iterable

from prover.api.backend import Backend, Level, NamedFormula
from prover.api.constructors import And, Not, flatten, valid_name
from prover.api.expressions import Expression, Operand, numeric, of_sort
from prover.api.model import Model
from prover.api.optima import Wish
from prover.api.result import Claim, Result
from prover.api.sorts import BOOL
from prover.errors import InputError
from prover.frontend.premises import contradiction_warning, seconds_for_premises, seconds_spent, undecided_warning
from prover.solving.options import SEEDS, Options


class Solver:
    """`timeout` is in seconds, for each query. With `check=False` answers are not replayed by the checker."""

    def __init__(
        self,
        *,
        method: str = "auto",
        heuristic: str = "auto",
        seed: int = 0,
        timeout: float | None = None,
        check: bool = True,
    ) -> None:
        if timeout is not None and not timeout > 0:
            raise ValueError(f"the timeout must be a number of seconds above 0, not {timeout}")
        if not isinstance(seed, int) or not 0 <= seed < SEEDS:
            raise ValueError(f"the seed must be a whole number from 0 to {SEEDS - 1}, not {seed!r}")
        try:
            self._options = Options(method, heuristic, seed=seed, timeout=timeout)
        except InputError as error:
            raise ValueError(error.cause) from None
        self._checked = check
        self.reset()

    def reset(self) -> None:
        """Remove every constraint, objective and level."""
        self._backend: Backend | None = None
        self._premises: Backend | None = None  # decides the constraints without a claim
        self._latest: Result | None = None
        self._names: set[str] = set()
        self._levels: list[Level] = [[]]
        self._wishes: list[Wish] = []

    def add(self, *formulas: Operand | Iterable[Operand], name: str | None = None) -> None:
        """Assert formulas. With a name, which no constraint in force may have, they are one constraint."""
        checked = [of_sort(BOOL, formula, "a constraint") for formula in flatten(formulas)]
        self._latest = None
        if name is None:
            self._levels[-1] += [NamedFormula(formula, None) for formula in checked]
            return
        if valid_name(name).startswith("#"):
            raise ValueError("names that begin with # are kept for the constraints that have none")
        if name in self._names:
            raise ValueError(f"there is a constraint named {name!r} already")
        self._levels[-1].append(NamedFormula(And(checked), name))
        self._names.add(name)

    def minimize(self, objective: Operand) -> None:
        """Have `check` find the least value of a number. Several objectives rank in the order in which they came."""
        (term,) = numeric("an objective", [objective])
        self._wish("minimize", term, repr(term))

    def maximize(self, objective: Operand) -> None:
        (term,) = numeric("an objective", [objective])
        self._wish("maximize", term, repr(term))

    minimise, maximise = minimize, maximize

    def add_soft(self, formula: Operand, weight: Operand = 1, id: str = "") -> None:
        """State a formula that may fail, at a cost. The costs of those with one `id` are one objective to minimise."""
        (cost,) = numeric("a weight", [weight])
        self._wish("assert-soft", of_sort(BOOL, formula, "a soft constraint"), id and valid_name(id), cost)

    def _wish(self, command: str, expression: Expression, name: str, weight: Expression | None = None) -> None:
        self._wishes.append(Wish(len(self._levels), command, expression, name, weight))
        self._latest = None

    def assertions(self) -> list[Expression]:
        return [constraint.formula for level in self._levels for constraint in level]

    def push(self) -> None:
        self._levels.append([])

    def pop(self, levels: int = 1) -> None:
        """Remove what was added since the matching `push`."""
        if not 0 <= levels < len(self._levels):
            raise ValueError(f"cannot pop {levels}: the number of levels pushed is {len(self._levels) - 1}")
        self._latest = None
        for _ in range(levels):
            self._names.difference_update([constraint.name for constraint in self._levels[-1]])
            self._levels.pop()
        self._wishes = [wish for wish in self._wishes if wish.level <= len(self._levels)]

    def check(self, *assumptions: Operand | Iterable[Operand]) -> Result:
        """Decide the constraints, together with any formulas that are assumed for this query only.

        If there are objectives, `sat` comes with their optimum, or with the evidence that there is none.
        """
        return self._query(Result, [of_sort(BOOL, each, "an assumption") for each in flatten(assumptions)])

    def prove(self, claim: Operand) -> Claim:
        """Decide whether the claim follows from the constraints. If they contradict each other, issue a warning."""
        result = self._prove(claim)
        for text in result.warnings:
            warnings.warn(text, stacklevel=2)
        return result

    def model(self) -> Model:
        return self._result().model

    def unsat_core(self) -> list[str]:
        return self._result().core

    def _prove(self, claim: Operand) -> Claim:
        result = self._query(Claim, [Not(claim)])
        assert isinstance(result, Claim)
        if result.proved and any(self._levels):
            premises = self._decide_premises(seconds_for_premises(seconds_spent(result._outcome)))
            if premises.answer == "unsat":
                result.warnings.append(contradiction_warning(premises.core))
            elif premises.answer == "unknown" and not premises.reason.startswith("quantifiers:"):
                result.warnings.append(undecided_warning(premises.reason))
        return result

    def _decide_premises(self, seconds: float) -> Result:
        """Decide the constraints alone, in a separate session, which leaves the user's own queries undisturbed."""
        backend, self._premises = self._premises or Backend(Options(), self._checked), None
        backend.session.options = Options(timeout=min(seconds, self._options.timeout or seconds))
        outcome = backend.check(self._levels, [])
        self._premises = None if outcome.rejected else backend
        return Result(outcome, backend, [])

    def _query(self, kind: type[Result], assumptions: list[Expression]) -> Result:
        self._latest = backend = None
        wishes = self._wishes if kind is Result else []  # these get a session, and so a certificate, of their own
        if not wishes:
            backend, self._backend = self._backend, None  # it comes back only if nothing interrupts it
        backend = backend or Backend(self._options, self._checked)
        backend.session.options = self._options
        try:
            for wish in wishes:
                backend.session.prefer(wish.preference(backend.translator))
            outcome = backend.check(self._levels, assumptions)
        except InputError as error:
            raise ValueError(error.cause) from None
        self._latest = kind(outcome, backend, assumptions)
        if not wishes and not outcome.rejected:
            self._backend = backend
        return self._latest

    def _result(self) -> Result:
        if self._latest is None:
            raise ValueError("there is no result for the present constraints: call check() first")
        return self._latest


def prove(claim: Operand, *, timeout: float | None = None) -> Claim:
    """Decide whether the claim holds for all values of its variables and functions."""
    return Solver(timeout=timeout).prove(claim)

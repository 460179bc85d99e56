"""The result of a query. It never changes, whatever its solver does afterwards.

Its SMT-LIB text and certificate stand alone: one query, with no trace of the solver's earlier ones.
"""

from __future__ import annotations

import os
from collections.abc import Iterable
from copy import copy
from fractions import Fraction
from functools import cached_property
from io import BytesIO
from types import ModuleType
from typing import TYPE_CHECKING, Final

from prover.analysis.cores import Shrinker, core_places
from prover.analysis.multipliers import FarkasSum, find_combination
from prover.api.backend import Backend
from prover.api.expressions import Expression
from prover.api.model import Model
from prover.api.optima import Objective, objectives_in
from prover.budget import Budget
from prover.errors import InputError
from prover.formats.smtlib.names import format_symbol
from prover.formats.smtlib.printer import format_declarations, format_term, subterms
from prover.formats.source import from_bytes
from prover.formats.translating.builder import RESERVED, NameSupply
from prover.output_files import TRANSLATION_SUFFIX, require_writable, write_whole
from prover.problems import problem_of
from prover.proof.slicing import last_refutation
from prover.proof.writer import CertificateWriter
from prover.solving.outcome import Outcome
from prover.terms.model import Model as TermModel
from prover.terms.operators import VERSION_1
from prover.terms.table import Term

if TYPE_CHECKING:
    from prover.explain.explanation import Explanation


class Result:
    """It equals its answer, so `solver.check() == "unsat"` works. Asking for what the answer lacks is a ValueError."""

    def __init__(self, outcome: Outcome, backend: Backend, assumptions: list[Expression]) -> None:
        self.answer: Final = outcome.answer
        self.status: Final = outcome.status  # the answer, or with objectives and a model how far they are settled
        self.reason: Final = outcome.reason  # for `unknown`
        self.checked: Final = outcome.checked
        self.warnings: Final[list[str]] = []  # signs that the answer is about another problem than was meant
        self._outcome = outcome
        self._backend = backend
        self._assumptions = assumptions
        self._functions = list(backend.session.functions())
        self._certificate_size = backend.session.certificate.size
        self._model = Model(outcome.model, backend.translator) if outcome.model else None

    def __eq__(self, other: object) -> bool:
        if isinstance(other, ModuleType):  # what `from prover import sat` gives to someone who is used to z3py
            raise TypeError("answers are strings: compare a result with 'sat', 'unsat' or 'unknown'")
        return self.answer == (other.answer if isinstance(other, Result) else other)

    def __hash__(self) -> int:
        return hash(self.answer)

    def __bool__(self) -> bool:
        raise TypeError("a result has no truth value: compare it with 'sat', 'unsat' or 'unknown'")

    def __repr__(self) -> str:
        return self.answer

    @property
    def model(self) -> Model:
        self._require("a model", "sat", "feasible")
        assert self._model is not None
        return self._model

    @property
    def objectives(self) -> list[Objective]:
        """What is known of each, in the order of their rank. It is empty if there is no objective or no model."""
        return objectives_in(self._outcome.optimum) if self._outcome.optimum else []

    @property
    def optimum(self) -> int | Fraction:
        """The optimal value of the first objective."""
        if not self.objectives or self.objectives[0].status != "optimal":
            state = "there is no objective" if self.status == "sat" else f"the status is {self.status}"
            raise ValueError(f"there is no optimum: {state}" + f" ({self.reason})" * bool(self.reason))
        return self.objectives[0].value

    @property
    def core(self) -> list[str]:
        """The names of the constraints that the refutation uses. The k-th in force is `#k` if it has no name."""
        return self._names(self._core)

    @property
    def failed_assumptions(self) -> list[Expression]:
        """The assumptions that the refutation uses."""
        first = len(self._outcome.assertions)
        return [self._assumptions[place - first] for place in self._core if place >= first]

    @property
    def multipliers(self) -> dict[str, int] | None:
        """Weights with which linear constraints of the core add up to a contradiction, if one sum refutes them."""
        found = self._combination.multipliers() if self._combination else None
        return {self._labels[self._core[place]]: weight for place, weight in found.items()} if found else None

    @property
    def cycle(self) -> list[str] | None:
        """Those constraints in the order of a negative cycle, if they are differences `x - y <= c` that form one."""
        walk = self._combination.cycle() if self._combination else None
        return [self._labels[self._core[place]] for place in walk] if walk else None

    def explain(self, *, trace: bool = False) -> Explanation:
        """The checked refutation or model, for people. With `trace`, also a run that decides this query afresh."""
        from prover.explain.explanation import Detail
        from prover.explain.pipeline import Request, explain

        self._require("an explanation", "sat", "unsat")
        problem, claim = problem_of(from_bytes(self.smtlib.encode(), format="smtlib")), isinstance(self, Claim)
        problem.warnings += self.warnings
        labels = dict(enumerate(self._labels, 1)) | ({len(self._labels): "negated claim"} if claim else {})
        names = {function.name: symbol.name for symbol, function in self._backend.translator.functions.items()}
        request = Request(self._backend.session.options, Detail(claim=claim, names=names), trace=trace, labels=labels)
        return explain(problem, request, self.certificate.encode().splitlines())

    def minimal_core(self, fixed: Iterable[str] = ()) -> list[str]:
        """A core from which no constraint can go, other than the fixed ones. The assumptions all stay in force."""
        core = self._core
        places = {label: place for place, label in enumerate(self._labels)}
        kept = set(range(len(places) - len(self._assumptions), len(places)))
        for name in [fixed] if isinstance(fixed, str) else fixed:
            if name not in places:
                raise ValueError(f"there is no constraint named {name!r}")
            kept.add(places[name])
        session, shrinker = self._backend.session, Shrinker(core, kept)
        if stopped := shrinker.run(session.terms, self._formulas, session.options):
            raise (TimeoutError if stopped == "timeout" else RuntimeError)(f"the shrinking stopped: {stopped}")
        return self._names(shrinker.core())

    @cached_property
    def smtlib(self) -> str:
        """The query as a script, with its assumptions as the last assertions."""
        names = NameSupply((), [*RESERVED, *(function.name for function in self._functions)])
        formulas = [*(assertion.term for assertion in self._outcome.assertions), *self._outcome.assumptions]
        session = self._backend.session
        terms = subterms([*formulas, *(preference.term for preference in session.preferences)])
        sorts = [sort for function in self._functions for sort in (*function.parameters, function.result)]
        is_plain = all(term.operator in VERSION_1 for term in terms) and not any(
            s.arguments or s.indices for s in sorts
        )
        lines = [f"(set-logic {'QF_UFLIRA' if is_plain else 'ALL'})", *format_declarations(self._functions, terms)]
        for assertion in self._outcome.assertions:
            text = format_term(assertion.term)
            if assertion.name is not None:
                text = f"(! {text} :named {format_symbol(names.take(assertion.name, as_written=True))})"
            lines.append(f"(assert {text})")
        lines += [f"(assert {format_term(term)})" for term in self._outcome.assumptions]
        lines += [preference.format(format_term) for preference in session.preferences]
        return "\n".join([*lines, "(check-sat)", ""])

    @cached_property
    def certificate(self) -> str:
        """The refutation or the model, for the script in `smtlib`."""
        self._require("a certificate", "sat", "unsat", "feasible")
        if self._backend.session.preferences:
            return self._backend.session.certificate.text()
        if self._outcome.model is None:
            return last_refutation(self._backend.session.certificate.text()[: self._certificate_size])
        stream, model = BytesIO(), self._outcome.model
        if model.witnesses is not None:
            model = _for_quantifiers_in(self._outcome.formulas(), model)
        CertificateWriter(self._backend.session.terms, stream).model(model, self._functions)
        return stream.getvalue().decode()

    def save(self, certificate: str | os.PathLike[str]) -> str:
        """Write the certificate, and the script beside it. Returns the script's path."""
        path, content = os.fspath(certificate), self.certificate
        problem = path + TRANSLATION_SUFFIX
        try:
            require_writable(path)
            write_whole(problem, [self.smtlib.encode()])
            write_whole(path, [content.encode()])
        except InputError as error:
            raise OSError(str(error)) from None
        return problem

    @cached_property
    def _formulas(self) -> dict[int, Term]:
        return dict(enumerate(self._outcome.formulas()))

    @cached_property
    def _core(self) -> list[int]:
        self._require("a core", "unsat")
        return core_places(self._outcome)

    @cached_property
    def _combination(self) -> FarkasSum | None:
        session, limits = self._backend.session, Budget()
        limits.start(session.options.timeout)
        core = [self._formulas[place] for place in self._core]
        return find_combination(session.terms, core, self._outcome.lemmas(), limits, may_round=True)

    @cached_property
    def _labels(self) -> list[str]:
        names = [assertion.name for assertion in self._outcome.assertions] + [None] * len(self._assumptions)
        return [name or f"#{place}" for place, name in enumerate(names, 1)]

    def _names(self, places: list[int]) -> list[str]:
        """Of the constraints among these members."""
        return [self._labels[place] for place in places if place < len(self._outcome.assertions)]

    def _require(self, what: str, *answers: str) -> None:
        if self.answer not in answers and self.status not in answers:
            reason = f" ({self.reason})" if self.reason else ""
            wanted = " or ".join(each for each in answers if each != "feasible")
            raise ValueError(f"{what} needs the answer {wanted}, but it is {self.answer}{reason}")


def _for_quantifiers_in(formulas: list[Term], model: TermModel) -> TermModel:
    """Return the model without what it says of the quantifiers of earlier queries, which a lone script lacks."""
    from prover.terms.quantifiers import BOUND

    variables = {term for term in subterms(formulas) if term.operator == BOUND}
    own = copy(model)
    own.sizes = {sort: size for sort, size in model.sizes.items() if any(each.sort is sort for each in variables)}
    own.witnesses = {
        witness: value
        for witness, value in (model.witnesses or {}).items()
        if all(term in variables for term in subterms([witness]) if term.operator == BOUND)
    }
    if not variables:
        own.witnesses = None
    return own


class Claim(Result):
    """The result for the negation of a claim. It is true only if the claim is proved."""

    @property
    def proved(self) -> bool:
        return self.answer == "unsat"

    @property
    def counterexample(self) -> Model:
        return self.model

    def __bool__(self) -> bool:
        return self.proved

    def __repr__(self) -> str:
        if self.answer == "sat":
            return f"counterexample: {self.model.as_dict()}"
        return "proved" if self.proved else f"unknown: {self.reason}"

"""Unsatisfiable cores: read off a checked refutation, and shrunk until no member can go.

A core is made of the user's own text. The checker replays the refutation against the core alone before it is handed
out. While it shrinks, the checker sees that text again: a member goes only on a checked refutation of the rest, and
stays only on a checked model of the rest, or on one that follows from such a model by checked changes of one value. So
whenever the shrinking stops, what is left is certified.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from io import BytesIO

from prover.analysis.rotation import Rotation
from prover.budget import Budget, GaveUp
from prover.certifying.checking import judge, open_replay
from prover.certifying.store import CertificateStore
from prover.errors import InputError
from prover.formats.conversion import clause_formula, variable_declarations
from prover.formats.dimacs import Cnf, format_dimacs
from prover.formats.smtlib.excerpt import excerpt
from prover.formats.smtlib.printer import format_term
from prover.formats.smtlib.reader import Command, ScriptReader
from prover.proof.slicing import last_refutation
from prover.solving.options import Options
from prover.solving.outcome import Outcome
from prover.solving.strategy import SearchGoal
from prover.solving.term_session import TermSession
from prover.terms.model import Model
from prover.terms.operators import NOT, OR
from prover.terms.symbols import BOOL
from prover.terms.table import Term, Terms


class Rejection(Exception):
    """The checker refused the evidence for a core, which is a fault in the prover."""


class Members:
    """What a core is chosen from. A member is a position in `labels`."""

    noun = "constraints"
    version = 1  # of the certificates that can speak of the members as they are written
    labels: list[str]
    terms: Terms  # the table of `formula`

    def used_by(self, outcome: Outcome) -> list[int]:
        """Return the members on which a refutation rests, in order."""
        raise NotImplementedError

    def problem(self, chosen: Sequence[int]) -> str:
        """Return the problem that has these members only."""
        raise NotImplementedError

    def definitions(self, names: Mapping[int, str]) -> list[str]:
        """Return SMT-LIB commands that define a constant of the given name for each of some members."""
        raise NotImplementedError

    def formula(self, member: int) -> Term:
        """Return the term that a member's definition stands for."""
        raise NotImplementedError


class ClauseMembers(Members):
    """The clauses of a DIMACS file, labelled by their numbers."""

    noun = "clauses"

    def __init__(self, cnf: Cnf, terms_by_id: Sequence[Term]) -> None:
        self._variables = cnf.variables
        self._clauses = cnf.clauses()
        self._terms_by_id = terms_by_id
        self.terms = Terms()
        self.labels = [str(number) for number in range(1, len(self._clauses) + 1)]

    def used_by(self, outcome: Outcome) -> list[int]:
        first = {frozenset(clause): member for member, clause in reversed(list(enumerate(self._clauses)))}
        return sorted({first[frozenset(map(self._written, step.literals))] for step in outcome.assumed()})

    def _written(self, literal: int) -> int:
        variable = self._terms_by_id[abs(literal)].function
        assert variable is not None
        return int(variable.name) if literal > 0 else -int(variable.name)

    def problem(self, chosen: Sequence[int]) -> str:
        return format_dimacs(self._variables, [self._clauses[member] for member in chosen])

    def definitions(self, names: Mapping[int, str]) -> list[str]:
        formulas = [f"(define-fun {name} () Bool {clause_formula(self._clauses[m])})" for m, name in names.items()]
        return variable_declarations(self._clauses[member] for member in names) + formulas

    def formula(self, member: int) -> Term:
        terms, literals = self.terms, []
        for literal in self._clauses[member]:
            variable = terms.apply(terms.function(f"x{abs(literal)}", (), BOOL), ())
            literals.append(variable if literal > 0 else terms.make(NOT, (variable,)))
        return terms.make(OR, tuple(literals)) if len(literals) > 1 else literals[0] if literals else terms.false


class Formulas(Members):
    """The assertions and then the assumptions of the query that the reader has just read.

    One without a name is labelled `#` and its place among them.
    """

    def __init__(self, terms: Terms, reader: ScriptReader, assertions: Sequence[Command], query: Command) -> None:
        self.terms = terms
        self.version = reader.version
        self._reader = reader
        self._formulas = [*(command.terms[0] for command in assertions), *query.terms]
        self._texts = [command.spellings()[0] for command in assertions]
        self._texts += map(format_term, query.terms) if ":named" in query.text else query.spellings()
        self._spans = [command.span for command in assertions] + list(query.spans)
        names = [command.label for command in assertions] + [None] * len(query.terms)
        self.labels = [f"#{place}" if name is None else name for place, name in enumerate(names, 1)]

    def used_by(self, outcome: Outcome) -> list[int]:
        return core_places(outcome)

    def problem(self, chosen: Sequence[int]) -> str:
        commands = {self._spans[member]: f"(assert {self._texts[member]})" for member in chosen}
        return "\n".join([*excerpt(self._reader, commands), "(check-sat)", ""])

    def definitions(self, names: Mapping[int, str]) -> list[str]:
        commands = {self._spans[m]: f"(define-fun {name} () Bool {self._texts[m]})" for m, name in names.items()}
        return excerpt(self._reader, commands)

    def formula(self, member: int) -> Term:
        return self._formulas[member]


def core_places(outcome: Outcome) -> list[int]:
    """Return where the members of the core stand among the query's assertions and then its assumptions, from 0."""
    assertions, assumptions = outcome.core()
    places = {member: place for place, member in enumerate([*outcome.assertions, *outcome.assumptions])}
    return sorted([places[member] for member in [*assertions, *assumptions]])


def certified_core(members: Members, outcome: Outcome, store: CertificateStore) -> list[int]:
    """Return the members that the latest refutation uses, once it has been replayed against them alone."""
    core = members.used_by(outcome)
    certificate = last_refutation(store.text()).encode()
    verdict = judge(open_replay(members.problem(core).encode()), BytesIO(certificate))
    if verdict != "unsat":
        raise Rejection(f"the checker did not accept the core ({verdict})")
    return core


class Shrinker:
    """Deletes one member after another from a certified core, and with each all others that the refutation spares.

    Members that are fixed or known to be needed are asserted. The undecided ones are assumed.
    """

    def __init__(self, core: Collection[int], fixed: Collection[int]) -> None:
        self._kept = sorted(fixed)
        self._undecided = sorted(set(core).difference(fixed))

    def core(self) -> list[int]:
        return sorted({*self._kept, *self._undecided})

    def run_on_text(self, members: Members, options: Options, budget: Budget) -> str:
        """As `run`, with the checker reading each member as the user wrote it."""
        written, stem = members.problem(self.core()), "member!"
        while stem in written:
            stem += "!"
        names = {member: f"{stem}{member}" for member in self.core()}
        formulas = {member: members.formula(member) for member in names}
        ordered = [*self._undecided, *self._kept]  # of two members with one term, a fixed one speaks for both
        definitions = members.definitions(names)

        def introduce(session: TermSession) -> None:
            if members.version == 2:
                session.require_version_2()
            session.define(definitions, {formulas[member]: names[member] for member in ordered})

        return self.run(members.terms, formulas, options, budget, introduce)

    def run(
        self,
        terms: Terms,
        formulas: Mapping[int, Term],
        options: Options,
        budget: Budget | None = None,
        introduce: Callable[[TermSession], None] = lambda _: None,
    ) -> str:
        """Return "" if the core is minimal, and else why it stopped. `introduce` is called with each new session."""
        session = TermSession(options, budget=budget, terms=terms)
        verifier = _Verifier(options, budget=budget, terms=terms)
        try:
            introduce(session)
            introduce(verifier)
            self._shrink(session, verifier, {member: formulas[member] for member in self.core()})
        except GaveUp as limit:
            return str(limit)
        finally:
            session.certificate.close()
            verifier.certificate.close()
        return ""

    def _shrink(self, session: TermSession, verifier: _Verifier, formulas: Mapping[int, Term]) -> None:
        rotation, asserted, end = Rotation(session.terms, formulas), 0, -1
        while self._undecided:
            for member in self._kept[asserted:]:
                session.add(formulas[member])
            asserted, others = len(self._kept), self._undecided.copy()
            suspect = others.pop(end)
            outcome = _answer(session, [formulas[member] for member in others])
            if outcome.model is None:
                owners = dict(zip(outcome.assumptions, others, strict=True))
                self._undecided = sorted(owners[term] for term in outcome.core()[1])
                continue
            needed = [suspect]
            for member, touched, model in rotation.walk(outcome.model, suspect, set(self.core()), set(others)):
                verifier.model, verifier.functions = model, rotation.symbols(touched).copy
                _answer(verifier, [formulas[each] for each in touched])
                needed.append(member)
            self._kept += needed
            self._undecided = sorted(set(others).difference(needed))
            if len(needed) == 1:  # a chain of definitions can be walked in one direction only
                end = -1 - end


class _Verifier(TermSession):
    """A session that does not search. It offers the checker the model that it has been given."""

    model: Model

    def _decide(self, goal: SearchGoal, last: bool = False) -> Model:
        return self.model


def _answer(session: TermSession, assumptions: list[Term]) -> Outcome:
    """Return a checked `sat` or `unsat`, or else raise."""
    try:
        outcome = session.check(assumptions)
    except InputError:
        raise GaveUp("the method does not fit a part of the problem") from None
    if outcome.rejected:
        raise Rejection(outcome.reason)
    if outcome.answer == "unknown":
        raise GaveUp(outcome.reason)
    return outcome

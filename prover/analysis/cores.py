"""Unsatisfiable cores: read off a checked refutation, and shrunk until no member can go.

A core is made of the user's own text. The checker replays the refutation against the core alone before it is handed
out. While it shrinks, the checker sees that text again: a member goes only on a checked refutation of the rest, and
stays only on a checked model of the rest. So whenever the shrinking stops, what is left is certified.
"""

from __future__ import annotations

from io import BytesIO, StringIO

from prover.budget import GaveUp
from prover.certifying.checking import judge, open_replay
from prover.certifying.store import Evidence
from prover.formats.conversion import clause_formula, variable_declarations
from prover.formats.dimacs import format_dimacs
from prover.formats.smtlib.excerpt import excerpt
from prover.formats.smtlib.printer import format_term
from prover.frontend.script import Script
from prover.proof.slicing import last_refutation
from prover.solving.session import Session

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Collection, Mapping, Sequence

    from prover.budget import Budget
    from prover.formats.dimacs import Cnf
    from prover.formats.smtlib.reader import Command, ScriptReader
    from prover.solving.options import Options
    from prover.solving.outcome import Outcome
    from prover.terms.table import Term


class Rejection(Exception):
    """The checker refused the evidence for a core, which is a fault in the prover."""


class Members:
    """What a core is chosen from. A member is a position in `labels`."""

    labels: list[str]

    def used_by(self, outcome: Outcome) -> list[int]:
        """The members on which a refutation rests, in order."""
        raise NotImplementedError

    def problem(self, chosen: Sequence[int]) -> str:
        """The problem that has these members only."""
        raise NotImplementedError

    def definitions(self, names: Mapping[int, str]) -> list[str]:
        """SMT-LIB commands that define a constant of the given name for each of some members."""
        raise NotImplementedError


class Clauses(Members):
    """Of a DIMACS file, labelled by their numbers."""

    def __init__(self, cnf: Cnf, terms_by_id: Sequence[Term]) -> None:
        self._variables = cnf.variables
        self._clauses = cnf.clauses()
        self._terms_by_id = terms_by_id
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


class Formulas(Members):
    """The assertions and then the assumptions of the query that the reader has just read.

    One without a name is labelled `#` and its place among them.
    """

    def __init__(self, reader: ScriptReader, assertions: Sequence[Command], query: Command) -> None:
        self._reader = reader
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


def core_places(outcome: Outcome) -> list[int]:
    """Where the members of the core stand among the query's assertions and then its assumptions, from 0."""
    assertions, assumptions = outcome.core()
    places = {member: place for place, member in enumerate([*outcome.assertions, *outcome.assumptions])}
    return sorted([places[member] for member in [*assertions, *assumptions]])


def certified_core(members: Members, outcome: Outcome, evidence: Evidence) -> list[int]:
    """The members that the latest refutation uses, once it has been replayed against them alone."""
    core = members.used_by(outcome)
    certificate = last_refutation(evidence.text()).encode()
    verdict = judge(open_replay(members.problem(core).encode()), BytesIO(certificate))
    if verdict != "unsat":
        raise Rejection(f"the checker did not accept the core ({verdict})")
    return core


class Shrinker:
    """Deletes one member after another from a certified core, and with each all others that the refutation spares.

    Members that are fixed or known to be needed are asserted. The undecided ones are assumed.
    """

    def __init__(self, members: Members, core: Collection[int], fixed: Collection[int]) -> None:
        self._members = members
        self._kept = sorted(fixed)
        self._undecided = sorted(set(core).difference(fixed))

    def core(self) -> list[int]:
        return sorted({*self._kept, *self._undecided})

    def run(self, options: Options, limits: Budget | None = None) -> str:
        """Returns nothing once the core is minimal, and otherwise the reason why it stopped."""
        session = Session(options, Evidence())
        if limits is not None:
            session.budget.deadline, session.budget.megabytes = limits.deadline, limits.megabytes
        try:
            self._shrink(Script(session, StringIO(), interactive=True))
        except GaveUp as limit:
            return str(limit)
        finally:
            session.evidence.close()
        return ""

    def _shrink(self, script: Script) -> None:
        written, stem = self._members.problem(self.core()), "member!"
        while stem in written:
            stem += "!"
        commands = self._members.definitions({member: f"{stem}{member}" for member in self.core()})
        commands += [f"(assert {stem}{member})" for member in self._kept]
        while self._undecided:
            *others, suspect = self._undecided
            commands.append(f"(check-sat-assuming ({' '.join([f'{stem}{member}' for member in others])}))")
            outcome, commands = _answer(script, commands), []
            if outcome.answer == "sat":
                self._kept.append(suspect)
                self._undecided = others
                commands.append(f"(assert {stem}{suspect})")
            else:
                owners = dict(zip(outcome.assumptions, others, strict=True))
                self._undecided = sorted(owners[term] for term in outcome.core()[1])


def _answer(script: Script, commands: list[str]) -> Outcome:
    """The checked outcome of the query with which the commands end."""
    script.reader.feed("\n".join(commands))
    script.resume()
    if script.failed or not script.outcomes:
        raise GaveUp("the method does not fit a part of the problem")
    outcome = script.outcomes.pop()
    if outcome.rejected:
        raise Rejection(outcome.reason)
    if outcome.answer == "unknown":
        raise GaveUp(outcome.reason)
    return outcome

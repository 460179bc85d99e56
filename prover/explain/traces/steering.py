"""The user's choices, each a verb and its object: how they are spelt, and why one is illegal."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from prover.errors import InputError
from prover.explain.notation import Notation, atoms_of
from prover.explain.traces.decisions import Spellings, normal_form
from prover.terms.symbols import INT
from prover.terms.table import Term
from prover.textbook.branch_and_bound import CUT, ChooseBranch, case_of
from prover.textbook.cdcl import ChooseDecision
from prover.textbook.diagrams import ChooseOrder
from prover.textbook.elimination import ChooseVariable
from prover.textbook.facts import Value, unknowns_of
from prover.textbook.gomory import sides_at
from prover.textbook.simplex import UPPER, ChoosePivot, Tableau
from prover.textbook.steps import Choice, Event
from prover.textbook.tseitin import Abstract, Name

MOST_SUGGESTED = 12
VERBS: dict[str, type[Choice]] = {
    "decide": ChooseDecision,
    "pivot": ChoosePivot,
    "eliminate": ChooseVariable,
    "branch": ChooseBranch,
    "cut": ChooseBranch,
    "order": ChooseOrder,
}
PROMPTS = {
    ChooseDecision: "Which literal is decided next?",
    ChoosePivot: "Which variable leaves the basis, and which enters it?",
    ChooseVariable: "Which variable is eliminated next?",
    ChooseBranch: "Which branch is taken first, or which row gives a cut?",
    ChooseOrder: "Which variable is tested next?",
}


@dataclass
class Question:
    """A choice that a run waits for. Each option can be given as the next choice."""

    prompt: str
    options: list[str]
    default: str


def restrictions(notation: Notation, texts: Iterable[str]) -> dict[Term, bool]:
    """The Boolean variables that texts such as `x2=0`, `x2=false` or `not x2` fix."""
    spellings, terms, fixed = Spellings(notation), notation.terms, dict[Term, bool]()
    for term in terms.by_id[1:] if texts else ():
        if term.function and term.literal and not term.arguments:
            spellings.add(term.id, term.id, -term.id)
    for text in texts:
        name, _, value = text.rpartition("=")
        sign = {"1": 1, "true": 1, "0": -1, "false": -1}.get(value.strip(), 0) if name else 0
        literal = sign * (spellings.find(name.strip()) or 0) or spellings.find(text)
        if not literal:
            raise InputError(f"cannot restrict by '{text}': give a Boolean variable and 0 or 1, as in x2=0")
        if fixed.setdefault(terms.by_id[abs(literal)], literal > 0) != (literal > 0):
            raise InputError(f"cannot restrict by '{text}': that variable is given both values")
    return fixed


class Steering:
    """Each kind of choice is taken in its own order. With `strict`, a decision that has a value is not passed over."""

    def __init__(self, notation: Notation, choices: Iterable[str], literals: Iterable[int], strict: bool) -> None:
        self.taken: list[str] = []
        self.notes: list[str] = []
        self._notation = notation
        self._strict = strict
        self._waiting: dict[type[Choice], list[tuple[str, str]]] = {kind: [] for kind in PROMPTS}
        for choice in choices:
            verb, _, what = choice.strip().partition(" ")
            if verb not in VERBS:
                raise InputError(f"cannot read the choice '{choice}': it must start with one of {', '.join(VERBS)}")
            self._waiting[VERBS[verb]].append((verb, what.strip()))
        self._literals = Spellings(notation)
        for atom in atoms_of(notation.terms, literals) if self._waiting[ChooseDecision] else ():
            self._literals.add(atom, atom, -atom)

    def watch(self, step: Event) -> None:
        """A letter or a new variable may be called by its own name, or by the formula that it stands for."""
        named = (
            step.letters
            if isinstance(step, Abstract)
            else {step.variable: step.formula}
            if isinstance(step, Name)
            else {}
        )
        for variable, formula in named.items() if self._waiting[ChooseDecision] else ():
            for spelt in (variable, formula):
                self._literals.add(spelt.id, variable.id, -variable.id, replace=True)

    def question(self, choice: Choice) -> Question:
        options = [self._spell(choice, option) for option in choice.options]
        return Question(PROMPTS[type(choice)], options, self._spell(choice, choice.default))

    def reply(self, choice: Choice, or_default: bool) -> Any:
        """The user's next choice of this kind; failing that the default, or None."""
        waiting, option = self._waiting[type(choice)], None
        while waiting and option is None:
            verb, what = waiting.pop(0)
            option = (
                self._decision(choice, what) if isinstance(choice, ChooseDecision) else self._read(choice, verb, what)
            )
        option = choice.default if option is None and or_default else option
        self.taken += [self._spell(choice, option)] if option is not None else []
        return option

    def require_all_taken(self) -> None:
        """For a run that has ended. Decisions may be left over, but must be literals."""
        for verb, what in (each for waiting in self._waiting.values() for each in waiting):
            if verb != "decide" or self._strict:
                count = sum(VERBS[each.partition(" ")[0]] is VERBS[verb] for each in self.taken)
                cause = f"the run ends after {count} of that kind" if count else "the run has no choice of that kind"
                raise InputError(f"cannot {verb} '{what}': {cause}")
            self._literals.require(what)

    def _spell(self, choice: Choice, option: Any) -> str:
        notation = self._notation
        match choice:
            case ChooseDecision():
                return f"decide {notation.literal(option)}"
            case ChoosePivot():
                return f"pivot {notation.term(option[0])} with {notation.term(option[1])}"
            case ChooseBranch() if option.side == CUT:
                return f"cut {notation.term(option.variable)}"
            case ChooseBranch():
                return f"branch {notation.row(case_of(choice.tableau, *option).row)}"
        return f"{'order' if isinstance(choice, ChooseOrder) else 'eliminate'} {notation.term(option)}"

    def _decision(self, choice: ChooseDecision, what: str) -> int | None:
        literal = self._literals.require(what)
        if literal in choice.options:
            return literal
        known = next((each for each in choice.trail if abs(each.literal) == abs(literal)), None)
        cause = (
            f"{self._notation.literal(known.literal)} holds since level {known.level}"
            if known
            else "it is in no clause"
        )
        if self._strict:
            raise InputError(f"cannot decide '{what}': {cause}")
        self.notes.append(f"the decision '{what}' is passed over: {cause}")
        return None

    def _read(self, choice: Choice, verb: str, what: str) -> Any:
        """A pivot or a branch may be given by its first variable alone, and a pivot also as `s1:x`."""
        spelt = [self._spell(choice, option) for option in choice.options]
        wanted = re.sub(r"\s*(:|\bwith\b)\s*", " with ", what) if verb == "pivot" else what
        for text, option in zip(spelt, choice.options, strict=True):
            first = option[0] if isinstance(option, tuple) else option
            if text.startswith(verb) and (
                normal_form(text) == normal_form(f"{verb} {wanted}") or self._is(first, wanted)
            ):
                return option
        legal = ", ".join(spelt[:MOST_SUGGESTED]) + ", ..." * (len(spelt) > MOST_SUGGESTED)
        raise InputError(
            f"cannot {verb} '{what}': {self._objection(choice, verb, wanted)}. The choices here are: {legal}"
        )

    def _is(self, variable: Term, text: str) -> bool:
        own = variable.function and not variable.arguments and variable.function.name
        names = [self._notation.term(variable), *([self._notation.names.get(own, own)] if own else [])]
        return normal_form(text) in map(normal_form, names)

    def _objection(self, choice: Choice, verb: str, what: str) -> str:
        if isinstance(choice, ChooseOrder):
            return (
                "it has its place already"
                if any(self._is(each, what) for each in choice.order)
                else "it is no variable"
            )
        if isinstance(choice, ChooseVariable):
            return (
                choice.rule if any(self._is(each, what) for each in unknowns_of(choice.system)) else "it is in no row"
            )
        assert isinstance(choice, ChoosePivot | ChooseBranch)
        tableau, variables = choice.tableau, []
        for name in what.split(" with ")[:2] if verb == "pivot" else re.split("[<>=≤≥]", what)[:1]:
            if (variable := next((each for each in tableau.values if self._is(each, name)), None)) is None:
                return f"'{name.strip()}' is no variable of the tableau"
            variables.append(variable)
        return (
            self._against_pivot(tableau, *variables)
            if verb == "pivot"
            else self._against_split(tableau, verb, *variables)
        )

    def _against_pivot(self, tableau: Tableau, leaving: Term, entering: Term | None = None) -> str:
        name = self._notation.term(leaving)
        if leaving not in tableau.rows:
            return f"{name} is not basic, so it cannot leave the basis"
        if not tableau.excess(leaving):
            return f"{name} is within its bounds"
        if entering is None:
            return f"no variable in the row of {name} can move"
        other = self._notation.term(entering)
        if entering not in tableau.rows[leaving]:
            return f"{other} is basic already" if entering in tableau.rows else f"{other} is not in the row of {name}"
        way, side = ("rise", "upper") if tableau.repair_side(leaving, entering) == UPPER else ("fall", "lower")
        return f"{other} would have to {way}, and it is at its {side} bound"

    def _against_split(self, tableau: Tableau, verb: str, variable: Term) -> str:
        name, value = self._notation.term(variable), tableau.values[variable]
        if variable.sort is not INT:
            return f"{name} need not be an integer"
        if value == Value(value.floor()):
            return f"{name} = {self._notation.number(value.number)} is an integer already"
        if verb == "branch":
            return f"{name} lies between {value.floor()} and {value.floor() + 1}"
        if variable not in tableau.rows:
            return f"{name} is not basic, so it has no row"
        loose = next(each for each in tableau.rows[variable] if not sides_at(tableau, each))
        return f"{self._notation.term(loose)}, in the row of {name}, is not at a bound that it may take"

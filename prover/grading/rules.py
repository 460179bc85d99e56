"""Which rule a line means. A student need not name it, so each that fits is tried."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from prover.analysis.rows import conjuncts, row_for
from prover.grading.chains import Equations
from prover.grading.cuts import cut
from prover.grading.facts import Logic, ProvedFact
from prover.grading.formulas import StatedFormula
from prover.grading.reasons import Reason
from prover.grading.resolution import evaluate, resolve
from prover.grading.sums import add_up, squeeze
from prover.grading.verdict import Fault, Unfinished, Wrong, listed
from prover.terms import operators as op
from prover.terms.symbols import BOOL
from prover.terms.table import Term

Attempt = tuple[str, Callable[[], ProvedFact]]  # the name of a rule, and its application


class Rules:
    """`used` lists those that have served."""

    def __init__(self, logic: Logic) -> None:
        self.logic, self.task = logic, logic.task
        self.used: dict[str, None] = {}

    def by(self, rule: str, fact: ProvedFact) -> ProvedFact:
        self.used[rule] = None
        return fact

    def stated(self, reason: Reason, cited: list[ProvedFact], statement: StatedFormula) -> ProvedFact:
        """A conjunction may be derived part by part."""
        terms, goal = self.logic.terms, statement.formula
        parts = [StatedFormula(terms.of_literal(each), []) for each in conjuncts(terms, goal.literal)]
        if len(parts) == 1 or statement.chain or reason.weighted:
            is_list = not (reason.weighted or reason.on)
            return self._first(self._attempts(reason, cited, statement), cited * is_list, goal)
        facts = [self._first(self._attempts(reason, cited, part), cited, part.formula) for part in parts]
        return self.logic.conclude(goal, facts)

    def unstated(self, reason: Reason, cited: list[ProvedFact], is_labelled: bool) -> ProvedFact:
        """A line that gives only its reason stands for the sum, or the resolvent."""
        logic, is_bare = self.logic, not (reason.weighted or reason.rules or is_labelled)
        if reason.weighted or reason.rules & {"add", "round"} or all(map(logic.row, cited)):
            fact = self.by("rounding" if _rounds(reason) else "sum", add_up(logic, reason, cited, None))
            if not is_bare or fact.formula is logic.terms.false:
                return fact
        elif not is_bare and len(cited) > 1:
            return self.by("resolution", resolve(logic, cited, None, self.task.constants.get(reason.on)))
        elif not is_bare:
            raise Unfinished("this line does not say what it derives")
        raise Unfinished(
            "this lists constraints, but does not show that they contradict each other"
            " (a sum needs '+' and its multipliers, and a core begins with 'core:')"
        )

    def _attempts(self, reason: Reason, cited: list[ProvedFact], statement: StatedFormula) -> list[Attempt]:
        """The rules that a line may mean, the likeliest first."""
        logic, goal = self.logic, statement.formula
        adding = ("rounding" if _rounds(reason) else "sum", partial(add_up, logic, reason, cited, goal))
        on = self.task.constants.get(reason.on)
        if "cut" in reason.rules and not reason.weighted:
            return [("rounding", partial(cut, logic, cited, goal, on)), adding]
        atom = logic.terms.by_id[abs(logic.plain(goal.literal))]
        is_arithmetic = goal is logic.terms.false or bool(row_for(logic.terms, atom.id))
        are_rows = all(any(map(logic.row, logic.parts(fact))) for fact in cited)
        if _rounds(reason) or (reason.weighted and (is_arithmetic and any(map(logic.row, cited)) or are_rows)):
            return [adding]
        atoms = [logic.terms.by_id[abs(logic.plain(p.literal))] for fact in cited for p in logic.parts(fact)]
        attempts: list[Attempt] = []
        if is_arithmetic and are_rows:
            attempts.append(adding)
            if statement.chain and len(statement.chain) == 2:
                attempts.append(("sum", partial(squeeze, logic, cited, goal)))
            attempts += [("sum", partial(add_up, logic, Reason(), [each], goal)) for each in cited if len(cited) == 2]
        if statement.chain:
            chain = ("equality", partial(Equations(logic, cited, are_cited=True).chain, statement.chain))
            is_plain = len(statement.chain) == 2 and "equality" not in reason.rules
            attempts.insert(len(attempts) if is_plain and not self.task.functions else 0, chain)
        elif any(each.operator == op.EQUAL and each.arguments[0].sort is not BOOL for each in atoms):
            attempts.append(("equality", partial(Equations(logic, cited, True, -goal.literal).clash, goal)))
        has_clause = any(len(logic.clause(fact.formula)) > 1 for fact in cited)
        if len(cited) > 1:
            attempts.insert(
                0 if has_clause else len(attempts), ("resolution", partial(resolve, logic, cited, goal, on))
            )
        if not on:
            attempts.append(("resolution" if len(cited) > 1 else "", partial(self._evaluate, cited, goal)))
        return attempts or [adding]

    def _evaluate(self, cited: list[ProvedFact], goal: Term) -> ProvedFact:
        fact = evaluate(self.logic, cited, goal)
        if fact is None:
            said = "a contradiction" if goal is self.task.terms.false else self.task.show(goal)
            raise Wrong(f"{said} does not follow from {listed([each.name for each in cited])}")
        return fact

    def _first(self, attempts: list[Attempt], cited: list[ProvedFact], goal: Term) -> ProvedFact:
        """The fact that some rule gives. A line that no rule gives, but that does follow, has left steps out."""
        faults = []
        for rule, attempt in attempts:
            try:
                fact = attempt()
            except Fault as fault:
                faults.append(fault)
            else:
                return self.by(rule, fact) if rule else fact
        if cited and isinstance(faults[0], Wrong):
            denial = self.task.terms.of_literal(-goal.literal)
            if self.task.consult([*(fact.formula for fact in cited), denial]).model is None:
                how = "give the multipliers, or the steps" if attempts[0][0] == "sum" else "write out the steps"
                names = listed([fact.name for fact in cited])
                raise Unfinished(f"this does follow from {names}, but not in one step: {how} in between")
        raise faults[0]


def _rounds(reason: Reason) -> bool:
    return "round" in reason.rules or "round" in reason.weighted

"""What has been shown so far, each with the steps of a certificate that prove it under the open cases."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, islice, product

from prover.analysis.rows import Row, conjuncts, row_for
from prover.formats.smtlib.printer import subterms
from prover.grading.farkas import consequence
from prover.grading.task import Task
from prover.proof.steps import Step, derive
from prover.terms import operators as op
from prover.terms.symbols import BOOL
from prover.terms.table import Term, Terms
from prover.textbook.tseitin import gate_clauses

MOST_CHOICES = 256  # of one part from each of the conjunctions that a line cites


@dataclass(eq=False)
class ProvedFact:
    """The step's clause is `whole` or the negation of a hypothesis; a hypothesis itself has none.

    `formula` is `whole` or a conjunct of it. `turned` marks an equation that the table holds the other way round.
    """

    name: str
    formula: Term
    whole: Term
    step: Step | None
    turned: bool = False

    @property
    def literal(self) -> int:
        return self.formula.literal


class Logic:
    """The bookkeeping: the meaning of the connectives, and the different spellings of one comparison."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self.terms = task.terms
        self.hypotheses: list[int] = []
        self._spellings: dict[object, int] = {}

    def row(self, fact: ProvedFact) -> Row | None:
        return row_for(self.terms, self.plain(fact.literal))

    def plain(self, literal: int) -> int:
        """With `distinct` of two terms as the negation of their equation."""
        atom = self.terms.by_id[abs(literal)]
        if atom.operator != op.DISTINCT or len(atom.arguments) != 2:
            return literal
        return self.terms.equation(*atom.arguments).id * (-1 if literal > 0 else 1)

    def key(self, literal: int) -> int:
        """The same literal for all the spellings of one comparison, such as `x > 0` and `not 2x <= 0`."""
        literal = self.plain(literal)
        row = row_for(self.terms, abs(literal))
        if row is None or not row.coefficients:
            return literal
        if row.relation == "=":
            row = row.times(-1) if row.leads_negative() else row
        else:
            opposite = row.times(-1).under("<" if row.relation == "<=" else "<=")
            self._spellings.setdefault((opposite.direction(), opposite.relation, opposite.strength()), -abs(literal))
        first = self._spellings.setdefault((row.direction(), row.relation, row.strength()), abs(literal))
        return first if literal > 0 else -first

    def clause(self, formula: Term) -> list[int]:
        """The keys of its disjuncts."""
        keys = [-self.key(each) for each in conjuncts(self.terms, -formula.literal)]
        return [each for each in dict.fromkeys(keys) if each not in (self.terms.false.id, -self.terms.true.id)]

    def parts(self, fact: ProvedFact) -> list[ProvedFact]:
        """Its conjuncts, named as `range.1`."""
        literals = []
        for literal in conjuncts(self.terms, fact.literal):
            term = self.terms.by_id[abs(literal)]
            is_wide = literal > 0 and term.operator == op.DISTINCT and len(term.arguments) > 2
            literals += [-each for each in _equations(self.terms, term)] if is_wide else [literal]
        if literals == [fact.literal]:
            return [fact]
        return [
            ProvedFact(f"{fact.name}.{place}", self.terms.of_literal(literal), fact.whole, fact.step)
            for place, literal in enumerate(literals, 1)
        ]

    def choices(
        self, facts: Sequence[ProvedFact], fits: Callable[[ProvedFact], object] = bool
    ) -> Iterator[tuple[ProvedFact, ...]]:
        """The ways to take one part of each."""
        return islice(product(*[filter(fits, self.parts(fact)) for fact in facts]), MOST_CHOICES)

    def value(self, formula: Term, true: Iterable[int]) -> bool | None:
        """The formula's value, if these literals settle it without a case distinction."""
        keys = set(map(self.key, true))

        def assigned(term: Term) -> bool | None:
            key = self.key(term.literal)
            row = row_for(self.terms, term.literal)
            if row and not row.coefficients:
                return not row.is_false()
            if term.operator == op.EQUAL and term.arguments[0] is term.arguments[1]:
                return True
            return True if key in keys else False if -key in keys else None

        return partial_value(formula, assigned)

    def conclude(
        self, formula: Term, facts: Iterable[ProvedFact], lemmas: Iterable[Step] = (), name: str = ""
    ) -> ProvedFact:
        """The fact that unit propagation yields from these."""
        facts, step = list(facts), None
        if formula.literal not in self.hypotheses:
            premises = [*(fact.step for fact in facts if fact.step), *lemmas]
            premises += self.meanings([formula, *(term for fact in facts for term in (fact.whole, fact.formula))])
            step = derive([formula.literal, *(-each for each in self.hypotheses)], premises)
        return ProvedFact(name, formula, formula, step)

    def meanings(self, formulas: Iterable[Term]) -> list[Step]:
        """The clauses that tie each subformula to its arguments, and each comparison to its key."""
        steps = []
        found = subterms(formulas)
        pairs = [each for term in found if term.operator == op.DISTINCT for each in _equations(self.terms, term)]
        for term in [*found, *(self.terms.by_id[each] for each in pairs)]:
            if term.sort is BOOL and term.operator != op.NOT:
                steps += [Step("define", clause, (term.id,)) for clause in _definition(self.terms, term)]
                steps += self._bridges(term.id)
        return steps

    def _bridges(self, atom: int) -> Iterator[Step]:
        key, row = self.key(atom), row_for(self.terms, atom)
        if row and not row.coefficients:
            yield from consequence(self.terms, [], -atom if row.is_false() else atom) or ()
        elif row and key != atom:
            for premise, goal in ((atom, key), (key, atom)):
                yield from consequence(self.terms, [(premise, 1)], goal) or ()


def partial_value(formula: Term, assigned: Callable[[Term], bool | None]) -> bool | None:
    """Kleene's logic of three values. `assigned` may give a value to any subformula."""
    values: dict[Term, bool | None] = {}
    for term in subterms([formula]):
        if term.sort is BOOL:
            own = None if term.operator == op.NOT else assigned(term)
            values[term] = (
                _combine(term.operator, [values.get(each) for each in term.arguments]) if own is None else own
            )
    return values[formula]


def _combine(operator: int, values: list[bool | None]) -> bool | None:
    if operator in (op.IMPLIES, op.NOT):
        kept = values[-1:] if operator == op.IMPLIES else []
        operator, values = op.OR, [None if v is None else not v for v in values[: len(values) - len(kept)]] + kept
    if operator in (op.AND, op.OR, op.TRUE, op.FALSE):
        decisive = operator in (op.OR, op.FALSE)
        return decisive if decisive in values else None if None in values else not decisive
    if operator == op.ITE and values[0] is not None:
        return values[1] if values[0] else values[2]
    if operator in (op.EQUAL, op.XOR, op.DISTINCT) and len(values) == 2 and None not in values:
        return (values[0] == values[1]) == (operator == op.EQUAL)
    return None


def _equations(terms: Terms, distinct: Term) -> list[int]:
    return [terms.equation(*pair).id for pair in combinations(distinct.arguments, 2)]


def _definition(terms: Terms, term: Term) -> list[tuple[int, ...]]:
    """The schemas of the rule `define` for a formula."""
    parts = [argument.literal for argument in term.arguments]
    if term.operator == op.DISTINCT:
        return gate_clauses(term.id, op.AND, [-each for each in _equations(terms, term)])
    if term.operator == op.EQUAL and term.arguments[0] is term.arguments[1]:
        return [(term.id,)]
    is_gate = term.operator in (op.TRUE, op.FALSE, op.AND, op.OR, op.IMPLIES, op.ITE, op.XOR)
    return gate_clauses(term.id, term.operator, parts) if is_gate or (term.operator == op.EQUAL and parts[0]) else []

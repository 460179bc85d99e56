"""Tseitin's conversion to clauses, with a letter for each atom of a theory: the Boolean abstraction."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations

from prover.analysis.rows import conjuncts
from prover.terms import operators as op
from prover.terms.symbols import BOOL
from prover.terms.table import Term
from prover.textbook.heuristics import Clause
from prover.textbook.steps import Event, Fresh, Steps


@dataclass
class Abstract(Event):
    """Each letter with its atom."""

    letters: dict[Term, Term]


@dataclass
class Name(Event):
    """The clauses say that the variable is equivalent to the formula. `gate` is that over its operands' variables."""

    variable: Term
    formula: Term
    gate: Term
    clauses: list[Clause]


@dataclass
class ClauseSet(Event):
    """Each clause with its origin: the position of a constraint, a new variable, or None for a split of an equation."""

    clauses: list[tuple[Clause, int | Term | None]]


def is_connective(term: Term) -> bool:
    if term.operator == op.EQUAL:
        return term.arguments[0].sort is BOOL
    return term.sort is BOOL and term.operator in op.CORE_OPERATORS


class Tseitin:
    """A constraint is split into its conjuncts, and a disjunction among them is a clause with no variable."""

    def __init__(self, fresh: Fresh, constraints: list[Clause]) -> None:
        self._fresh, self._terms = fresh, fresh.terms
        self._top = [(clause, place) for place, each in enumerate(constraints) for clause in self._as_clauses(each)]
        self._literals: dict[int, int] = {}  # for each formula, the literal that stands for it
        self._signs = self._polarities()
        self.atoms: dict[int, Term] = {}  # by letter
        self.variables: list[int] = []

    def run(self) -> Steps[list[Clause]]:
        terms = self._terms
        formulas = [terms.by_id[each] for each in sorted({abs(literal) for literal in self._signs})]
        splits = [self._split(each) for each in formulas if _is_numeric_equation(each) and -each.id in self._signs]
        atoms = [each for each in formulas if not is_connective(each)]
        for atom in dict.fromkeys([*atoms, *(terms.by_id[each] for split in splits for each in split)]):
            letter = self._fresh.variable("e", BOOL) if atom.arguments else atom
            self.atoms |= {letter.id: atom} if atom.arguments else {}
            self._stand_for(atom, letter)
        if self.atoms:
            yield Abstract({terms.by_id[letter]: atom for letter, atom in self.atoms.items()})
        defining: list[tuple[Clause, int | Term | None]] = []
        for formula in self._bottom_up([each for each in formulas if is_connective(each)]):
            yield (step := self._name(formula))
            defining += [(clause, step.variable) for clause in step.clauses]
        clauses = [(self._renamed(clause), origin) for clause, origin in [*self._top, *((s, None) for s in splits)]]
        yield (result := ClauseSet([*clauses, *defining]))
        return [clause for clause, _ in result.clauses]

    def _stand_for(self, formula: Term, variable: Term) -> None:
        self._literals |= {formula.id: variable.id, -formula.id: -variable.id}
        self.variables.append(variable.id)

    def _renamed(self, literals: Clause) -> Clause:
        return tuple(dict.fromkeys(self._literals[literal] for literal in literals))

    def _as_clauses(self, constraint: Clause) -> list[Clause]:
        if len(constraint) != 1:
            return [constraint]
        return [tuple(-each for each in conjuncts(self._terms, -part)) for part in self._conjuncts(constraint[0])]

    def _conjuncts(self, literal: int) -> list[int]:
        found = []
        for part in conjuncts(self._terms, literal):
            term = self._terms.by_id[abs(part)]
            is_spread = term.operator == op.DISTINCT and (part > 0 or len(term.arguments) == 2)
            found += [each if part > 0 else -each for each in self._operands(term)] if is_spread else [part]
        return found

    def _operands(self, formula: Term) -> list[int]:
        """`distinct` is taken as a conjunction of negated equations."""
        if formula.operator == op.DISTINCT:
            return [-self._terms.equation(*pair).id for pair in combinations(formula.arguments, 2)]
        return [each.literal for each in formula.arguments] if is_connective(formula) else []

    def _polarities(self) -> set[int]:
        """The literals that the clauses can need to be true."""
        found, pending = set(), [literal for clause, _ in self._top for literal in clause]
        while pending:
            if (literal := pending.pop()) not in found:
                found.add(literal)
                formula = self._terms.by_id[abs(literal)]
                operands = [each if literal > 0 else -each for each in self._operands(formula)]
                is_monotone = formula.operator in (op.AND, op.OR, op.DISTINCT)
                pending += operands if is_monotone else [*operands, *(-each for each in operands)]
        return found

    def _bottom_up(self, formulas: list[Term]) -> list[Term]:
        """The equations of a `distinct` between Booleans are younger than it, and yet must be named before it."""
        order: dict[Term, None] = {}
        for formula in formulas:
            operands = [self._terms.by_id[abs(each)] for each in self._operands(formula)]
            order |= dict.fromkeys([*filter(is_connective, operands), formula])
        return list(order)

    def _split(self, equation: Term) -> Clause:
        return equation.id, *(self._terms.make(each, equation.arguments).id for each in (op.LESS, op.GREATER))

    def _name(self, formula: Term) -> Name:
        variable = self._fresh.variable("t", BOOL)
        self._stand_for(formula, variable)
        operator = op.AND if formula.operator == op.DISTINCT else formula.operator
        operands = [self._literals[each] for each in self._operands(formula)]
        gate = self._terms.make(operator, tuple(map(self._terms.of_literal, operands)))
        clauses = [tuple(dict.fromkeys(clause)) for clause in gate_clauses(variable.id, operator, operands)]
        return Name(variable, formula, gate, clauses)


def _is_numeric_equation(term: Term) -> bool:
    return term.operator == op.EQUAL and term.arguments[0].sort.numeric


def gate_clauses(t: int, operator: int, operands: list[int]) -> list[Clause]:
    """The clauses by which the literal t equals a connective of the operands."""
    if operator in (op.AND, op.TRUE):
        return [*((-t, each) for each in operands), (t, *(-each for each in operands))]
    if operator in (op.OR, op.FALSE, op.IMPLIES):
        cases = [*(-each for each in operands[:-1]), operands[-1]] if operator == op.IMPLIES else operands
        return [(-t, *cases), *((t, -each) for each in cases)]
    if operator == op.ITE:
        c, a, b = operands
        return [(-t, -c, a), (-t, c, b), (t, -c, -a), (t, c, -b)]
    a, b = operands[0], operands[1] if operator == op.EQUAL else -operands[1]
    return [(-t, -a, b), (-t, a, -b), (t, a, b), (t, -a, -b)]

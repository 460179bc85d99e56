"""Equations between a term and a simpler one, with their proofs by congruence, transitivity and cases."""

from __future__ import annotations

import cython

from prover.encoding.literals import define
from prover.proof.steps import DEFERRED, Step, derive
from prover.terms.operators import AND, DISTINCT, EQUAL, FALSE, IMPLIES, ITE, OR, TRUE, XOR
from prover.terms.table import Term, Terms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Sequence
    from typing import Any


@cython.final
@cython.cclass
class Link:
    """Says that `left` equals `right`. `rule(link, equation)` proves that, as a unit clause, from the `evidence`."""

    terms: Terms
    left: Term
    right: Term
    rule: Callable[[Link, Term], Step]
    evidence: Any
    _step: Step | None

    def __init__(
        self, terms: Terms, left: Term, right: Term, rule: Callable[[Link, Term], Step], evidence: Any = None
    ) -> None:
        self.terms = terms
        self.left = left
        self.right = right
        self.rule = rule
        self.evidence = evidence
        self._step = None

    @cython.ccall
    def step(self) -> Step:
        if self._step is None:
            equation: Term = self.terms.equation(self.left, self.right)
            self._step = Step(DEFERRED, (equation.id,), (self.rule, self, equation))
        return self._step

    def carry(self, literal: int, target: int) -> Step:
        """Prove that a literal of one of two Boolean sides implies the like literal of the other."""
        equation: Term = self.terms.by_id[self.step().literals[0]]
        return derive((-literal, target), [self.step(), define(equation, (-equation.id, -literal, target))])


def given(link: Link, _: Term) -> Step:
    """The evidence is the step."""
    step: Step = link.evidence
    return step


def by_definition(link: Link, equation: Term) -> Step:
    return define(link.left, (equation.id,))


def by_congruence(link: Link, equation: Term) -> Step:
    """The evidence is the links of the arguments."""
    return derive((equation.id,), _congruence(link, equation))


@cython.cfunc
def _congruence(link: Link, equation: Term) -> list[Step]:
    part: Link
    premises: list[Step] = [part.step() for part in link.evidence]
    clause = [-premise.literals[0] for premise in premises]
    return [*premises, Step("congruence", (*clause, equation.id), (link.left.id, link.right.id))]


def by_transitivity(link: Link, equation: Term) -> Step:
    """The evidence is two links that meet."""
    first: Link = link.evidence[0]
    second: Link = link.evidence[1]
    start: Term = link.terms.equation(first.left, first.right)
    premises = _congruence(first, start) if first.rule is by_congruence else [first.step()]
    chain = Step("transitivity", (-start.id, -second.step().literals[0], equation.id), (link.left.id,))
    return derive((equation.id,), [*premises, second.step(), chain])


def by_meanings(link: Link, equation: Term) -> Step:
    """For Boolean sides, from the definitions of the two and of the left one's constant arguments."""
    constants = [part for part in link.left.arguments if is_truth(part)]
    return equivalent(link, equation, schemas(link.terms, [link.left, link.right, *constants]))


def equivalent(link: Link, equation: Term, premises: list[Step], splits: Sequence[int] = ()) -> Step:
    """Prove that two Boolean sides are equal, by cases on the left one, these literals, and its first arguments."""
    argument: Term
    cases = [
        link.left.literal,
        *splits,
        *[argument.literal for argument in link.left.arguments[:3] if argument.literal],
    ]
    return by_cases([equation.id], schemas(link.terms, (equation,)) + premises, cases)


@cython.ccall
def is_truth(term: Term) -> cython.bint:
    return term.operator in (TRUE, FALSE)


@cython.ccall
def by_cases(clause: list[int], premises: list[Step], splits: list[int]) -> Step:
    """Prove a clause by unit propagation, after splitting on as many of a few literals as it takes."""
    try:
        step: Step = derive(clause, premises)
    except ValueError:
        splits = [literal for literal in splits if literal not in clause and -literal not in clause]
        if not splits:
            raise
        return by_cases(clause, [by_cases([*clause, splits[0]], premises, splits[1:]), *premises], splits[1:])
    return step if step in premises else _trimmed(step)


@cython.cfunc
def _trimmed(step: Step) -> Step:
    """Return a resolution without the hints whose units no later hint uses."""
    hint: Step = step.evidence[-1]
    hints, used = [hint], {-literal for literal in hint.literals}
    for hint in step.evidence[-2::-1]:
        if not used.isdisjoint(hint.literals):
            hints.append(hint)
            used.update([-literal for literal in hint.literals])
    return Step("resolve", step.literals, tuple(hints[::-1]))


@cython.ccall
def disjuncts(junction: Term) -> list[int]:
    """Return the literals of which an `or` or `=>`, or the negation of an `and`, is the disjunction."""
    argument: Term
    literals = [argument.literal if junction.operator == OR else -argument.literal for argument in junction.arguments]
    if junction.operator == IMPLIES:
        literals[-1] = -literals[-1]
    return literals


def schemas(terms: Terms, formulas: Iterable[Term]) -> list[Step]:
    """Return the clauses that define the outermost connectives of some formulas."""
    formula: Term
    atoms = dict.fromkeys([terms.by_id[abs(formula.literal)] for formula in formulas])
    return [define(atom, clause) for atom in atoms for clause in _clauses(terms, atom)]


@cython.cfunc
def _clauses(terms: Terms, term: Term) -> list[tuple[int, ...]]:
    argument: Term
    operator: cython.int = term.operator
    own: cython.int = -term.id if operator in (FALSE, AND, EQUAL) else term.id
    parts = [argument.literal for argument in term.arguments]
    if is_truth(term):
        return [(own,)]
    if operator in (AND, OR, IMPLIES):
        parts = disjuncts(term)
        return [(-own, *parts), *[(own, -part) for part in parts]]
    if operator == ITE:
        return [
            (-sign * own, side * parts[0], sign * parts[2 if side > 0 else 1]) for sign in (1, -1) for side in (1, -1)
        ]
    if operator == DISTINCT and len(parts) == 2:
        equation: Term = terms.make(EQUAL, term.arguments)
        return [(-own, -equation.id), (own, equation.id)]
    if operator in (XOR, EQUAL) and parts[0]:
        return [(-a * b * own, a * parts[0], b * parts[1]) for a in (1, -1) for b in (1, -1)]
    return [(term.id,)] if operator == EQUAL and term.arguments[0] is term.arguments[1] else []

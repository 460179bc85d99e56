"""From a problem to its procedure: a theory's own for a conjunction of its atoms, and otherwise the search."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from prover.analysis.rows import conjuncts, row_for
from prover.terms import operators as op
from prover.terms.linear import linearise
from prover.terms.symbols import INT
from prover.terms.table import Term, Terms
from prover.textbook.bellman_ford import are_differences, bellman_ford
from prover.textbook.branch_and_bound import branch_and_bound
from prover.textbook.cdcl import TextbookSearch
from prover.textbook.congruence import congruence
from prover.textbook.diagrams import Leaf, Test, diagram
from prover.textbook.elimination import fourier_motzkin
from prover.textbook.facts import Fact, holds, unknowns_of
from prover.textbook.heuristics import Clause
from prover.textbook.omega import omega
from prover.textbook.preprocessing import preprocess
from prover.textbook.reductions import reduce, subterms
from prover.textbook.simplex import simplex
from prover.textbook.steps import Event, Fresh, Steps, Unsuitable, Values, Verdict
from prover.textbook.tseitin import Tseitin

DEPTH = 6
MOST_UNKNOWNS = 100
ARITHMETIC = ("simplex", "fourier-motzkin", "difference", "branch-and-bound", "omega")


@dataclass
class Plan:
    """`depth` limits branch and bound, and `fixed` has the variables by which a diagram is restricted."""

    method: str = "auto"
    heuristic: str = "auto"
    lazy: str = "less"
    preprocess: bool = False
    depth: int = DEPTH
    fixed: dict[Term, bool] = field(default_factory=dict)


@dataclass
class Consult(Event):
    """The theory is given these letters, each with the term literal that it stands for. Its steps follow."""

    literals: dict[int, int]


@dataclass
class Reply(Event):
    """`reused` says that the theory's last solution served again."""

    verdict: Verdict
    reused: bool = False


def decide(constraints: list[Clause], plan: Plan, fresh: Fresh) -> Steps[Verdict]:
    """Raises Unsuitable. The values of a `sat` verdict cover the propositions and numbers that the run gave one."""
    terms = fresh.terms
    if plan.method == "walksat":
        raise Unsuitable("local search has no trace")
    if plan.method == "bdd":
        return (yield from by_diagram(formula_of(terms, constraints), plan.fixed, fresh))
    roots = [terms.by_id[abs(literal)] for clause in constraints for literal in clause]
    further = yield from reduce(terms, roots)
    constraints = [*constraints, *((formula.literal,) for formula in further)]
    theory = _Theory(plan, fresh, subterms([*roots, *further]))
    if plan.method not in ("cdcl", "dpll") and (literals := _conjunction(terms, constraints)):
        return (yield from theory.decide(literals))
    conversion = Tseitin(fresh, constraints)
    clauses = yield from conversion.run()
    theory.atoms = conversion.atoms
    search = TextbookSearch(conversion.variables, clauses, plan.heuristic, learning=plan.method != "dpll")
    verdict = yield from search.run(theory.consult if theory.atoms else None, plan.lazy == "full")
    truths: Values = {terms.by_id[each]: search.is_true(each) for each in conversion.variables}
    return Verdict(verdict.answer, verdict.values | truths)


def fact_of(terms: Terms, literal: int) -> Fact | None:
    """A comparison is turned if it is written with `>=` or `>`, or has all its variables on the right, but not both."""
    row, atom = row_for(terms, literal), terms.by_id[abs(literal)]
    if row is None:
        return None
    faces_up = (atom.operator in (op.GREATER, op.GREATER_EQUAL)) == (literal > 0)
    turned = faces_up != (not linearise(terms, atom.arguments[0])[0])
    return Fact(row, frozenset([literal]), literal=literal, turned=turned)


def _is_about_classes(atom: Term) -> bool:
    if atom.operator == op.EQUAL:
        return atom.arguments[0].sort.declared
    return atom.operator == op.APPLY and bool(atom.arguments) and all(each.sort.declared for each in atom.arguments)


def _conjunction(terms: Terms, constraints: list[Clause]) -> list[int]:
    """The literals, if the constraints are a conjunction of those that the theories take, and otherwise none."""
    if any(len(clause) != 1 for clause in constraints):
        return []
    literals = []
    for literal in (part for clause in constraints for part in conjuncts(terms, clause[0])):
        atom = terms.by_id[abs(literal)]
        if atom.operator == op.DISTINCT and len(atom.arguments) == 2:
            literal = terms.equation(*atom.arguments).id * (-1 if literal > 0 else 1)
        literals.append(literal)
    takes_all = all(row_for(terms, each) or _is_about_classes(terms.by_id[abs(each)]) for each in literals)
    return list(dict.fromkeys(literals)) if takes_all else []


class _Theory:
    """Equality and arithmetic side by side. After Ackermann's reduction they share no function.

    A negated equation between numbers is passed over, since a clause splits it into `<` and `>`.
    """

    def __init__(self, plan: Plan, fresh: Fresh, inner: list[Term]) -> None:
        self.atoms: dict[int, Term] = {}  # by letter
        self._plan, self._fresh, self._terms = plan, fresh, fresh.terms
        self._last: tuple[dict[int, int], Verdict] = {}, Verdict("sat")
        facts = [fact for term in inner if term.literal == term.id and (fact := fact_of(self._terms, term.id))]
        unknowns = unknowns_of(facts)
        if len(unknowns) > MOST_UNKNOWNS:
            raise Unsuitable(f"it has more than {MOST_UNKNOWNS} numeric unknowns")
        has_integers = any(each.sort is INT for each in unknowns)
        differences = are_differences([fact.row for fact in facts])
        self._method = plan.method
        if self._method not in ARITHMETIC:
            has_edges = differences and any(len(fact.row.coefficients) > 1 for fact in facts)
            self._method = "difference" if has_edges else "omega" if has_integers else "simplex"
        if not has_integers:
            self._method = {"branch-and-bound": "simplex", "omega": "fourier-motzkin"}.get(self._method, self._method)
        if (self._method == "difference" and not differences) or (self._method in ARITHMETIC[:2] and has_integers):
            raise Unsuitable(f"as it is written, the method '{self._method}' does not fit it")

    def consult(self, true: list[int]) -> Steps[Verdict]:
        """Its core is in letters."""
        meanings = {
            each: self.atoms[abs(each)].id * (1 if each > 0 else -1) for each in true if abs(each) in self.atoms
        }
        literals = {each: literal for each, literal in meanings.items() if self._takes(literal)}
        before, verdict = self._last
        if literals == before or not literals:
            return verdict if literals else Verdict("sat")
        yield Consult(literals)
        rows = [row_for(self._terms, each) for each in literals.values()]
        reused = bool(verdict.values) and all(row and holds(row, verdict.values) for row in rows)
        if not reused:
            verdict = yield from self.decide(list(literals.values()))
        yield Reply(verdict, reused)
        core = frozenset(each for each, literal in literals.items() if literal in verdict.core)
        self._last = literals, Verdict(verdict.answer, verdict.values, core)
        return self._last[1]

    def _takes(self, literal: int) -> bool:
        return bool(row_for(self._terms, literal)) or _is_about_classes(self._terms.by_id[abs(literal)])

    def decide(self, literals: list[int]) -> Steps[Verdict]:
        facts = [fact for each in literals if (fact := fact_of(self._terms, each))]
        verdict = Verdict("sat")
        if others := [each for each in literals if _is_about_classes(self._terms.by_id[abs(each)])]:
            verdict = yield from congruence(self._terms, others)
        return (yield from self._arithmetic(facts)) if facts and verdict.answer == "sat" else verdict

    def _arithmetic(self, facts: list[Fact]) -> Steps[Verdict]:
        if self._plan.preprocess:
            rest = yield from preprocess(facts)
            if isinstance(rest, Verdict):
                return rest
            facts = rest
        procedures = {
            "simplex": lambda: simplex(facts, self._fresh),
            "fourier-motzkin": lambda: fourier_motzkin(facts),
            "difference": lambda: bellman_ford(facts),
            "branch-and-bound": lambda: branch_and_bound(facts, self._fresh, self._plan.depth),
            "omega": lambda: omega(facts, self._fresh),
        }
        return (yield from procedures[self._method]())


def formula_of(terms: Terms, constraints: list[Clause]) -> Term:
    def joined(operator: int, parts: list[Term], empty: Term) -> Term:
        return terms.make(operator, tuple(parts)) if len(parts) > 1 else parts[0] if parts else empty

    clauses = [joined(op.OR, [terms.of_literal(each) for each in clause], terms.false) for clause in constraints]
    return joined(op.AND, clauses, terms.true)


def by_diagram(term: Term, fixed: dict[Term, bool], fresh: Fresh, order: Sequence[Term] = ()) -> Steps[Verdict]:
    """A numeric term has no answer."""
    node = yield from diagram(fresh.terms, term, fixed, order)
    if term.sort.numeric:
        return Verdict("")
    values: Values = {}
    while isinstance(node, Test):
        values[node.variable] = is_high = not (isinstance(node.high, Leaf) and node.high.value == 0)
        node = node.high if is_high else node.low
    return Verdict("sat", values) if node.value else Verdict("unsat")

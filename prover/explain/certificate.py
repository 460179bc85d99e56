"""One query of a certificate, as the checker accepted it.

Steps come from the checker's observer, and constraints and values from its own reading of the problem. Its terms are
copied into a table of the prover's, whose literals everything here uses. That table only decides which way round an
equation is printed.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from prover.analysis.multipliers import Comparison
from prover.certifying.checker_terms import CheckerTerms
from prover.certifying.checking import Formula, Verdict, denied_positions, open_replay
from prover.errors import InputError
from prover.explain.notation import atoms_of
from prover.formats.smtlib.printer import subterms
from prover.frontend.run import Problem
from prover.proof.symbols import signature
from prover.solving.optimisation.objective import Objective
from prover.terms.numbers import Number, parse_number
from prover.terms.operators import BINDERS, EQUAL
from prover.terms.symbols import Function, Sort
from prover.terms.table import Term, Terms

BETTER = 0  # the position of the supposition that the objective is better, which no constraint has


class CitedConstraint(NamedTuple):
    label: str
    clause: tuple[int, ...]  # of one literal, except in DIMACS
    text: str = ""  # as the user typed it, where that was infix


class CheckedStep:
    """The evidence is a `resolve` step's hints, a `farkas` step's multipliers, the position of what is assumed, and
    otherwise the terms after the colon.
    """

    __slots__ = ("evidence", "literals", "number", "place", "rule")

    def __init__(self, place: int, number: str, rule: str, literals: list[int], evidence: list[Any]) -> None:
        self.place = place  # steps rest on earlier ones only
        self.number = number
        self.rule = rule
        self.literals = literals
        self.evidence = evidence


@dataclass
class OptimumClaim:
    """A verdict on objectives. `bound` is the refutation, for the first of them, of anything better."""

    status: str
    objectives: list[Objective]
    values: list[Number]
    bound: CheckedQuery | None = None
    steps: dict[tuple[Function, tuple[Number, ...]], Number] = field(default_factory=dict)  # to the second model
    prices: list[tuple[CitedConstraint, Comparison, Number]] | None = None


@dataclass
class CheckedQuery:
    """`constraints` has all those in force, by position. Those of a DIMACS file are made when they are asked for."""

    terms: Terms
    number: int
    answer: str
    positions: list[int]
    constraints: Mapping[int, CitedConstraint]
    closing: CheckedStep | None = None
    denied: list[int] = field(default_factory=list)  # positions of the constraints that make the closing clause false
    tables: dict[Function, dict[tuple[Number, ...], Number]] = field(default_factory=dict)
    values: dict[Term, Number] = field(default_factory=dict)
    sizes: dict[Sort, int] = field(default_factory=dict)  # of the declared sorts that the model makes finite
    witnesses: dict[Term, Number] = field(default_factory=dict)
    queries: int = 1  # in the whole script
    optimum: OptimumClaim | None = None  # what is verified of its objectives; the answer is then `sat`
    violation: Number | None = None  # by how much an infeasible linear program fails, if that has been worked out

    @cached_property
    def steps(self) -> list[CheckedStep]:
        """Those that the closing clause rests on, in order."""
        found: set[CheckedStep] = set()
        level = {self.closing} if self.closing else set()
        while level:
            found |= level
            level = set().union(*[step.evidence for step in level if step.rule == "resolve"]) - found
        return sorted(found, key=lambda step: step.place)

    @cached_property
    def written(self) -> dict[int, None]:
        """The atoms of the core."""
        return atoms_of(
            self.terms, [literal for position in self.core for literal in self.constraints[position].clause]
        )

    @cached_property
    def core(self) -> list[int]:
        used = {*self.denied, *(step.evidence[0] for step in self.steps if step.rule == "assume")}
        return [position for position in self.positions if position in used]


def read_query(
    problem: Problem, terms: Terms, lines: Iterable[bytes], wanted: int | None, labels: Mapping[int, str] | None = None
) -> CheckedQuery:
    """Verify a whole certificate. Unless a query is wanted, the first `unsat` one is read, and failing that the last.

    `terms` holds the problem as the prover read it. Raises what the checker raises.
    """
    reader, remaining = _Reader(problem, terms, labels or {}), iter(lines)
    chosen, count = None, 0
    while reader.replay.advance():
        verdict, count = reader.replay.verify(remaining), count + 1
        if count == wanted or (wanted is None and (chosen is None or chosen.answer != "unsat")):
            chosen = reader.query(count, verdict)
    if chosen is None:
        cause = f"there is no query {wanted}: the problem has {count}" if count else "the problem has no query"
        raise InputError(cause, path=problem.source.path)
    reader.replay.finish(remaining)
    chosen.queries = count
    return chosen


def _is_quantified(formula: Term) -> bool:
    return any(term.operator in BINDERS for term in subterms([formula]))


class _Literals(dict[int, int]):
    """Our literal for each of the checker's."""

    def __init__(self, copies: CheckerTerms) -> None:
        self._copies = copies

    def __missing__(self, literal: int) -> int:
        self[literal] = self._copies.term(abs(literal)).literal * (1 if literal > 0 else -1)
        return self[literal]


class _Clauses(dict[int, CitedConstraint]):
    def __init__(self, formula: Formula, literals: _Literals) -> None:
        self._formula = formula
        self._literals = literals

    def __missing__(self, position: int) -> CitedConstraint:
        formula = self._formula
        written = set(formula.literals[formula.bounds[position - 1] : formula.bounds[position]])
        clause = sorted((self._literals[each] for each in sorted(map(formula.term, written))), key=abs)
        self[position] = CitedConstraint(f"clause {position}", tuple(clause))
        return self[position]


class _Reader:
    def __init__(self, problem: Problem, terms: Terms, labels: Mapping[int, str]) -> None:
        self.replay = open_replay(problem.checked_bytes, self._observe)
        self._terms = terms
        self._labels = labels
        self._written = problem.constraints
        self._claim = problem.claim
        self._copies = CheckerTerms(self.replay, terms)
        if isinstance(formula := self.replay.problem, Formula):  # so far the checker's term K is variable K
            numbers = sorted({*map(abs, formula.literals), *range(1, len(self.replay.terms.operators))})
            self._copies.known = {formula.term(number): terms.variable(number) for number in numbers}
        else:
            functions = dict.fromkeys(term.function for term in terms.by_id[1:] if term.function)
            self._copies.functions = {signature(function): function for function in functions}
        self._literals = _Literals(self._copies)
        self._steps: dict[bytes, CheckedStep] = {}
        self._count = 0

    def _observe(self, rule: str, number: bytes, literals: list[int], tokens: list[bytes]) -> None:
        evidence: list[Any]
        if rule == "resolve":
            evidence = list(map(self._steps.__getitem__, tokens))
        elif rule == "assume":
            evidence = [self.replay.problem.position(set(literals))]
        elif rule == "farkas":
            evidence = list(map(self._multiplier, literals, tokens))
        else:
            evidence = list(map(self._copies.cited, tokens))
        self._count += 1
        copied = list(map(self._literals.__getitem__, literals))
        self._steps[number] = CheckedStep(self._count, number.decode(), rule, copied, evidence)

    def _multiplier(self, literal: int, token: bytes) -> Number:
        """For an equation, the sign follows the order of its sides in our table."""
        multiplier = parse_number(token.decode())
        atom = self._terms.by_id[abs(self._literals[literal])]
        if atom.operator != EQUAL:
            return multiplier
        return multiplier if self._copies.left_side(-literal) is atom.arguments[0] else -multiplier

    def query(self, number: int, verdict: Verdict) -> CheckedQuery:
        problem = self.replay.problem
        constraints: Mapping[int, CitedConstraint]
        if isinstance(problem, Formula):
            positions = list(range(1, len(problem.bounds)))
            constraints = _Clauses(problem, self._literals)
        else:
            positions = list(problem.asserted)
            constraints = {position: self._constraint(position, term) for position, term in problem.asserted.items()}
        query = CheckedQuery(self._terms, number, "sat" if verdict.model else verdict.answer, positions, constraints)
        if verdict.answer == "unsat":
            query.closing = self._steps[verdict.clause]
            query.denied = denied_positions(self.replay, verdict)
        elif verdict.model:
            self._copy_values(verdict.model, query)
        if verdict.answer != query.answer:
            query.optimum = self._optimum(query, verdict)
        return query

    def _optimum(self, query: CheckedQuery, verdict: Verdict) -> OptimumClaim:
        objectives = [Objective(self._terms, parts, maximise, "") for maximise, parts in self._copies.objectives()]
        status, *texts = verdict.answer.split()
        claim = OptimumClaim(status, objectives, list(map(parse_number, texts)))
        assert verdict.model is not None
        for symbol, table in self._copies.onward_tables(verdict.model).items() if status != "optimal" else ():
            function, before = self._copies.function(symbol), verdict.model.tables.get(symbol, {})
            for arguments, value in table.items() if function.result.numeric else ():
                if step := value - before.get(arguments, before.get((), value)):
                    claim.steps[function, arguments] = step
        if closing := self._steps.get(verdict.clause):  # it bounds the first objective
            first, cost = objectives[0], objectives[0].sign * claim.values[0]
            better = first.at_most(cost) if status == "unattained" and len(texts) == 1 else first.below(cost)
            stated = {**query.constraints, BETTER: CitedConstraint("better", (better.literal,))}
            places = {stated[position].clause[0]: position for position in reversed(stated)}
            claim.bound = replace(query, answer="unsat", positions=list(stated), constraints=stated, closing=closing)
            claim.bound.denied = [places[-literal] for literal in closing.literals]
        return claim

    def _copy_values(self, model: Any, query: CheckedQuery) -> None:
        problem = self.replay.problem
        if isinstance(problem, Formula):
            for number in sorted(set(map(abs, problem.literals))):
                query.values[self._terms.variable(number)] = model.tables[problem.symbol(str(number))][()]
            return
        roots = list(problem.asserted.values())
        if "quantifiers" in self._copies.extensions():
            roots = [root for root in roots if not _is_quantified(self._copies.term(root))]
        query.values = {self._copies.term(term): value for term, value in model.evaluate(roots).items()}
        self._copy_tables(model.tables, query)

    def _copy_tables(self, tables: Mapping[str, Any], query: CheckedQuery) -> None:
        """The checker keeps witnesses and the elements of finite sorts under symbols that begin with a bar."""
        for symbol, table in tables.items():
            if symbol.startswith("|witness"):
                query.witnesses[self._copies.term(int(symbol.split()[0].removeprefix("|witness")))] = table[()]
            elif symbol.startswith("|element"):
                query.sizes[self._copies.function(symbol[1:]).result] = table[()] + 1
            else:
                query.tables[self._copies.function(symbol)] = table

    def _constraint(self, position: int, term: int) -> CitedConstraint:
        clause = (self._copies.term(term).literal,)
        if self._written:
            written, negated = self._written[position - 1], self._claim and position == len(self._written)
            return CitedConstraint("negated " * negated + written.label, clause, written.text)
        unnamed = f"assertion {position}" if position > 0 else f"assumption {-position}"
        return CitedConstraint(self._labels.get(position) or self.replay.problem.names.get(position) or unnamed, clause)

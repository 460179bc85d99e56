"""From the steps of a certificate to an argument, with the bookkeeping folded away.

The certificate's clauses are put in one propagator, and every propagation becomes a line. A derived clause is a case:
its literals are supposed false, and propagation finds the contradiction that the checker found. Derived clauses fire
last, so one that only records clause conversion, or bridges two spellings of a bound, never fires and is never shown.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from heapq import heappop, heappush
from itertools import count

from prover.analysis.rows import row_for
from prover.explain.argument import KINDS, Line, lines_below
from prover.explain.certificate import CheckedQuery, CheckedStep
from prover.explain.notation import is_compound, stated_row
from prover.explain.sums import compose, is_indivisible
from prover.explain.words import fold_words, is_about_words
from prover.terms.operators import FALSE, TRUE

MOST_WORK = 400_000  # visits to clauses; a proof that takes more is too long to be read line by line

# The order in which clauses fire. An equality lemma is run backward only if nothing else is left.
LOGIC, BRIDGE, THEORY, BACKWARD, DERIVED = range(5)


class _TooLong(Exception):
    pass


def fold(query: CheckedQuery) -> Line | None:
    """The contradiction that ends the argument, or None if the proof is too large for one."""
    if any(map(is_about_words, query.steps)):
        return fold_words(query)
    try:
        end = _Propagator(query).refute()
    except _TooLong:
        return None
    lines = lines_below([end])
    uses = Counter(premise for line in lines for premise in line.premises)
    for line in reversed(lines):
        if line.kind == "sum" and len(line.premises) == 1:  # it will vanish into its users
            uses[line.premises[0]] += uses[line] - 1
    linear = all(line.kind in ("sum", "given", "part") for line in lines)
    needed = {end}

    def may_open(premise: Line) -> bool:
        return linear or uses[premise] <= 1 or len(premise.premises) <= 1

    for line in reversed(lines):
        if line in needed:
            if line.kind == "sum":
                compose(query.terms, line, may_open, query.written)
                line.kind = "part" if _only_respells(query, line) else line.kind
            elif line.kind == "logic":
                _skip_subformulas(query, line, uses)
            elif line.kind == "chain":
                for premise in line.premises:
                    is_link = premise.kind in ("chain", "congruence") and premise.clause[0] > 0
                    premise.inlined = is_link and uses[premise] == 1
            needed.update(line.premises)
    return _shortcut(end)


def _only_respells(query: CheckedQuery, line: Line) -> bool:
    """Whether a sum gives, in the solver's words, exactly what its one premise says."""
    if not line.sum or len(line.sum.summands) != 1 or not line.clause or abs(line.clause[0]) in query.written:
        return False
    summand, stated = line.sum.summands[0], row_for(query.terms, line.clause[0])
    if stated is None or summand.before:
        return False
    return stated_row(query.terms, line.clause[0], query.written).primitive() == summand.row.primitive()


def _shortcut(end: Line) -> Line:
    """The certificate refutes an equation like `2x = 1` one half at a time, but for a person it is the end."""
    for line in lines_below([end]):
        if line.sum and not line.hypothetical and is_indivisible(line.sum.total):
            return replace(line, clause=(), sum=line.sum._replace(needs_integers=True))
    return end


def _skip_subformulas(query: CheckedQuery, line: Line, uses: Counter[Line]) -> None:
    """Cite what gave the value of a subformula, in place of that value, unless it is needed elsewhere too."""

    def is_formula(premise: Line) -> bool:
        return any(is_compound(query.terms.by_id[abs(literal)]) for literal in premise.clause)

    kept: dict[Line, None] = {}
    pending = line.premises[::-1] if line.step and line.step.rule == "define" else []
    while pending:
        premise = pending.pop()
        built_up = premise.kind == "part" and abs(premise.clause[0]) > abs(premise.premises[0].clause[0])
        passing = premise.kind == "logic" and premise.step is not None and premise.step.rule == "define"
        brief = uses[premise] == 1 or (len(premise.premises) <= 3 and not any(map(is_formula, premise.premises)))
        if is_formula(premise) and (built_up or (passing and brief)):
            pending += premise.premises[::-1]
        else:
            kept[premise] = None
    line.premises = sorted(kept, key=lambda premise: premise.source().place) or line.premises


class _Clause:
    """`line` states it, if it is a constraint or the outcome of a case. `open` counts the literals not yet false."""

    __slots__ = ("line", "literals", "open", "order", "step")

    def __init__(self, literals: tuple[int, ...], order: int, step: CheckedStep | None, line: Line | None) -> None:
        self.literals = literals
        self.order = order
        self.step = step
        self.line = line
        self.open = len(literals)


class _Propagator:
    def __init__(self, query: CheckedQuery) -> None:
        self._query = query
        self._facts: dict[int, Line] = {}  # in the order of their finding
        self._occurrences: dict[int, list[_Clause]] = {}
        self._ready: list[tuple[int, int, int, _Clause]] = []
        self._places = count()
        self._in_case = False
        self._work = 0

    def refute(self) -> Line:
        query = self._query
        self._spend(8 * len(query.steps))
        for position in query.core:
            constraint = query.constraints[position]
            given = Line(next(self._places), "given", constraint.clause, constraint=constraint)
            self._add(_Clause(constraint.clause, LOGIC, None, given))
        for step in query.steps:
            if step.rule not in ("assume", "resolve"):
                self._add(_Clause(tuple(dict.fromkeys(step.literals)), self._order(step), step, None))
        derived = (step for step in query.steps if step.rule == "resolve")
        while (end := self._propagate()) is None:
            if case := self._refute_case(next(derived)):
                self._add(_Clause(case.clause, DERIVED, None, case))
        return end

    def _order(self, step: CheckedStep) -> int:
        if step.rule == "define":
            return LOGIC
        bridges = step.rule in ("farkas", "cycle") and len(step.literals) <= 2
        return BRIDGE if bridges or step.rule == "trichotomy" else THEORY

    def _refute_case(self, step: CheckedStep) -> Line | None:
        literals = dict.fromkeys(step.literals)
        if any(literal in self._facts or -literal in literals for literal in literals):
            return None
        before, self._in_case = len(self._facts), True
        for literal in sorted(literals, key=abs):
            if -literal not in self._facts:
                self._establish(Line(next(self._places), "supposed", (-literal,), hypothetical=True))
        end = self._propagate()
        assert end is not None, "the checker has replayed this step"
        self._ready.clear()
        self._in_case = False
        while len(self._facts) > before:
            for clause in self._occurrences.get(-self._facts.popitem()[0], ()):
                clause.open += 1
        supposed = [line for line in lines_below([end], within_case=True) if line.kind == "supposed"]
        denial = tuple(-line.clause[0] for line in supposed)
        return Line(next(self._places), "case", denial, [end], step, suppositions=supposed)

    def _add(self, clause: _Clause) -> None:
        for literal in clause.literals:
            self._occurrences.setdefault(literal, []).append(clause)
            clause.open -= -literal in self._facts
        if clause.open <= 1:
            self._enqueue(clause)

    def _establish(self, line: Line) -> None:
        self._facts[line.clause[0]] = line
        clauses = self._occurrences.get(-line.clause[0], ())
        self._spend(2 + len(clauses))
        for clause in clauses:
            clause.open -= 1
            if clause.open <= 1:
                self._enqueue(clause)

    def _enqueue(self, clause: _Clause) -> None:
        order = clause.order
        if clause.open and clause.step and clause.step.rule in ("transitivity", "congruence"):
            order = BACKWARD if any(each > 0 and -each in self._facts for each in clause.literals) else order
        heappush(self._ready, (order, clause.open, next(self._places), clause))

    def _propagate(self) -> Line | None:
        """The contradiction, if one is reached."""
        while self._ready:
            clause = heappop(self._ready)[-1]
            self._spend(1 + len(clause.literals) // 8)
            left = tuple(literal for literal in clause.literals if -literal not in self._facts)
            if not left:
                return self._infer(clause, left)
            if left[0] not in self._facts:
                self._establish(self._infer(clause, left))
        return None

    def _infer(self, clause: _Clause, left: tuple[int, ...]) -> Line:
        premises = [self._facts[-literal] for literal in clause.literals if literal not in left]
        if clause.line and not premises:
            return clause.line
        if clause.line:
            kind, premises = "logic", [clause.line, *premises]
        else:
            assert clause.step is not None
            kind = self._kind(clause.step, len(premises) == len(left) == 1)
        return Line(next(self._places), kind, left, premises, clause.step, hypothetical=self._in_case)

    def _kind(self, step: CheckedStep, one_to_one: bool) -> str:
        if step.rule != "define":
            return KINDS.get(step.rule, step.rule)
        defined = step.evidence[0]
        if defined.operator in (TRUE, FALSE) or not is_compound(defined):
            return "meaning"
        return "part" if one_to_one else "logic"

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > MOST_WORK:
            raise _TooLong

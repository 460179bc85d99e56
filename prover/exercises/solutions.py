"""The run of a textbook procedure, written as a student would hand it in. An empty list says that it cannot be."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count, pairwise
from typing import Any, TypeVar

from prover.analysis.rows import conjuncts
from prover.grading.cuts import multipliers, solve_rows
from prover.grading.task import Task
from prover.grading.verdict import cite
from prover.terms.numbers import Number, magnitude, quotient, whole_scale
from prover.terms.table import Term
from prover.textbook import branch_and_bound, cdcl, congruence, elimination, gomory, simplex
from prover.textbook.bellman_ford import NegativeCycle
from prover.textbook.facts import Contradiction, Fact, combine, unknowns_of
from prover.textbook.procedures import Plan, decide, fact_of
from prover.textbook.steps import Choice, Event, Fresh, finish

Kind = TypeVar("Kind", bound=Event)
MOST_ROWS = 30  # in an elimination with rounding


class Solution:
    """Runs a procedure to its end. With `cuts`, branch and bound makes a cut wherever it can."""

    def __init__(self, task: Task, method: str, cuts: int = 0) -> None:
        self.task, self.notation = task, task.notation
        self.steps: list[Event] = []
        self._labels: dict[object, str] = {each.formula.literal: each.label for each in task.constraints}
        self._numbers = count(len(task.constraints) + 1)
        run = decide([each.clause for each in task.constraints], Plan(method), Fresh(task.terms))
        reply: Any = None
        try:
            while True:
                self.steps.append(step := run.send(reply))
                reply = step.default if isinstance(step, Choice) else None
                if isinstance(step, branch_and_bound.ChooseBranch) and cuts:
                    reply = next((each for each in step.options if each.side == branch_and_bound.CUT), reply)
                    cuts -= 1
        except StopIteration as end:
            self.verdict = end.value

    def all(self, kind: type[Kind]) -> list[Kind]:
        return [step for step in self.steps if isinstance(step, kind)]

    def _label(self, key: object) -> str:
        self._labels[key] = str(next(self._numbers))
        return self._labels[key]

    def model(self) -> list[str]:
        if singletons := self.all(congruence.Singletons):
            classes = next((each.classes for each in reversed(self.all(congruence.Merge))), [])
            alone = [[term] for term in singletons[0].terms if all(term not in each for each in classes)]
            return ["sat", ", ".join("{" + ", ".join(map(self.task.show, each)) + "}" for each in classes + alone)]
        values = {name: (self.verdict.values.get(term, 0), term.sort) for name, term in self.task.constants.items()}
        return ["sat", ", ".join(f"{name} = {self.notation.value(*value)}" for name, value in sorted(values.items()))]

    # Arithmetic

    def _name(self, fact: Fact) -> str:
        return cite(self._labels[fact if fact in self._labels else fact.literal])

    def _sum(self, weighted: list[tuple[Fact, Number]]) -> str:
        factors = ["" if magnitude(weight) == 1 else f"{magnitude(weight)}*" for _, weight in weighted]
        pairs = zip(weighted, factors, strict=True)
        text = " ".join(f"{'-' if weight < 0 else '+'} {factor}{self._name(fact)}" for (fact, weight), factor in pairs)
        return text.removeprefix("+ ")

    def _farkas(self, end: simplex.Infeasible) -> str:
        return f"false by {self._sum(sorted(multipliers(end), key=lambda pair: int(self._name(pair[0])[1:-1])))}"

    def farkas(self) -> list[str]:
        return [self._farkas(self.all(simplex.Infeasible)[-1])]

    def core(self) -> list[str]:
        labels = sorted(int(self._labels[literal]) for literal in self.verdict.core)
        return [f"core: {', '.join(f'({label})' for label in labels)}"]

    def cycle(self) -> list[str]:
        edges = self.all(NegativeCycle)[-1].edges
        weight = sum(edge.weight.number for edge in edges)
        return [f"cycle {', '.join(self._name(edge.fact) for edge in edges)} with weight {weight}"]

    def elimination(self) -> list[str]:
        return self._derivation(self.all(Contradiction)[-1].fact)

    def _derivation(self, end: Fact) -> list[str]:
        """Each sum is scaled to whole multipliers, and a rounded row is divided by its gcd."""
        lines, pending = [], [end]
        scales: dict[Fact, Number] = {}
        while pending:
            fact = pending[-1]
            waiting = [parent for parent, _ in fact.parents if parent.parents and parent not in self._labels]
            if waiting:
                pending.append(waiting[0])
                continue
            pending.pop()
            weights = [(parent, quotient(weight, scales.get(parent, 1))) for parent, weight in fact.parents]
            scales[fact] = whole_scale(weight for _, weight in weights)
            reason = self._sum([(parent, weight * scales[fact]) for parent, weight in weights])
            if combine(*fact.parents).row != fact.row:
                reason, scales[fact] = f"round({reason})", quotient(1, fact.row.divisor())
            lines.append(f"{self._label(fact)}: {self.notation.row(fact.row.times(scales[fact]), False)}   by {reason}")
        return lines

    def rounding(self) -> list[str]:
        """By elimination, with each row rounded; or where that falls short, by branch and bound."""
        given = [fact for each in self.task.constraints if (fact := fact_of(self.task.terms, each.formula.literal))]
        for variable in unknowns_of(given):
            if end := _eliminate_and_round(given, variable):
                lines = self._derivation(end) if end.parents else []
                return lines if end.row.is_false() else [*lines, f"false by gcd{self._name(end)}"]
        other = Solution(self.task, "branch-and-bound")
        return other.tree() if other.verdict.answer == "unsat" else []

    def tree(self) -> list[str]:
        """Of branch and bound, with branches or with cuts."""
        if self.all(Contradiction) or any(len(c.distances) < len(c.before.rows[c.basic]) for c in self.all(gomory.Cut)):
            return []
        lines, depth = [], 0
        for step in self.steps:
            if isinstance(step, gomory.Cut):
                bounds = [step.before.bounds[each.variable, each.side].fact for each in step.distances]
                cited, shown = ", ".join(map(self._name, bounds)), self.notation.row(step.fact.row)
                lines.append(f"{self._label(step.fact)}: {shown}   by cut from {cited}")
            elif isinstance(step, branch_and_bound.Visit) and step.path[-1] not in self._labels:
                depth, case = len(step.path), step.path[-1]
                lines.append(f"{'  ' * (depth - 1)}{self._label(case)}: case {self.notation.row(case.row)}")
            elif isinstance(step, simplex.Infeasible):
                if any(fact.row.relation == "=" for fact in step.facts):
                    return []
                lines.append("  " * depth + self._farkas(step))
        return lines

    def cases(self) -> list[str]:
        """Each alternative of each disjunction, as far as it takes the simplex to find a conflict."""
        terms, lines = self.task.terms, []
        denials = [conjuncts(terms, -given.formula.literal) for given in self.task.constraints]
        clauses = [[fact for each in denial if (fact := fact_of(terms, -each))] for denial in denials]
        units, splits = [each[0] for each in clauses if len(each) == 1], [each for each in clauses if len(each) > 1]
        pending: list[list[Fact]] = [[]]
        while pending:
            path = pending.pop()
            if path:
                shown = self.notation.literal(path[-1].literal)
                lines.append(f"{'  ' * (len(path) - 1)}{self._label(path[-1])}: case {shown}")
            end = solve_rows(terms, units + path)
            if isinstance(end, simplex.Infeasible):
                lines.append("  " * len(path) + self._farkas(end))
            else:
                pending += [[*path, fact] for fact in reversed(splits[len(path)])]
        return lines

    # Clauses

    def resolutions(self) -> list[str]:
        """Those that give the learnt clauses, and those that then give the empty one, as far as they are needed."""
        terms = self.task.terms
        clauses = [{-each for each in conjuncts(terms, -given.formula.literal)} for given in self.task.constraints]
        places, parents = list(range(len(clauses))), {}  # of the search's clauses, in our list

        def resolve(first: int, second: int) -> int:
            both = clauses[first] | clauses[second]
            clauses.append({literal for literal in both if -literal not in both})
            parents[len(clauses) - 1] = first, second
            return len(clauses) - 1

        for learnt in self.all(cdcl.Learn):
            current = places[learnt.start]
            for reason, _ in learnt.resolutions:
                current = resolve(current, places[reason])
            places.append(current)
        conflict = self.all(cdcl.Conflict)[-1]
        current = places[conflict.clause]
        for assignment in reversed(conflict.trail):
            if -assignment.literal in clauses[current] and assignment.reason is not None:
                current = resolve(current, places[assignment.reason])
        needed = {current}
        for place in reversed(parents):
            needed.update(parents[place] if place in needed else ())
        names, lines = [each.label for each in self.task.constraints] + [""] * len(parents), []
        for place in sorted(needed & parents.keys()):
            names[place], clause = self._label((place,)), self.notation.clause(sorted(clauses[place], key=abs))
            lines.append(f"{names[place]}: {clause}   by {', '.join(cite(names[each]) for each in parents[place])}")
        return lines

    def decisions(self) -> list[str]:
        """The tree of DPLL, with the propagations in each of its nodes."""
        terms, lines = self.task.terms, []
        path: list[bool] = []  # for each open case, whether it is the second
        names: dict[int, str] = {}

        def because(number: int, literal: int = 0) -> str:
            given = self.task.constraints[number]
            others = [names[each] for each in conjuncts(terms, -given.formula.literal) if each != -literal]
            return ", ".join(map(cite, [given.label, *others]))

        for step in self.steps:
            if isinstance(step, cdcl.Decide | cdcl.Flip):
                is_second = isinstance(step, cdcl.Flip)
                while is_second and path.pop():
                    pass
                literal = step.assignment.literal if isinstance(step, cdcl.Flip) else step.literal
                names[literal] = self._label(None)
                lines.append(f"{'  ' * len(path)}{names[literal]}: case {self.notation.literal(literal)}")
                path.append(is_second)
            elif isinstance(step, cdcl.Propagate):
                for literal, _, reason, _ in step.implied:
                    names[literal], shown = self._label(None), self.notation.literal(literal)
                    lines.append(f"{'  ' * len(path)}{names[literal]}: {shown}   by {because(reason or 0, literal)}")
            elif isinstance(step, cdcl.Conflict):
                lines.append(f"{'  ' * len(path)}false by {because(step.clause)}")
        return lines

    # Equality

    def chains(self) -> list[str]:
        show, lines = self.task.show, []
        forest: dict[Term, dict[Term, str]] = {}

        def path(start: Term, end: Term) -> list[Term]:
            ways = [[start]]
            for way in ways:
                ways += [[*way, onward] for onward in forest.get(way[-1], ()) if onward not in way]
            return next((way for way in ways if way[-1] is end), [])

        def links(way: list[Term]) -> Iterator[str]:
            return (cite(forest[left][right]) for left, right in pairwise(way))

        for merge in self.all(congruence.Merge):
            left, right = merge.left, merge.right
            if merge.literal:
                label = self._labels[merge.literal]
            else:
                ways = map(path, left.arguments, right.arguments)
                cited, label = dict.fromkeys(link for way in ways for link in links(way)), self._label(None)
                lines.append(f"{label}: {show(left)} = {show(right)}   by congruence, {', '.join(cited)}")
            if not path(left, right):
                forest.setdefault(left, {})[right] = forest.setdefault(right, {})[left] = label
        clash = self.all(congruence.Closed)[0].clash
        assert clash is not None
        way, label = path(*clash), self._label(None)
        lines.append(f"{label}: {' = '.join(map(show, way))}   by {', '.join(links(way))}")
        needed = [f"false by ({label}), ({self.task.constraints[-1].label})"]
        for line in reversed(lines):
            needed[:0] = [line] * any(cite(line.partition(":")[0]) in later for later in needed)
        return needed


def _eliminate_and_round(facts: list[Fact], first: Term) -> Fact | None:
    """A row that is false, or an equation that has no whole solution. `first` is the variable to go first."""

    def rounded(fact: Fact) -> Fact:
        row = fact.row.rounded()
        return fact if row == fact.row else Fact(row, parents=fact.parents or ((fact, 1),))

    for variable in [first, *unknowns_of(facts), None]:
        facts = list(map(rounded, facts))
        for fact in facts:
            if fact.row.is_false() or fact.row.half(1).rounded() != fact.row.half(1):
                return fact
        if variable is None or len(facts) > MOST_ROWS:
            break
        equation = next((f for f in facts if f.row.relation == "=" and variable in f.row.coefficients), None)
        if equation:
            facts = finish(elimination.substitute(facts, equation, variable, []))
        else:
            step = elimination.pair(facts, variable)
            facts = step.kept + step.derived
    return None

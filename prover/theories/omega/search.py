"""The case splits of the Omega test.

For `beta <= b*z` and `c*z <= gamma`, the real shadow `c*beta <= b*gamma` is necessary for an integer z, and the dark
shadow `b*gamma - c*beta >= (b - 1)*(c - 1)` is sufficient. Between them lie the splinters `b*z = beta + i`.
Refuting the splinters of a bound one by one moves that bound inward, until its real shadow is the dark one. So the dark
shadow is first solved on credit, and only the rows that its refutation uses are then paid for.

Where a shadow would be large, most rows are needless. The system is then solved in part, and the rows that the part's
solution violates are added until there is none. Apart from such a part, each subproblem has a variable fewer than its
parent. They wait for each other as generators on an explicit stack.
"""

from __future__ import annotations

from collections.abc import Generator

from prover.terms.numbers import Number, quotient
from prover.theories.elimination import fourier_motzkin
from prover.theories.elimination.preprocessing import preprocess
from prover.theories.elimination.rows import Elimination, Inequality, Values, negated
from prover.theories.elimination.system import components
from prover.theories.omega.derivation import Derivation, Infeasibility
from prover.theories.omega.integer_system import IntegerSystem, lift
from prover.theories.omega.lattice import thin_variable

# Yields each subproblem, after whether it may be solved in parts, and is sent the outcome.
# Returns a solution, or a row that it has proved.
Task = Generator[tuple[bool, list[Inequality]], Values | Infeasibility, Values | Inequality]
Attempt = Generator[tuple[bool, list[Inequality]], Values | Infeasibility, Values | Inequality | None]

MANY_SPLINTERS = 40
GUESSES = 3
LARGE_SHADOW = 40  # rows
MOST_REMEMBERED_ROWS = 200_000


class OmegaTest:
    def __init__(self, run: Elimination) -> None:
        self.run = run
        self.derivation = Derivation(run)
        self._sigmas: dict[object, int] = {}
        self._remembered: dict[object, Values | Infeasibility] = {}
        self._remembered_rows = 0

    def solve(self, rows: list[Inequality]) -> Values | Inequality:
        """An integer solution of rows over integers, or a false row."""
        stack: list[tuple[list[Inequality], Task]] = [(rows, self._solve(rows, True))]
        answer: Values | Infeasibility | None = None
        while True:
            given, task = stack[-1]
            try:
                in_parts, subproblem = next(task) if answer is None else task.send(answer)
            except StopIteration as finished:
                outcome: Values | Inequality = finished.value
                stack.pop()
                if not stack:
                    return outcome
                answer = outcome if isinstance(outcome, dict) else Infeasibility(outcome, given)
            else:
                stack.append((subproblem, self._solve(subproblem, in_parts)))
                answer = None

    def _solve(self, rows: list[Inequality], in_parts: bool) -> Task:
        system = IntegerSystem(self.derivation, self._sigmas, rows)
        preprocess(system)
        system.simplify()
        if system.conflict is not None:
            return system.conflict
        outcome: Values | Inequality = {}
        groups = components(list(system.rows.values()))
        if len(groups) == 1:
            outcome = yield from self._shadows(system, in_parts)
        elif groups:
            outcome = yield from self._components(groups)
        if isinstance(outcome, dict):
            system.back_substitute(outcome)
        return outcome

    def _subproblem(self, rows: list[Inequality], case: Inequality | None = None, in_parts: bool = True) -> Task:
        """Solve rounded rows under a case. Without a solution, the result is the opposite case or a false row."""
        by_content = {(row.direction, row.value): row for row in ([case, *rows] if case else rows)}
        self.run.spend(1 + len(rows) // 4)
        key = frozenset(by_content)
        answer = self._remembered.get(key)
        if answer is None:
            answer = yield in_parts, list(by_content.values())
            self._remember(key, len(rows), answer)
        if isinstance(answer, dict):
            return dict(answer)
        premises = [by_content[premise.direction, premise.value] for premise in answer.premises]
        return self.derivation.conclude(answer, premises, case)

    def _remember(self, key: object, size: int, answer: Values | Infeasibility) -> None:
        self._remembered_rows += size
        if self._remembered_rows > MOST_REMEMBERED_ROWS:
            self._remembered, self._remembered_rows = {}, size
        self._remembered[key] = answer

    def _components(self, groups: list[list[Inequality]]) -> Task:
        values: Values = {}
        for group in groups:
            outcome = yield from self._subproblem(group)
            if isinstance(outcome, Inequality):
                return outcome
            values |= outcome
        return values

    def _parts(self, rows: list[Inequality]) -> Task:
        part: list[Inequality] = []
        outcome: Values | Inequality = {}
        while isinstance(outcome, dict):
            self.run.spend(len(rows) // 4)
            violations = {row: _violation(row, outcome) for row in rows}
            worst = max(rows, key=violations.__getitem__)
            if violations[worst] <= 0:
                break
            part = [*part, worst]
            outcome = yield from self._subproblem(part, in_parts=False)
        return outcome

    def _shadows(self, system: IntegerSystem, in_parts: bool) -> Task:
        """Eliminate a variable that has no exact projection."""
        variable = min(system.sides, key=lambda each: _price(system, each))
        lower, upper = system.bounds_of(variable)
        if in_parts and len(lower) * len(upper) > LARGE_SHADOW:
            return (yield from self._parts(list(system.rows.values())))
        others = [row for row in system.rows.values() if variable not in row.coefficients]
        real = system.real_shadow(variable, lower, upper)
        shadow = IntegerSystem(self.derivation, self._sigmas, others + real)
        outcome = shadow.conflict or (yield from self._subproblem(list(shadow.rows.values())))
        if isinstance(outcome, Inequality):
            return outcome
        if lifted := lift(variable, lower + upper, outcome):
            return lifted
        pairs = [(below, above) for below in lower for above in upper]
        dark = [self._dark_row(variable, *pair, row) for pair, row in zip(pairs, real, strict=True)]
        false = [row for row in dark if not row.direction and row.value < 0]
        proper = [row for row in dark if row.direction]
        outcome = false[0] if false else (yield from self._subproblem(others + proper))
        if isinstance(outcome, dict):
            return lift(variable, lower + upper, outcome) or outcome
        used = {outcome, *[parent for parent, _ in outcome.parents]}
        debts = {row: pair for row, pair in zip(dark, pairs, strict=True) if row in used}
        decided = yield from self._pay(system, variable, debts)
        return outcome if decided is None else decided

    def _dark_row(self, variable: int, below: Inequality, above: Inequality, real: Inequality) -> Inequality:
        b, c = -below.coefficients[variable], above.coefficients[variable]
        factor = real.divisor * c // real.parents[0][1]  # `b * gamma - c * beta` is this multiple of the real row
        return self.run.row(real.coefficients, (factor * real.value - (b - 1) * (c - 1)) // factor)

    def _pay(
        self, system: IntegerSystem, variable: int, debts: dict[Inequality, tuple[Inequality, Inequality]]
    ) -> Attempt:
        """Prove rows of the dark shadow, unless the system itself is decided on the way."""
        moves = _moves(variable, list(debts.values()))
        splinters = sum(moves.values())
        if splinters > MANY_SPLINTERS:
            reduced = IntegerSystem(self.derivation, self._sigmas, system.rows.values())
            outcome = yield from self._few_values(reduced, splinters)
            if outcome is not None:
                return outcome
        rows, moved = dict(system.rows), {}
        for bound, distance in moves.items():
            while rows[bound.direction].value > bound.value - distance:
                outcome = yield from self._splinter(list(rows.values()), rows[bound.direction])
                if isinstance(outcome, dict) or not outcome.direction:
                    return outcome
                rows[bound.direction] = moved[bound] = outcome
        for row, (below, above) in debts.items():
            self.derivation.prove_by_sum(
                row, self.run.cancel(variable, moved.get(below, below), moved.get(above, above))
            )
        return None

    def _splinter(self, rows: list[Inequality], bound: Inequality) -> Task:
        """The case in which one of the rows holds with equality."""
        return self._subproblem(rows, self.run.row(negated(bound.coefficients), -bound.value))

    def _few_values(self, system: IntegerSystem, splinters: int) -> Attempt:
        """Guess values of the thinnest variable, and try them all if they are fewer than the splinters."""
        thin = thin_variable(system)
        if thin is None:
            return None
        variable, low, high = thin
        rows = list(system.rows.values())
        outcome: Values | Inequality | None = None
        for value in range((low + high) // 2, high + 1)[:GUESSES]:
            equation = [self.run.row({variable: sign}, sign * value) for sign in (1, -1)]
            guess = yield from self._subproblem(rows + equation)
            if isinstance(guess, dict):
                outcome = guess
                break
        if outcome is None and high - low < splinters:
            outcome = yield from self._enumerate(rows, variable, low, high)
        if isinstance(outcome, dict):
            system.back_substitute(outcome)
        return outcome

    def _enumerate(self, rows: list[Inequality], variable: int, low: int, high: int) -> Task:
        """Go through the values of a variable from the top down. Beyond them lies no real solution."""
        outcome: Values | Inequality = self._refute_over_reals(rows, self.run.row({variable: -1}, -high - 1))
        while isinstance(outcome, Inequality) and outcome.direction:
            if outcome.value < low:
                return self._refute_over_reals([*rows, outcome], None)
            outcome = yield from self._splinter([*rows, outcome], outcome)
        return outcome

    def _refute_over_reals(self, rows: list[Inequality], case: Inequality | None) -> Inequality:
        given = [*rows, case] if case else rows
        conflict = fourier_motzkin.solve(self.run, given)
        if isinstance(conflict, dict):
            raise ValueError("a real solution lies outside the range of a variable")
        refutation = Infeasibility(conflict, given)
        return self.derivation.conclude(refutation, refutation.premises, case)


def _violation(row: Inequality, values: Values) -> Number:
    """About how far a point lies outside a row."""
    return quotient(row.total(values) - row.value, sum(map(abs, row.coefficients.values())))


def _price(system: IntegerSystem, variable: int) -> tuple[int, int, int]:
    """Few rows in the shadow come first, and then few splinters."""
    lower, upper = ([abs(row.coefficients[variable]) for row in side.values()] for side in system.sides[variable])
    return len(lower) * len(upper) - len(lower) - len(upper), min(sum(lower), sum(upper)), variable


def _moves(variable: int, pairs: list[tuple[Inequality, Inequality]]) -> dict[Inequality, int]:
    """How many splinters each bound has, on the side that has fewer: `(b * c - b - c) // c + 1` for the largest c."""
    sides: tuple[dict[Inequality, int], dict[Inequality, int]] = ({}, {})
    for pair in pairs:
        for side, moves in enumerate(sides):
            b, c = abs(pair[side].coefficients[variable]), abs(pair[1 - side].coefficients[variable])
            moves[pair[side]] = max(moves.get(pair[side], 0), (b * c - b - c) // c + 1)
    return min(sides, key=lambda moves: sum(moves.values()))

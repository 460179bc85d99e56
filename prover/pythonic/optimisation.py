"""z3py's `Optimize`, with its three ways of combining objectives."""

from __future__ import annotations

from typing import Any, Self

from prover.api.optima import Objective
from prover.api.result import Result
from prover.pythonic.constructors import BV2Int, Const, If, Or, Sum
from prover.pythonic.errors import Partial, Unsupported, Z3Exception
from prover.pythonic.expressions import ArithRef, BitVecRef, ExprRef, apply, cast, is_value, lift
from prover.pythonic.smtlib import AstVector, Statement, script
from prover.pythonic.solvers import Solver
from prover.pythonic.sorts import BOOLEANS, INTEGERS, REALS
from prover.pythonic.substitution import free_symbols
from prover.terms.symbols import format_symbol


class Goal:
    """A call of `minimize`, `maximize` or `add_soft`, and how many levels there were at the time."""

    def __init__(self, level: int, command: str, term: ExprRef, weight: Any = None, group: str = "") -> None:
        self.level, self.command, self.term, self.weight = level, command, term, weight
        self.key: object = self if weight is None else group  # those that share it make one objective

    def number(self) -> Any:
        """Return what is optimised: the term, an unsigned word's value, or what a soft formula costs."""
        if self.weight is not None:
            return If(self.term, cast(self.weight._sort, 0), self.weight)
        return BV2Int(self.term) if isinstance(self.term, BitVecRef) else self.term


class OptimizeObjective(Partial):
    def __init__(self, owner: Optimize, goal: Goal) -> None:
        self._owner, self._goal = owner, goal

    def __str__(self) -> str:
        return f"{self._goal.term}:{self._goal.command == 'maximize'}"

    def value(self) -> Any:
        """Return the optimum, in terms of `oo` or `epsilon` if there is none. After `unknown`, the best found."""
        found = self._found()
        sign = 1 if self._goal.command == "maximize" else -1
        if found.status == "unbounded":
            return _signed(sign, Const("oo", INTEGERS))
        number = found.value if found.status == "feasible" else found.bound
        limit = cast(INTEGERS if isinstance(found.value, int) else REALS, number)
        if found.status != "unattained":
            return limit
        step = _signed(-sign, Const("epsilon", REALS))
        return apply("+", limit, step) if number else step

    def lower(self) -> Any:
        return self._bound("maximize")

    def upper(self) -> Any:
        return self._bound("minimize")

    def _bound(self, reached_by: str) -> Any:
        """Of an objective that is not settled, the best model is one bound, and nothing checked is the other."""
        if self._found().status != "feasible" or (self._goal.command == "maximize") == (reached_by == "maximize"):
            return self.value()
        return _signed(-1 if reached_by == "maximize" else 1, Const("oo", INTEGERS))

    def _found(self) -> Objective:
        found = self._owner._found.get(self._goal.key)
        if found is None:
            raise Z3Exception("the objective has no value: check() has not found a model since it was stated")
        if found.status == "feasible" and self._owner.result().answer == "sat":
            raise Unsupported("the optimum of an objective that ranks after one that has none: set(priority='box')")
        return found


def _signed(sign: int, symbol: ExprRef) -> Any:
    return symbol if sign > 0 else apply("*", cast(symbol._sort, -1), symbol)


class Optimize(Solver):
    def __init__(self, ctx: object = None) -> None:
        super().__init__()

    def reset(self) -> None:
        super().reset()
        self._goals: list[Goal] = []
        self._found: dict[object, Objective] = {}
        self._front: list[ExprRef] = []  # for each Pareto point so far, that some objective is better than there

    def minimize(self, arg: Any) -> OptimizeObjective:
        return self._optimise("minimize", lift(arg))

    def maximize(self, arg: Any) -> OptimizeObjective:
        return self._optimise("maximize", lift(arg))

    def add_soft(self, arg: Any, weight: Any = 1, id: object = None) -> Any:
        """State a formula, or each of a list, that may fail at a cost."""
        if isinstance(arg, list | tuple):
            return [self.add_soft(each, weight, id) for each in arg]
        cost = cast(REALS, weight._head.indices[0] if is_value(weight) else weight)
        if not is_value(cost):
            raise Z3Exception(f"a weight must be a number, not {weight}")
        cost = cast(INTEGERS, cost.as_long()) if cost.is_int_value() else cost
        return self._state(Goal(len(self._levels), "assert-soft", cast(BOOLEANS, arg), cost, str(id or "")))

    def lower(self, obj: OptimizeObjective) -> Any:
        return obj.lower()

    def upper(self, obj: OptimizeObjective) -> Any:
        return obj.upper()

    def objectives(self) -> AstVector:
        """Return them as terms to minimise."""
        return AstVector(-term if first.command == "maximize" else term for first, term in self._objectives())

    def add(self, *formulas: Any) -> None:
        super().add(*formulas)
        self._front = []

    append = insert = assert_exprs = add

    def pop(self, num: int = 1) -> None:
        super().pop(num)
        self._goals, self._front = [goal for goal in self._goals if goal.level <= len(self._levels)], []

    def sexpr(self) -> str:
        def attributes(goal: Goal) -> str:
            group = f" :id {format_symbol(str(goal.key))}" if goal.key else ""
            return "" if goal.weight is None else f" :weight {goal.weight.sexpr()}{group}"

        return script(self.assertions(), [(g.command, g.term, attributes(g)) for g in self._goals]) + "(check-sat)\n"

    __repr__ = to_smt2 = sexpr

    def translate(self, _: object = None) -> Self:
        copy = super().translate()
        for goal in self._goals:
            copy._state(Goal(1, goal.command, goal.term, goal.weight, str(goal.key)))
        return copy

    __copy__ = __deepcopy__ = translate

    def _optimise(self, command: str, term: ExprRef) -> OptimizeObjective:
        if not isinstance(term, ArithRef | BitVecRef):
            raise Z3Exception(f"an objective must be a number or a bit-vector, but {term} is {term._sort}")
        return self._state(Goal(len(self._levels), command, term))

    def _state(self, goal: Goal) -> OptimizeObjective:
        self._goals.append(goal)
        self._front = []
        self._levels[-1].symbols.update(dict.fromkeys(free_symbols([goal.term])))
        return OptimizeObjective(self, goal)

    def _take(self, statement: Statement) -> None:
        command, parts = statement
        if command.name == "assert-soft":
            self.add_soft(parts[0], parts[1], command.label)
        elif command.name == "assert":
            self.add(parts)
        else:
            self._optimise(command.name, parts[0])

    def _objectives(self) -> list[tuple[Goal, Any]]:
        """Return each by rank, with the first of its goals."""
        groups: dict[object, list[Goal]] = {}
        for goal in self._goals:
            groups.setdefault(goal.key, []).append(goal)
        return [(goals[0], Sum([goal.number() for goal in goals])) for goals in groups.values()]

    def _decide(self, assumptions: list[ExprRef]) -> Result:
        objectives, self._found = self._objectives(), {}
        priority = self._setting("priority") if len(objectives) > 1 else "lex"
        if priority == "box":  # the model is that of the first
            results = [self._ranked([each], assumptions) for each in objectives]
            return next((result for result in results if result.answer != "sat"), results[0])
        result = self._ranked(objectives, [*assumptions, *self._front])
        if priority == "pareto" and result.answer == "sat":  # the best in rank order that no earlier point dominates
            if result.status != "optimal":
                raise Unsupported("a Pareto front with an objective that has no optimum")
            values = [(first, term, self._found[first.key].value) for first, term in objectives]
            self._front.append(Or([t > v if first.command == "maximize" else t < v for first, t, v in values]))
        return result

    def _ranked(self, objectives: list[tuple[Goal, Any]], assumptions: list[ExprRef]) -> Result:
        self._solver.push()
        try:
            for first, term in objectives:
                self._solver._wish("maximize" if first.command == "maximize" else "minimize", term._expression, "")
            result = super()._decide(assumptions)
        finally:
            self._solver.pop()
        self._found |= {first.key: found for (first, _), found in zip(objectives, result.objectives, strict=False)}
        return result

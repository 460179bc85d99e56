"""z3py's solver, on that of the Python API. Every answer has been replayed by the checker."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from enum import Enum
from itertools import chain
from typing import Any, Self

from prover.api import solver as api
from prover.api.result import Result
from prover.pythonic import options
from prover.pythonic.constructors import Bool, Implies, Not
from prover.pythonic.errors import Partial, Unsupported, Z3Exception, as_z3_errors
from prover.pythonic.expressions import ExprRef, cast
from prover.pythonic.heads import Head
from prover.pythonic.models import ModelRef
from prover.pythonic.smtlib import AstVector, Parser, Statement, read_file, script
from prover.pythonic.sorts import BOOLEANS
from prover.pythonic.substitution import free_symbols
from prover.solving.options import SEEDS, Options


class CheckSatResult(Enum):
    sat, unsat, unknown = 1, -1, 0

    @property
    def r(self) -> int:
        return int(self.value)

    def __repr__(self) -> str:
        return self.name

    __str__ = __repr__


sat, unsat, unknown = CheckSatResult


class Statistics:
    """Refute's own counts for a query, which are not those of z3."""

    def __init__(self, counts: dict[str, float]) -> None:
        self._counts = {name.replace("_", " "): count for name, count in counts.items()}
        self._counts["time"] = sum(count for name, count in counts.items() if name.endswith("_seconds"))

    def __repr__(self) -> str:
        width = max(map(len, self._counts))
        rows = [f":{name.replace(' ', '-'):{width}} {round(count, 2)}" for name, count in sorted(self._counts.items())]
        return "(" + "\n ".join(rows) + ")"

    def __len__(self) -> int:
        return len(self._counts)

    def __getitem__(self, position: int) -> tuple[str, float]:
        return list(self._counts.items())[position]

    def __getattr__(self, name: str) -> float:
        if name.startswith("_") or name.replace("_", " ") not in self._counts:
            raise AttributeError(f"there is no statistic {name!r}")
        return self._counts[name.replace("_", " ")]

    def keys(self) -> list[str]:
        return list(self._counts)

    def get_key_value(self, key: str) -> float:
        if key not in self._counts:
            raise Z3Exception(f"there is no statistic {key!r}")
        return self._counts[key]


class Level:
    """What has been stated since one push."""

    def __init__(self) -> None:
        self.formulas: list[ExprRef] = []
        self.trackers: list[ExprRef] = []  # assumed in every query
        self.symbols: dict[Head, None] = {}
        self.seen: set[ExprRef] = set()  # whose symbols are among those


def formulas_in(arguments: Iterable[Any]) -> Iterator[ExprRef]:
    for argument in arguments:
        if isinstance(argument, Iterable) and not isinstance(argument, str):
            yield from formulas_in(argument)
        else:
            yield cast(BOOLEANS, argument)


class Solver(Partial):
    def __init__(self, solver: object = None, ctx: object = None, logFile: str | None = None) -> None:
        if logFile is not None:
            raise Unsupported("logFile")
        self._settings: dict[str, Any] = {}
        self.reset()

    def reset(self) -> None:
        self._solver = api.Solver()
        self._levels = [Level()]
        self._parser = Parser({}, {})
        self._result: Result | None = None
        self._model: ModelRef | None = None
        self._assumed: list[ExprRef] = []

    def set(self, *arguments: Any, **keywords: Any) -> None:
        options.update(self._settings, options.settings(arguments, keywords))

    def add(self, *formulas: Any) -> None:
        added = list(formulas_in(formulas))
        self._solver.add([formula._expression for formula in added])
        self._levels[-1].formulas += added
        self._levels[-1].symbols.update(dict.fromkeys(free_symbols(added, self._levels[-1].seen)))

    append = insert = assert_exprs = add

    def __iadd__(self, formula: Any) -> Self:
        self.add(formula)
        return self

    def assert_and_track(self, a: Any, p: Any) -> None:
        """Assert a formula that cores are to name by `p`, a Boolean constant or its name."""
        tracker = Bool(p) if isinstance(p, str) else p
        if not isinstance(tracker, ExprRef) or tracker._head.signature != (BOOLEANS,):
            raise Z3Exception(f"expected a name or a Boolean constant to track by, not {p!r}")
        self.add(Implies(tracker, a))
        self._levels[-1].trackers.append(tracker)

    def push(self) -> None:
        self._solver.push()
        self._levels.append(Level())

    def pop(self, num: int = 1) -> None:
        with as_z3_errors():
            self._solver.pop(num)
        del self._levels[len(self._levels) - num :]

    def __enter__(self) -> Self:
        self.push()
        return self

    def __exit__(self, *_: object) -> None:
        self.pop()

    def num_scopes(self) -> int:
        return len(self._levels) - 1

    def assertions(self) -> AstVector:
        return AstVector(formula for level in self._levels for formula in level.formulas)

    def check(self, *assumptions: Any) -> CheckSatResult:
        self._result = self._model = None
        given = list(formulas_in(assumptions))
        self._assumed = [*[tracker for level in self._levels for tracker in level.trackers], *given]
        self._result = result = self._decide(self._assumed)
        if result._model is not None:
            symbols = chain(*[level.symbols for level in self._levels], free_symbols(given))
            self._model = ModelRef(result.model, symbols)
        return CheckSatResult[result.answer]

    def result(self) -> Result:
        """Return the last answer as the Python API gives it, which can save its certificate. It is not in z3py."""
        if self._result is None:
            raise Z3Exception("there is no result: call check() first")
        return self._result

    def model(self) -> ModelRef:
        if self._model is None:
            raise Z3Exception("model is not available")
        return self._model

    def unsat_core(self) -> AstVector:
        if self._result is None or self._result.answer != "unsat":
            return AstVector()
        core = _used(self._result, self._assumed)
        for member in list(core) if self._setting("core.minimize") else ():
            if member in core:
                rest = [each for each in core if each is not member]
                if (result := Solver._decide(self, rest)).answer == "unsat":
                    core = _used(result, rest)
        return core

    def proof(self) -> None:
        raise Unsupported("z3's proof terms: solver.result().save(path) writes the checked certificate")

    def reason_unknown(self) -> str:
        return self._result.reason if self._result is not None else ""

    def statistics(self) -> Statistics:
        return Statistics(self._result._outcome.statistics if self._result is not None else {})

    def from_string(self, s: str) -> None:
        for statement in self._parser.read(s):
            self._take(statement)

    def from_file(self, filename: str | os.PathLike[str]) -> None:
        self.from_string(read_file(filename))

    def sexpr(self) -> str:
        return script(self.assertions())

    def to_smt2(self) -> str:
        return f"; benchmark generated from python API\n(set-info :status unknown)\n{self.sexpr()}(check-sat)\n"

    def __repr__(self) -> str:
        return repr(self.assertions())

    def translate(self, _: object = None) -> Self:
        """Return a copy, with no levels pushed."""
        copy = type(self)()
        copy._settings = dict(self._settings)
        copy.add(self.assertions())
        copy._levels[0].trackers = [tracker for level in self._levels for tracker in level.trackers]
        return copy

    __copy__ = __deepcopy__ = translate

    def _take(self, statement: Statement) -> None:
        command, parts = statement
        if command.name != "assert":
            raise Z3Exception(f"a Solver cannot take '{command.name}': use an Optimize")
        self.add(parts)

    def _setting(self, name: str) -> Any:
        return self._settings.get(name, options.GLOBAL[name])

    def _decide(self, assumptions: list[ExprRef]) -> Result:
        seconds = (self._setting("timeout") or options.NO_TIMEOUT) / 1000
        self._solver._options = Options(seed=self._setting("random_seed") % SEEDS, timeout=seconds)
        with as_z3_errors():
            return self._solver.check([each._expression for each in assumptions])


def _used(result: Result, assumptions: list[ExprRef]) -> AstVector:
    failed = set(result.failed_assumptions)
    return AstVector(each for each in dict.fromkeys(assumptions) if each._expression in failed)


SimpleSolver = Solver


def SolverFor(logic: str, ctx: object = None, logFile: str | None = None) -> Solver:
    """The solver finds the logic for itself."""
    if logic == "HORN":
        raise Unsupported("Horn clauses")
    return Solver(logFile=logFile)


def solve_using(s: Solver, *constraints: Any, show: bool = False, **parameters: Any) -> None:
    s.set(**parameters)
    s.add(constraints)
    if show:
        print(s)
    answer = s.check()
    print(s.model() if answer == sat else "no solution" if answer == unsat else "failed to solve")


def solve(*constraints: Any, **keywords: Any) -> None:
    """Print a model, or that there is none."""
    solve_using(Solver(), *constraints, **keywords)


def prove(claim: Any, show: bool = False, **parameters: Any) -> None:
    """Print that the claim is proved, or a counterexample."""
    solver = Solver()
    solver.set(**parameters)
    solver.add(Not(claim))
    if show:
        print(solver)
    answer = solver.check()
    print("proved" if answer == unsat else f"counterexample\n{solver.model()}" if answer == sat else "failed to prove")

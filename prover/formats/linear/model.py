"""A linear program as LP and MPS files describe it, with the conventions that the two formats share."""

from __future__ import annotations

from prover.formats.translating.builder import list_names
from prover.terms.numbers import Number, magnitude

HUGE = 10**20  # CPLEX, HiGHS and SCIP take a limit of this size for infinity, and GLPK and CBC for a number
INFINITE = 10**100  # from here on, as at the sizes below, a limit is what some writer puts for infinity
WRITTEN_FOR_INFINITY = (10**21, 10**30)
INFINITE_LIMIT = "no value meets this infinite limit: check its sign"


class Column:
    """A variable. A bound of None is infinite; the lines are those that name the column and set its bounds."""

    def __init__(self, name: str, line: int) -> None:
        self.name = name
        self.lower: Number | None = 0
        self.upper: Number | None = None
        self.line, self.lower_line, self.upper_line = line, line, 0
        self.lower_given = self.upper_given = False
        self.integer = self.semicontinuous = False


Terms = list[tuple[Number, Column | None]]  # a term with no column is a constant
Side = tuple[str, Number]  # a relation and the number to its right


class ProgramRow:
    """A sum with up to two sides. A condition says that a column has a value, and `arrow` ties it to the sides."""

    def __init__(self, name: str, line: int) -> None:
        self.name, self.line = name, line
        self.terms: Terms = []
        self.sides: list[Side] = []
        self.condition: tuple[Column, Number] | None = None
        self.arrow = "->"


class ProgramObjective:
    """The sum to optimise, without its quadratic part. Its warnings do not bear on feasibility."""

    def __init__(self, name: str, line: int) -> None:
        self.name, self.line = name, line
        self.terms: Terms = []
        self.maximise = self.quadratic = False
        self.warnings: list[str] = []


class OrderedSet:
    """A special ordered set: by weight, its non-zero members lie within `width` neighbouring places."""

    def __init__(self, name: str, line: int, width: int) -> None:
        self.name, self.line, self.width = name, line, width
        self.weights: dict[Column, Number] = {}


class LinearProgram:
    """Rows and sets with an empty name are named by their position."""

    def __init__(self) -> None:
        self.columns: dict[str, Column] = {}
        self.rows: list[ProgramRow] = []
        self.sets: list[OrderedSet] = []
        self.objective: ProgramObjective | None = None
        self.notes: list[str] = []
        self._doubts: dict[str, tuple[int, dict[str, None]]] = {}  # for each cause, its first line and its names
        self._weights: set[tuple[int, Number]] = set()  # with the position of their set

    def column(self, name: str, line: int) -> Column:
        """The column of this name, which is created at its first mention."""
        if name not in self.columns:
            self.columns[name] = Column(name, line)
        return self.columns[name]

    def set_bound(self, column: Column, relation: str, value: Number | None, line: int) -> None:
        if value is not None and self.is_no_limit(relation, value, column.name, line):
            value = None
        if relation != "<=":
            column.lower, column.lower_line, column.lower_given = value, line, True
        if relation != ">=":
            column.upper, column.upper_line, column.upper_given = value, line, True

    def make_binary(self, column: Column, line: int) -> None:
        """Make the column an integer, and narrow its bounds to 0 and 1."""
        column.integer = True
        too_low = column.lower is None or column.lower < 0
        too_high = column.upper is None or column.upper > 1
        if too_low or (too_high and column.upper_given):
            cause = (
                "a binary variable is 0 or 1 despite its wider bounds, as in Gurobi and SCIP; HiGHS keeps the bounds"
            )
            self.warn(cause, column.name, line)
        if too_low or not column.lower_given:
            self.set_bound(column, ">=", 0, line)
        if too_high:
            self.set_bound(column, "<=", 1, line)

    def add_row(self, row: ProgramRow, sides: list[Side]) -> None:
        row.sides = [side for side in sides if not self.is_no_limit(*side, row.name, row.line)]
        self.rows.append(row)

    def add_member(self, column: Column, weight: Number, line: int) -> None:
        """Add a column to the latest set."""
        group = self.sets[-1]
        if column in group.weights:
            self.warn("a variable is twice in one special ordered set, and counts once", column.name, line)
        elif group.width > 1 and (len(self.sets), weight) in self._weights:
            self.warn("members of a special ordered set have equal weights, and keep their order", column.name, line)
        group.weights.setdefault(column, weight)
        self._weights.add((len(self.sets), weight))

    def is_no_limit(self, relation: str, value: Number, name: str, line: int) -> bool:
        """Whether a bound or side is so large that it stands for none."""
        if -HUGE < value < HUGE:
            return False
        if relation != ("<=" if value > 0 else ">="):
            cause = "a limit of 1e20 or more in size is read as a number, though CPLEX and SCIP take it for infinity"
            self.warn(cause, name, line)
            return False
        if magnitude(value) < INFINITE and magnitude(value) not in WRITTEN_FOR_INFINITY:
            cause = "a limit of 1e20 or more in size is no limit, as in CPLEX, HiGHS and SCIP; GLPK and CBC keep it"
            self.warn(cause, name, line)
        return True

    def note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    def warn(self, cause: str, name: str = "", line: int = 0) -> None:
        """Record that the file may mean something else. All that have one cause become one warning."""
        self._doubts.setdefault(cause, (line, {}))[1][name] = None

    @property
    def warnings(self) -> list[str]:
        return [
            ": ".join(filter(None, [f"line {line}" if line else "", cause, list_names([*filter(None, names)])]))
            for cause, (line, names) in self._doubts.items()
        ]

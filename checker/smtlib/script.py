"""An SMT-LIB script as a problem: its commands are carried out up to each query, and no further.

So the assertions held here are always exactly those in force at the current query. The position of an assertion counts
the script's `assert` commands from 1; the assumptions of a check-sat-assuming have the positions -1, -2 and so on.
"""

from collections.abc import Callable, Collection, Iterator

from checker.errors import Invalid
from checker.files import with_checked_line_ends
from checker.model import Model
from checker.operators import BOOL
from checker.smtlib.expressions import Scope
from checker.smtlib.ignored import given_names, is_ignored, require_no_command
from checker.smtlib.sorts import declared_sort
from checker.smtlib.syntax import Expression, Source, numeral, symbol
from checker.terms import Terms
from proofs_format.names import escape


class Script:
    def __init__(self, terms: Terms, forget_clauses: Callable[[], None]) -> None:
        self.terms = terms
        self._forget_clauses = forget_clauses
        self.used: dict[int, str | None] = {}  # the assertions that clauses may rest on: position and name
        self.warnings: list[str] = []
        self.names: dict[int, str] = {}  # by position
        self.asserted: dict[int, int] = {}  # the term of each assertion in force, by position
        self.scope = Scope(terms, self.warnings)
        self.priority = "lex"  # z3's option for how objectives combine. As in z3, it outlives a reset
        self._stack: list[tuple[int, int]] = []  # level and position of each assertion in force, oldest first
        self._positions: dict[int, int] = {}  # for a literal, the oldest assertion in force that has it
        self._spellings: dict[str, str] = {}  # of each escaped name that was ever declared
        self._line_ends: dict[str, str] = {}  # see `Source`
        self._count = 0
        self._sources: list[tuple[Source, Iterator[list[Expression]]]] = []
        self._next_line = 1
        self._exited = False

    def feed(self, text: str) -> None:
        """Append whole commands to the script."""
        source = Source(with_checked_line_ends(text), self._next_line, self._line_ends)
        self._next_line += source.text.count("\n")
        self._sources.append((source, source.commands()))

    def next_query(self) -> bool:
        """Read on to the next query, if there is one."""
        self._retract_above(self.scope.level)  # the assumptions of the last query
        while self._sources and not self._exited:
            source, commands = self._sources[0]
            command = next(commands, None)
            try:
                if command is None:
                    del self._sources[0]
                elif self._execute(command):
                    return True
            except Invalid as fault:
                raise source.error(fault) from None
        return False

    def symbol(self, name: str) -> str:
        """The declared symbol in force that a model means by an escaped name.

        A function is held as its symbol, and a constant as a term whose operator is its symbol. A defined name is held
        as what it stands for, which is no symbol of that name.
        """
        spelling = self._spellings.get(name, "")
        found = self.scope.functions.get(spelling) or self.terms.operators[self.scope.constants.get(spelling, 0)]
        if not isinstance(found, str) or not found.startswith(name + " "):
            raise Invalid(f"{name!r} is not a declaration in force")
        return found

    def position(self, clause: Collection[int]) -> int:
        """The assertion in force that this clause states."""
        if len(clause) != 1 or min(clause) not in self._positions:
            raise Invalid("not an assertion in force")
        return self._positions[min(clause)]

    def check_model(self, model: Model) -> None:
        values = model.evaluate(self.asserted.values())
        for position, term in self.asserted.items():
            if not values[term]:
                raise Invalid(f"the model makes {'assertion' if position > 0 else 'assumption'} {abs(position)} false")

    def _execute(self, command: list[Expression]) -> bool:
        """Carry out a command, and tell whether it is a query."""
        scope = self.scope
        match command:
            case ["assert", formula]:
                self._count += 1
                self.add(formula, scope.level, self._count)
            case ["declare-fun", name, list(arguments), result]:
                self._declare(symbol(name), [result, *arguments])
            case ["declare-const", name, result]:
                self._declare(symbol(name), [result])
            case ["define-fun", name, list(parameters), result, body]:
                scope.define(symbol(name), parameters, result, body)
            case ["define-const", name, result, body]:
                scope.define(symbol(name), [], result, body)
            case ["declare-sort", name, *arity]:
                scope.sorts[scope.claim(symbol(name), is_sort=True)] = declared_sort(symbol(name), _count(arity, 0))
            case ["define-sort", name, list(parameters), body]:
                scope.define_sort(symbol(name), parameters, body)
            case ["check-sat"]:
                return True
            case ["check-sat-assuming", list(assumptions)]:
                for index, formula in enumerate(assumptions, 1):
                    self.add(formula, scope.level + 1, -index)
                return True
            case ["push", *count]:
                scope.level += _count(count, 1)
            case ["pop", *count]:
                scope.level -= _count(count, 1)
                if scope.level < 0:
                    raise Invalid("pop of more levels than were pushed")
                self._retract_above(scope.level)
            case ["reset-assertions"]:
                self._retract_above(-1)
                scope.level = 0
            case ["reset"]:
                self._retract_above(-1)
                self.scope = Scope(self.terms, self.warnings)
            case ["set-logic", logic]:
                scope.set_logic(symbol(logic))
            case ["set-option", ":global-declarations", *value]:
                has_local = scope.trail and scope.trail[-1][0] >= 0
                if value not in (["true"], ["false"]) or (value == ["true"] and has_local):
                    raise Invalid(":global-declarations is true or false, and comes before the declarations")
                scope.global_declarations = value == ["true"]
            case ["set-option", str(key), str(value)] if key.lower() == ":opt.priority" and is_ignored(command):
                self.priority = value
            case ["exit"]:
                self._exited = True
            case _:
                require_no_command(command[1:], scope.is_declared)
                if not is_ignored(command):
                    name = symbol(command[0] if command else ")")
                    refusal = f"the command {name} is malformed or unsupported"
                    return bool(self.terms.extensions.ask("command", name, self, command, refusal=refusal))
        return False

    def add(self, formula: Expression, level: int, position: int) -> None:
        """Put an assertion in force, until its level is left."""
        term = self.asserted[position] = self.scope.term(formula, BOOL, {})
        self._stack.append((level, position))
        self._positions.setdefault(self.terms.literals[term], position)
        if isinstance(formula, list) and formula[0] == "!" and (names := given_names(formula[2:])):
            self.names[position] = names[0].strip("|")

    def _retract_above(self, level: int) -> None:
        """Take out of force the assertions and names of the levels above this one."""
        self.scope.forget_above(level)
        for extension in self.terms.extensions.loaded.values():
            extension.retract(level)
        while self._stack and self._stack[-1][0] > level:
            _, position = self._stack.pop()
            literal = self.terms.literals[self.asserted.pop(position)]
            if self._positions[literal] == position:
                del self._positions[literal]
            self.names.pop(position, None)
            if position in self.used:
                self._forget_clauses()
                self.used = {}  # earlier verdicts keep the old one

    def _declare(self, name: str, sorts: list[Expression]) -> None:
        scope, escaped = self.scope, escape(name.strip("|"))
        self._spellings[escaped] = name
        declared = " ".join((escaped, *map(scope.sort, sorts)))
        self.terms.symbols.add(declared)
        if len(sorts) == 1:
            scope.constants[scope.claim(name)] = self.terms.apply(declared, ())
        else:
            scope.functions[scope.claim(name)] = declared


def _count(arguments: list[Expression], default: int) -> int:
    """The optional numeral of push, pop or declare-sort. Several arguments are refused, as a list is no numeral."""
    return numeral(arguments[0] if len(arguments) == 1 else arguments) if arguments else default

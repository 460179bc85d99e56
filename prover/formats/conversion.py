"""Between DIMACS and SMT-LIB. Models carry over in both directions, variable for variable.

The way to DIMACS is Tseitin's: each connective gets a variable, with clauses that make it equal to its meaning, so the
number of models is kept too. Only propositional problems can go that way.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from itertools import chain

from prover.budget import Budget
from prover.errors import InputError
from prover.formats.dimacs import Cnf, format_dimacs
from prover.formats.smtlib.printer import subterms
from prover.formats.smtlib.reader import QUERIES, Command, ScriptReader
from prover.terms import operators as op
from prover.terms.symbols import BOOL
from prover.terms.table import Term, Terms


def clause_formula(clause: Sequence[int]) -> str:
    """Variable k is the constant `xk`."""
    literals = [f"x{literal}" if literal > 0 else f"(not x{-literal})" for literal in clause]
    return f"(or {' '.join(literals)})" if len(literals) > 1 else literals[0] if literals else "false"


def variable_declarations(clauses: Iterable[Sequence[int]]) -> list[str]:
    used = {abs(literal) for clause in clauses for literal in clause}
    return [f"(declare-fun x{variable} () Bool)" for variable in sorted(used)]


def dimacs_to_smtlib(cnf: Cnf) -> str:
    clauses = cnf.clauses()
    assertions = [f"(assert {clause_formula(clause)})" for clause in clauses]
    return "\n".join(["(set-logic QF_UF)", *variable_declarations(clauses), *assertions, "(check-sat)", ""])


def commands_of(reader: ScriptReader, text: str) -> Iterator[Command]:
    reader.feed(text)
    reader.finish()
    while (command := reader.next_command()) and command.name != "exit":
        yield command


def follow(levels: list[list[Command]], command: Command, kept: Container[str] = ("assert",)) -> None:
    """Apply a command to the stack of those in force, which have one of these names."""
    if command.name in kept:
        levels[-1].append(command)
    elif command.name == "push":
        levels += [[] for _ in range(command.count)]
    elif command.name == "pop":
        del levels[len(levels) - command.count :]
    elif command.name in ("reset", "reset-assertions"):
        levels[:] = [[]]


def queries_of(reader: ScriptReader, text: str) -> Iterator[list[Command]]:
    """For each query, the assertions in force and then the query. With no query, those in force at the end."""
    levels: list[list[Command]] = [[]]
    asked = False
    for command in commands_of(reader, text):
        follow(levels, command)
        if command.name in QUERIES:
            asked = True
            yield [*chain.from_iterable(levels), command]
    if not asked:
        yield [*chain.from_iterable(levels)]


def smtlib_to_dimacs(text: str, names: Mapping[str, str] | None = None) -> str:
    """The script's one query, or its assertions if it has none. `names` renames symbols in the comments."""
    reader = ScriptReader(Terms(), Budget())
    queries = queries_of(reader, text)
    converted = _convert(reader, next(queries), names or {})
    if second := next(queries, None):
        raise second[-1].error("DIMACS holds one query, and this is a second")
    if reader.has_read_objective:
        raise InputError("DIMACS holds no objective, and this problem has one")
    return converted


def _convert(reader: ScriptReader, commands: list[Command], names: Mapping[str, str]) -> str:
    constants = [each.name for each in reader.functions() if each.result is BOOL and not each.parameters]
    form = ClauseForm(constants)
    for command in commands:
        try:
            form.require(command.terms)
        except InputError as error:
            raise command.error(error.cause) from None
    comments = [f"{number} {' '.join(names.get(name, name).split())}" for number, name in enumerate(constants, 1)]
    return format_dimacs(form.variables, form.clauses, comments)


class ClauseForm:
    """The constants are the first variables, in the order given."""

    def __init__(self, constants: Sequence[str]) -> None:
        self.variables = len(constants)
        self.clauses: list[list[int]] = []
        self._numbers = {name: number for number, name in enumerate(constants, 1)}
        self._literals: dict[Term, int] = {}
        self._required: set[Term] = set()

    def require(self, formulas: Sequence[Term]) -> None:
        """What is a conjunction of clauses already needs no new variable."""
        pending = list(reversed(formulas))
        while pending:
            formula = pending.pop()
            if formula in self._required:
                continue
            self._required.add(formula)
            if formula.operator == op.AND:
                pending += reversed(formula.arguments)
                continue
            disjuncts = formula.arguments if formula.operator == op.OR else (formula,)
            for term in subterms(disjuncts, known=self._literals):
                self._literals[term] = self._encode(term)
            self.clauses.append([self._literals[term] for term in disjuncts])

    def _encode(self, term: Term) -> int:
        if term.sort is not BOOL or (term.function and term.arguments):
            raise InputError("DIMACS holds only propositional problems, and this has numbers, sorts or functions")
        if term.indices:  # of Bool terms over Bool alone, only a bound variable has any
            raise InputError("DIMACS holds only propositional problems, and this has a quantifier")
        if term.function:
            return self._numbers[term.function.name]
        literals = [self._literals[argument] for argument in term.arguments]
        match term.operator:
            case op.NOT:
                return -literals[0]
            case op.AND | op.TRUE:
                return -self._disjunction([-literal for literal in literals])
            case op.OR | op.FALSE:
                return self._disjunction(literals)
            case op.IMPLIES:
                return self._disjunction([*(-literal for literal in literals[:-1]), literals[-1]])
            case op.ITE:
                return self._choice(*literals)
            case op.EQUAL:
                return self._choice(literals[0], literals[1], -literals[1])
        if len(literals) > 2:  # three truth values are never distinct
            return self._disjunction([])
        return self._choice(literals[0], -literals[1], literals[1])

    def _disjunction(self, literals: list[int]) -> int:
        self.variables = gate = self.variables + 1
        self.clauses += [[-gate, *literals], *([gate, -literal] for literal in literals)]
        return gate

    def _choice(self, condition: int, then: int, otherwise: int) -> int:
        self.variables = gate = self.variables + 1
        for case, value in ((condition, then), (-condition, otherwise)):
            self.clauses += [[-case, -value, gate], [-case, value, -gate]]
        return gate

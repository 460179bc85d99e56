"""Expressions to and from SMT-LIB text."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from functools import reduce
from typing import Any

from prover.api.model import Model
from prover.api.sorts import Sort
from prover.api.translation import Translator
from prover.budget import Budget
from prover.errors import InputError
from prover.formats.conversion import commands_of, follow
from prover.formats.smtlib.binders import variable_names
from prover.formats.smtlib.printer import (
    format_declarations,
    format_model,
    format_term,
    functions_in,
    subterms,
)
from prover.formats.smtlib.reader import PREFERENCES, Command, ScriptReader
from prover.formats.smtlib.sorts import SortName
from prover.formats.source import load
from prover.pythonic.constructors import Const, Function
from prover.pythonic.errors import Z3Exception
from prover.pythonic.expressions import ExprRef, FuncDeclRef, apply, cast, is_value, value
from prover.pythonic.heads import Head, symbol_of
from prover.pythonic.layout import Piece
from prover.pythonic.printing import Printer, show
from prover.pythonic.sorts import (
    INTEGERS,
    REALS,
    SortRef,
    sort_of,
)
from prover.terms import operators as op
from prover.terms import symbols
from prover.terms.quantifiers import BOUND
from prover.terms.table import Term, Terms

ON_REALS = ("/", "to_real", "to_int", "is_int")
DECLARATION = r"\(\s*(?:declare|define)-(sort|fun|const)\s+(\|[^|]*\||[^\s()]+)"


class AstVector(list[Any]):
    """A list of expressions that prints as z3py's does."""

    def __repr__(self) -> str:
        return show(self)

    def _layout(self, printer: Printer) -> Piece:
        return printer.piece(list(self))

    def __contains__(self, item: object) -> bool:
        return any(each is item for each in self)

    def push(self, item: Any) -> None:
        self.append(item)

    def sexpr(self) -> str:
        return "".join(["(ast-vector", *[f"\n  {each.sexpr()}" for each in self], ")"])


def definition(head: Head, values: Model) -> str:
    return format_model(values._tables, [values._translator.function(symbol_of(head))]).splitlines()[-2].strip()


def script(formulas: Iterable[ExprRef], preferences: Iterable[tuple[str, ExprRef, str]] = ()) -> str:
    """Return the declarations, the assertions, and then commands that each have a name, a term and attributes."""
    translator = Translator()
    commands = [*(("assert", formula, "") for formula in formulas), *preferences]
    terms = [translator.term(expression._expression) for _, expression, _ in commands]
    lines = format_declarations(functions_in(terms), terms)
    for (name, _, attributes), term in zip(commands, terms, strict=True):
        lines.append(f"({name} {format_term(term, coerce=True)}{attributes})")
    return "".join(line + "\n" for line in lines)


Statement = tuple[Command, list[ExprRef]]


class Parser:
    """Reads scripts. What one declares is known to the next, as are `sorts` and `decls` under their keys."""

    def __init__(self, sorts: Mapping[str, SortRef], decls: Mapping[str, FuncDeclRef | ExprRef]) -> None:
        self._sorts = dict(sorts)
        self._decls = {name: each.decl() if isinstance(each, ExprRef) else each for name, each in decls.items()}

    def read(self, text: str) -> list[Statement]:
        """Return the assertions and objectives that are in force at the end, each with its expressions."""
        terms = Terms()
        reader = ScriptReader(terms, Budget())
        self._declare(reader, terms, text)
        levels: list[list[Command]] = [[]]
        try:
            for command in commands_of(reader, text):
                follow(levels, command, ("assert", *PREFERENCES))
        except InputError as error:
            raise Z3Exception(str(error)) from None
        commands = [command for level in levels for command in level]
        made = self._convert([term for command in commands for term in command.terms])
        for function in reader.functions():
            self._decls[function.name] = self._function(function)
        return [(command, [made[term] for term in command.terms]) for command in commands]

    def _declare(self, reader: ScriptReader, terms: Terms, text: str) -> None:
        """Enter what is known already, unless the text declares it afresh."""

        def sort(known: SortRef) -> symbols.Sort:
            name, arguments, indices = known._nominal
            if known._kind in ("UNINTERPRETED", "DATATYPE"):
                return terms.sort(name)
            symbols.load_vocabulary(name)
            return terms.sort(name, tuple(sort(sort_of(part)) for part in arguments), indices, False)

        own = {(kind == "sort", name.strip("|")) for kind, name in re.findall(DECLARATION, text)}
        for name, known in self._sorts.items():
            if (True, name) not in own:
                reader.signature.add_sort(reader._scanner.word_for(name), SortName(0, (), sort(known)))
        for name, decl in list(self._decls.items()):
            if (False, name) in own:
                del self._decls[name]
            else:
                function = terms.function(name, tuple(map(sort, decl._sorts[:-1])), sort(decl.range()))
                reader.signature.declare(reader._scanner.word_for(name), function)

    def _sort(self, sort: symbols.Sort) -> SortRef:
        if not sort.declared:
            return sort_of(Sort(sort.name, tuple(self._sort(part)._nominal for part in sort.arguments), sort.indices))
        found = sort_of(Sort(str(sort) if sort.arguments else sort.name))
        return self._sorts.setdefault(found.name(), found)

    def _function(self, function: symbols.Function) -> FuncDeclRef:
        sorts = tuple(map(self._sort, (*function.parameters, function.result)))
        known = self._decls.get(function.name)
        return known if known is not None and known._sorts == sorts else Function(function.name, sorts)

    def _convert(self, roots: list[Term]) -> dict[Term, ExprRef]:
        order, made = subterms(roots), dict[Term, ExprRef]()
        names = variable_names(order) if any(term.operator == BOUND for term in order) else {}
        for term in order:
            parts = [made[argument] for argument in term.arguments]
            if term.function is not None:
                made[term] = (decl := self._function(term.function))(*map(_widened, decl._sorts, parts))
            elif term.operator == BOUND:
                made[term] = Const(names[term], self._sort(term.sort))
            else:
                made[term] = self._application(term, parts)
        return made

    def _application(self, term: Term, parts: list[Any]) -> Any:
        name, sort = op.NAMES[term.operator], self._sort(term.sort)
        if term.value is not None and (not parts or (name in ("-", "/") and all(map(is_value, parts)))):
            return value(term.value, sort)
        if not parts:
            return value(op.OPERATORS[term.operator].meaning([], term), sort)
        if term.operator in op.BINDERS:
            return apply(name, *parts, indices=(len(parts) - 1,))
        if name in ("select", "store"):
            wanted = (parts[0].sort(), parts[0].domain(), parts[0].range())
            return apply(name, *map(_widened, wanted, parts))
        if name in ("rotate_left", "rotate_right"):
            return apply(f"ext_{name}", parts[0], cast(sort, term.indices[0] % sort._nominal.indices[0]))
        if name == "const":
            return apply(name, _widened(sort.range(), parts[0]), indices=(sort,))  # type: ignore[attr-defined]
        if name in ON_REALS or any(part._sort is REALS for part in parts):
            parts = [_widened(REALS, part) for part in parts]
        if name == "to_real":
            return parts[0]
        if name == "=>":
            return reduce(lambda conclusion, premise: apply(name, premise, conclusion), reversed(parts))
        if name == "/":
            return reduce(lambda dividend, divisor: apply(name, dividend, divisor), parts)
        return apply("negate" if name == "-" and len(parts) == 1 else name, *parts, indices=term.indices)


def _widened(sort: SortRef, part: ExprRef) -> Any:
    """Return an Int as a Real if that is the sort wanted. The reader takes `2.0` for an Int."""
    if sort is not REALS or part._sort is not INTEGERS:
        return part
    return cast(REALS, part._head.indices[0] if is_value(part) else part)


def read_file(path: str | os.PathLike[str]) -> str:
    try:
        return load(os.fspath(path), "smtlib").text
    except InputError as error:
        raise Z3Exception(str(error)) from None


def parse_smt2_string(
    s: str, sorts: Mapping[str, SortRef] | None = None, decls: Mapping[str, Any] | None = None, ctx: object = None
) -> AstVector:
    """Return the assertions of a script."""
    return AstVector(
        parts[0] for command, parts in Parser(sorts or {}, decls or {}).read(s) if command.name == "assert"
    )


def parse_smt2_file(f: str | os.PathLike[str], *arguments: Any, **keywords: Any) -> AstVector:
    return parse_smt2_string(read_file(f), *arguments, **keywords)

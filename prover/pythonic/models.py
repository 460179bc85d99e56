"""Models that can be walked and evaluated, as z3py's can."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from prover.api.model import Model
from prover.pythonic.constructors import And, If
from prover.pythonic.errors import Partial, Z3Exception
from prover.pythonic.expressions import ExprRef, FuncDeclRef, QuantifierRef, binary, is_value, lift, make, value
from prover.pythonic.heads import Head, symbol_of
from prover.pythonic.layout import SPACE, Piece, block, bracketed
from prover.pythonic.printing import Printer, show
from prover.pythonic.simplification import Simplifier, from_python
from prover.pythonic.smtlib import AstVector, definition
from prover.pythonic.sorts import SortRef
from prover.pythonic.substitution import free_symbols
from prover.terms.traversal import pre_order


class FuncEntry(Partial):
    def __init__(self, row: list[ExprRef]) -> None:
        self._row = row

    def __repr__(self) -> str:
        return repr(self._row)

    def num_args(self) -> int:
        return len(self._row) - 1

    def arg_value(self, position: int) -> Any:
        return self._row[:-1][position]

    def value(self) -> Any:
        return self._row[-1]

    def as_list(self) -> list[Any]:
        return list(self._row)


class FuncInterp(Partial):
    """A function's table, and its value everywhere else."""

    def __init__(self, head: Head, values: Model) -> None:
        self._head, function = head, values._translator.function(symbol_of(head))
        table = values._table(symbol_of(head))
        self._rows = [list(map(from_python, (*key, result), head.signature)) for key, result in table.items()]
        default = values._value(values._tables.default(function), symbol_of(head).result)
        self._otherwise = from_python(default, head.signature[-1])

    def __repr__(self) -> str:
        return show(self)

    def arity(self) -> int:
        return len(self._head.signature) - 1

    def num_entries(self) -> int:
        return len(self._rows)

    def entry(self, position: int) -> FuncEntry:
        return FuncEntry(self._rows[position])

    def else_value(self) -> Any:
        return self._otherwise

    def as_list(self) -> list[Any]:
        return [*map(list, self._rows), self._otherwise]

    def _cases(self, arguments: Iterable[ExprRef]) -> Any:
        """Return its value at these arguments, as a nest of `If`."""
        result, given = self._otherwise, list(arguments)
        for *key, entry in reversed(self._rows):
            tests = [binary("=", *pair) for pair in zip(given, key, strict=True)]
            result = If(And(tests) if len(tests) > 1 else tests[0], entry, result)
        return result

    def _layout(self, printer: Printer) -> Piece:
        def arrow(key: Any, entry: ExprRef) -> Piece:
            return block(printer.piece(key), " ->", SPACE, printer.piece(entry), indent=1)

        rows = printer.first(self._rows, lambda row: arrow(row[0] if len(row) == 2 else tuple(row[:-1]), row[-1]))
        return bracketed("[", [*rows, arrow("else", self._otherwise)], "]")


class ModelRef(Partial):
    """It lists the symbols of the constraints in the order of their appearance, the constants first."""

    def __init__(self, values: Model, symbols: Iterable[Head]) -> None:
        self._values = values
        self._symbols = dict.fromkeys(symbols)

    def __repr__(self) -> str:
        return show(self)

    def __len__(self) -> int:
        return len(self._symbols)

    def __iter__(self) -> Iterator[FuncDeclRef]:
        return iter(self.decls())

    def __contains__(self, key: object) -> bool:
        return isinstance(key, FuncDeclRef | ExprRef) and key._head in self._symbols

    def __getitem__(self, key: Any) -> Any:
        """Return the declaration at a position, or a symbol's interpretation, or a sort's elements."""
        if isinstance(key, int):
            return self.decls()[key]
        return self.get_universe(key) if isinstance(key, SortRef) else self.get_interp(key)

    def decls(self) -> list[FuncDeclRef]:
        heads = sorted(self._symbols, key=lambda head: len(head.signature) > 1)
        return [FuncDeclRef(head, head.signature) for head in heads]

    def get_interp(self, decl: Any) -> Any:
        """Return None for a symbol that the constraints do not mention."""
        if not isinstance(decl, FuncDeclRef) and not (isinstance(decl, ExprRef) and not decl._children):
            raise Z3Exception("a model takes a position, a declaration or a constant: for anything else use eval")
        head = decl._head
        if head not in self._symbols:
            return None
        if len(head.signature) > 1:
            return FuncInterp(head, self._values)
        return from_python(self._values.eval(make(head)._expression), head.signature[0])

    def eval(self, t: Any, model_completion: bool = False) -> Any:
        """Return an expression's value. A symbol that the model lacks stays, unless `model_completion` adds it."""
        if model_completion:
            self._symbols.update(dict.fromkeys(free_symbols([lift(t)])))
        return _Evaluator(self).run(lift(t))

    evaluate = eval

    def sorts(self) -> list[SortRef]:
        used = dict.fromkeys(sort for head in self._symbols for sort in head.signature)
        return [sort for sort in used if sort._kind == "UNINTERPRETED"]

    def num_sorts(self) -> int:
        return len(self.sorts())

    def get_sort(self, position: int) -> SortRef:
        return self.sorts()[position]

    def get_universe(self, s: SortRef) -> AstVector | None:
        """Return the elements of a declared sort."""
        if s not in self.sorts():
            return None
        entries = []
        for decl in self:
            meaning = self[decl]
            rows = [*meaning._rows, [meaning._otherwise]] if decl.arity() else [[meaning]]
            entries += [each for row in rows for each in row]
        seen = pre_order(entries, lambda node: node._children)
        numbers = {node._head.indices[0] for node in seen if is_value(node) and node._sort is s}
        numbers.update(range(self._values._tables.sizes.get(self._values._translator.sort(s._stored), 0)))
        return AstVector(value(number, s) for number in sorted(numbers))

    def sexpr(self) -> str:
        return "\n".join(definition(decl._head, self._values) for decl in self)

    def _layout(self, printer: Printer) -> Piece:
        def entry(decl: FuncDeclRef) -> Piece:
            return block(decl.name(), " = ", printer.piece(self[decl]), indent=len(decl.name()) + 3)

        return bracketed("[", printer.first(self.decls(), entry), "]")


class _Evaluator(Simplifier):
    def __init__(self, model: ModelRef) -> None:
        super().__init__(model._values)
        self._model = model

    def _has_value(self, node: ExprRef) -> bool:
        return node._head in self._model._symbols if node._head.signature else node._head.name not in ("var", "pattern")

    def _symbol(self, node: ExprRef) -> Any:
        meaning = self._model.get_interp(node.decl())
        return node if meaning is None else self.run(meaning._cases(node._children))

    def _quantifier(self, node: QuantifierRef) -> Any:
        known = all(head in self._model._symbols for head in free_symbols([node]))
        return self._evaluated(node) if known else node

"""Writes a plain-text problem as SMT-LIB.

The script is strictly sorted: an integer among reals gets `to_real`. Constants are folded; nothing else is rearranged,
so each comparison keeps the scale and orientation that the user gave it.
"""

from __future__ import annotations

from itertools import pairwise

from prover.formats.source import Source
from prover.formats.text.arithmetic import NumericSorts
from prover.formats.text.doubts import find_warnings
from prover.formats.text.sorts import OBJECT, InferredSymbol, infer_sorts
from prover.formats.text.spellings import QUANTIFIERS
from prover.formats.text.statements import Statement, collect_statements
from prover.formats.text.syntax import BoundName, Node, Syntax, read_program
from prover.formats.translating.builder import Translation, TranslationBuilder, apply, combine, list_names
from prover.formats.translating.numbers import smtlib_number

CLAIM_NOTE = "the claim is negated: unsat proves it, and sat gives a counterexample"
DIVISION_NOTE = "a divisor is not constant: where it is zero, the result can be any number"
LONGEST_REPEATED_TERM = 200  # a longer one is bound by `let`, so that nesting cannot double the script again and again

Piece = str | tuple[Node, bool]  # finished text, or a node to write and whether it has to be a Real


def translate_text(source: Source) -> Translation:
    if "\\" in source.text or "$" in source.text or "_{" in source.text or "^{" in source.text:
        from prover.formats.text.latex import without_latex

        source = without_latex(source)
    program = read_program(source)
    statements = collect_statements(program, source)
    if any(token.kind in QUANTIFIERS for token in program.tokens):
        from prover.formats.text.binding import bind_variables

        bind_variables(program, source)
    symbols = infer_sorts(program, [formula for statement in statements for formula in statement.formulas], source)
    return _Emitter(source, program, statements, symbols).run()


class _Emitter:
    def __init__(
        self, source: Source, program: Syntax, statements: list[Statement], symbols: dict[str, InferredSymbol]
    ):
        self.source = source
        self.statements = statements
        self.symbols = symbols
        self.program = program
        self.user_sorts = [str(sort) for sort in program.sorts]
        free = [name for name in symbols if not isinstance(name, BoundName)]
        self.builder = TranslationBuilder([*free, *self.user_sorts, *(statement.label for statement in statements)])
        self.used_sorts = {sort for symbol in symbols.values() for sort in symbol.sorts}
        self.spellings: dict[str, str] = {}
        self.binders: dict[str, str] = {}  # of each bound variable: `(name sort)`
        self.is_linear = True
        self.divides_by_unknown = False

    def run(self) -> Translation:
        self.declare()
        for statement in self.statements:
            if statement.sense:
                self.builder.optimise(statement.sense, self.write(statement.formulas[0], left_side=True))
            elif not statement.claim:
                label = statement.label or f"line{statement.line}"
                formula = self.conjunction([statement])
                self.builder.require(formula, label, statement.text, statement.line, as_written=bool(statement.label))
        claims = [statement for statement in self.statements if statement.claim]
        if claims:
            label = claims[0].label if len(claims) == 1 else ""
            text = claims[0].text if len(claims) == 1 else " and ".join(f"({claim.text})" for claim in claims)
            formula = f"(not {self.conjunction(claims)})"
            self.builder.require(formula, label or "claim", f"not ({text})", claims[0].line, as_written=bool(label))
        notes = self.program.notes + self.notes() + [CLAIM_NOTE] * bool(claims)
        warnings = find_warnings(self.program, self.symbols, self.source)
        return self.builder.finish(self.logic(), notes, bool(claims), warnings=warnings)

    def declare(self) -> None:
        sorts = {sort: sort for sort in ("Bool", "Int", "Real")}
        sorts |= {sort: self.builder.declare_sort(sort) for sort in self.user_sorts}
        if OBJECT in self.used_sorts:
            sorts[OBJECT] = self.builder.declare_sort("Object", as_written=False)
        bound: dict[str, str] = {}  # one spelling for all the bound variables of a name
        for name, symbol in self.symbols.items():
            *parameters, result = (sorts[sort] for sort in symbol.sorts)
            if isinstance(name, BoundName):
                if name.name not in bound:
                    bound[name.name] = self.builder.fresh_symbol(name.name)
                self.spellings[name] = bound[name.name]
                self.binders[name] = f"({self.spellings[name]} {result})"
            else:
                self.spellings[name] = self.builder.declare(name, result, parameters)

    def logic(self) -> str:
        numbers = "I" * ("Int" in self.used_sorts) + "R" * ("Real" in self.used_sorts)
        has_functions = any(len(symbol.sorts) > 1 for symbol in self.symbols.values())
        uninterpreted = has_functions or self.user_sorts or OBJECT in self.used_sorts or not numbers
        arithmetic = f"{'L' if self.is_linear else 'N'}{numbers}A" if numbers else ""
        return ("" if self.binders else "QF_") + ("UF" if uninterpreted else "") + arithmetic

    def notes(self) -> list[str]:
        """The inferences that could surprise."""
        inferred = [(name, symbol.sorts[-1]) for name, symbol in self.symbols.items() if not symbol.declared]
        integers = list(dict.fromkeys(str(name) for name, sort in inferred if sort == "Int"))
        reals = list(dict.fromkeys(str(name) for name, sort in inferred if sort == "Real"))
        notes = [f"undeclared, and used as integers: {list_names(integers)}"] if integers else []
        if reals and any(self.binders or symbol.declared or "Int" in symbol.sorts for symbol in self.symbols.values()):
            notes.append(f"undeclared, and taken to be real: {list_names(reals)}")
        return notes + [DIVISION_NOTE] * self.divides_by_unknown

    def conjunction(self, statements: list[Statement]) -> str:
        return combine("and", [self.write(formula) for statement in statements for formula in statement.formulas])

    def write(self, formula: Node, left_side: bool = False) -> str:
        arithmetic = NumericSorts(formula, self.symbols, self.source)
        if "Real" in arithmetic.sorts.values():
            self.used_sorts.add("Real")
        self.is_linear &= arithmetic.is_linear()
        self.divides_by_unknown |= arithmetic.divides_by_unknown()
        output = []
        stack: list[Piece] = [(formula, False)]
        if left_side:
            stack = [(formula.operands[0], arithmetic.any_real(formula.operands))]
        while stack:
            piece = stack.pop()
            if isinstance(piece, str):
                output.append(piece)
            else:
                stack.extend(reversed(self.pieces(*piece, arithmetic)))
        return "".join(output)

    def pieces(self, node: Node, real: bool, arithmetic: NumericSorts) -> list[Piece]:
        """One node's text, with its operands left to be written."""
        operator, sort = node.operator, arithmetic.sorts.get(node)
        if sort == "Int" and not real:
            self.used_sorts.add("Int")
        if node in arithmetic.values:
            return [smtlib_number(arithmetic.values[node], real)]
        if real and sort == "Int" and operator in ("name", "apply", "div", "mod"):
            return ["(to_real ", (node, False), ")"]
        if operator == "name":
            return [self.spellings[node.word]]
        if operator in ("forall", "exists"):
            variables = " ".join(self.binders[variable.word] for variable in node.operands[:-1])
            return [f"({operator} ({variables}) ", (node.operands[-1], False), ")"]
        if operator == "apply":
            parameters = zip(node.operands, self.symbols[node.word].sorts, strict=False)
            return _call(self.spellings[node.word], [[(operand, kind == "Real")] for operand, kind in parameters])
        if sort is None:
            real = arithmetic.any_real(node.operands)
        operands: list[list[Piece]] = [[(operand, real and operand in arithmetic.sorts)] for operand in node.operands]
        if operator in ("group", "+"):
            return operands[0]
        if operator == "sum":
            return _sum(operands, node.links)
        if operator == "^":
            return _power(node.operands[0], operands[0], int(arithmetic.values[node.operands[1]]))
        if operator == "chain":
            return _chain(node, operands)
        if operator in ("min", "max") or (operator == "abs" and real):
            return _selection(operator, operands)
        return _call({"beside": "*", "iff": "="}.get(operator, operator), operands) if operands else [operator]


def _call(operator: str, operands: list[list[Piece]]) -> list[Piece]:
    pieces: list[Piece] = [f"({operator}"]
    for operand in operands:
        pieces += [" ", *operand]
    return [*pieces, ")"]


def _sum(operands: list[list[Piece]], signs: list[str]) -> list[Piece]:
    if "+" not in signs:
        return _call("-", operands)
    signed = zip(["+", *signs], operands, strict=True)
    return _call("+", [operand if sign == "+" else _call("-", [operand]) for sign, operand in signed])


def _power(node: Node, base: list[Piece], exponent: int) -> list[Piece]:
    if exponent == 1:
        return base
    return _call("*", [base] * exponent) if node.operator == "name" else _let([base], apply("*", ["?0"] * exponent))


def _chain(node: Node, operands: list[list[Piece]]) -> list[Piece]:
    if len(set(node.links)) == 1:
        return _call(node.links[0], operands)
    if all(middle.end - middle.start <= LONGEST_REPEATED_TERM for middle in node.operands[1:-1]):
        pairs = zip(node.links, pairwise(operands), strict=True)
        return _call("and", [_call(link, list(pair)) for link, pair in pairs])
    return _let(operands, apply("and", [f"({link} ?{place} ?{place + 1})" for place, link in enumerate(node.links)]))


def _selection(operator: str, operands: list[list[Piece]]) -> list[Piece]:
    """`abs` of a real, `min` and `max`, which SMT-LIB lacks, by `ite`."""
    if operator == "abs":
        return _let(operands, "(ite (>= ?0 0.0) ?0 (- ?0))")
    relation = "<=" if operator == "min" else ">="
    steps = [f"(let ((?0 (ite ({relation} ?0 ?{place}) ?0 ?{place}))) " for place in range(1, len(operands))]
    return _let(operands, "".join(steps) + "?0" + ")" * len(steps))


def _let(operands: list[list[Piece]], body: str) -> list[Piece]:
    """The body with ?0, ?1, ... bound to the operands. It holds no other name, so none can be captured."""
    pieces: list[Piece] = ["(let ("]
    for place, operand in enumerate(operands):
        pieces += [" " * bool(place), *_call(f"?{place}", [operand])]
    return [*pieces, f") {body})"]

"""Sort inference, by unification.

Int and Real are one kind, `number`, until every use has been seen. An undeclared number is then an integer if `div`,
`mod` or an integer parameter needs it to be, and else a real. What is only ever compared for equality is an Object.
"""

from __future__ import annotations

from prover.errors import InputError
from prover.formats.source import Source
from prover.formats.text.spellings import HOW_TO_DECLARE, HOW_TO_OPTIMISE
from prover.formats.text.syntax import BoundName, Node, Syntax, bottom_up

NUMBER = "a number"
FORMULA = "a formula"
OBJECT = ""  # the sort that no use determines; no sort of the user's has this name
CONNECTIVES = ("not", "and", "or", "xor", "=>", "iff", "true", "false")
ARITIES = {"abs": 1, "div": 2, "mod": 2, "ite": 3}
KEEPS_INTEGERS = ("group", "sum", "+", "-", "*", "beside", "^", "abs", "min", "max", "ite")

MISTAKEN_OPERATORS = {
    "beside": "an operator is missing, or a name holds a space",
    "sum": "compare it with something, or write 'or' between propositions",
    "*": "compare it with something, or write 'and' between propositions",
    "+": "to go on from the line above, end that line with the '+'",
    "-": "compare it with something, or write 'not' to negate a proposition",
}
HINTS_BY_WORD = {
    **dict.fromkeys(("min", "max"), HOW_TO_OPTIMISE),
    **dict.fromkeys(("var", "const", "float", "double", "long", "unsigned", "binary", "rational"), HOW_TO_DECLARE),
}

# Inferring these would answer a question about some unknown function or number, and not the one that was asked.
WELL_KNOWN_FUNCTIONS = (
    *("sqrt", "pow", "exp", "log", "log2", "log10", "ln", "sin", "cos", "tan"),
    *("floor", "ceil", "ceiling", "round", "gcd", "lcm", "alldiff", "alldifferent", "all_different"),
)
WELL_KNOWN_OF_NUMBERS = ("sum", "prod", "product", "avg", "average", "mean")  # of other sorts, these are only names
WELL_KNOWN_CONSTANTS = ("pi", "π", "inf", "infinity", "infty")
NOT_BUILT_IN = "is not built in: write out what it stands for, or declare it if you mean an unknown of that name"


class SortClass:
    """A class of terms of one sort. Its root's `name` is NUMBER, FORMULA, a sort of the user's, or OBJECT so far."""

    __slots__ = ("name", "parent")

    def __init__(self, name: str = OBJECT) -> None:
        self.name = name
        self.parent = self

    def root(self) -> SortClass:
        kind = self
        while kind.parent is not kind:
            kind.parent = kind.parent.parent
            kind = kind.parent
        return kind


class InferredSymbol:
    """A variable or function. `kinds` and `sorts` list its parameters and then its result."""

    def __init__(self, offset: int, kinds: list[SortClass], sorts: list[str], declared: bool = False) -> None:
        self.offset, self.kinds, self.sorts, self.declared = offset, kinds, sorts, declared


def infer_sorts(program: Syntax, formulas: list[Node], source: Source) -> dict[str, InferredSymbol]:
    """Every symbol with its sorts: Bool, Int, Real, a sort of the user's, or OBJECT."""
    inference = _Inference(source)
    inference.declare(program)
    for formula in formulas:
        inference.check(formula)
    inference.settle(formulas)
    return inference.symbols


def _kind_of_sort(sort: str) -> SortClass:
    return SortClass({"Int": NUMBER, "Real": NUMBER, "Bool": FORMULA}.get(sort, sort))


def _describe(kind: SortClass) -> str:
    return kind.name if kind.name in (NUMBER, FORMULA) else f"a term of sort {kind.name}"


def _count(arguments: int) -> str:
    return "no arguments" if not arguments else "1 argument" if arguments == 1 else f"{arguments} arguments"


class _Inference:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.symbols: dict[str, InferredSymbol] = {}
        self.kinds: dict[Node, SortClass] = {}

    def declare(self, program: Syntax) -> None:
        sorts = {"Int", "Real", "Bool"}
        for sort in program.sorts:
            if sort in sorts:
                raise self.source.error(f"the sort '{sort}' exists already", sort.start)
            sorts.add(str(sort))
        for declaration in program.declarations:
            name, offset = str(declaration.name), declaration.name.start
            if name in self.symbols:
                raise self.source.error(f"'{name}' is already declared on line {self.line_of(name)}", offset)
            signature = [*declaration.parameters, declaration.result]
            self.symbols[name] = InferredSymbol(
                offset, [_kind_of_sort(sort) for sort in signature], signature, declared=True
            )

    def check(self, formula: Node) -> None:
        self.kinds.clear()
        self.expect_formula(formula)
        nodes = bottom_up(formula)
        for node in nodes:
            for operand in node.operands if node.operator in CONNECTIVES else ():
                self.expect_formula(operand, self.hint_of(node))
        for node in nodes:
            self.kinds[node] = self.kind_of(node)
        hint = " (a choice beside a relation needs parentheses)" if formula.operator == "ite" else ""
        self.unify(formula, SortClass(FORMULA), hint)

    def expect_formula(self, node: Node, hint: str = "") -> None:
        """Refuse arithmetic that stands for a formula, before its propositions are taken for numbers."""
        while node.operator == "group":
            node = node.operands[0]
        if node.operator in MISTAKEN_OPERATORS:
            first = self.source.text[node.start : node.start + 30].lower().split()[0]
            hint = hint or ": " + HINTS_BY_WORD.get(first, MISTAKEN_OPERATORS[node.operator])
            raise self.error(f"expected a formula, but found {self.shown(node)}{hint}", node)

    def hint_of(self, node: Node) -> str:
        return " ('=>' means implies; 'at least' is '>=')" if self.source.text.startswith("=>", node.at) else ""

    def shown(self, node: Node) -> str:
        text = " ".join(self.source.text[node.start : min(node.end, node.start + 41)].split())
        return f"'{text}'" if node.end - node.start <= 40 else "this"

    def kind_of(self, node: Node) -> SortClass:
        operator, operands = node.operator, node.operands
        if len(operands) != ARITIES.get(operator, len(operands)):
            raise self.error(f"'{operator}' takes {_count(ARITIES[operator])}, not {len(operands)}", node)
        if operator in ("name", "apply"):
            *parameters, result = self.symbol(node).kinds
            for operand, parameter in zip(operands, parameters, strict=True):
                self.unify(operand, parameter)
            return result
        if operator in ("forall", "exists"):
            self.unify(operands[-1], SortClass(FORMULA))
            return SortClass(FORMULA)
        if operator == "group":
            return self.kinds[operands[0]]
        if operator == "ite":
            self.unify(operands[0], SortClass(FORMULA))
            self.unify(operands[2], self.kinds[operands[1]], " (an 'if' inside a formula needs parentheses)")
            return self.kinds[operands[1]]
        if operator == "distinct" and len(operands) < 2:
            raise self.error("'distinct' takes 2 or more arguments", node)
        if operator in ("chain", "distinct"):
            shared = SortClass(OBJECT if set(node.links) <= {"=", "distinct"} else NUMBER)
            for operand in operands:
                self.unify(operand, shared)
            return SortClass(FORMULA)
        kind = SortClass(FORMULA if operator in CONNECTIVES else NUMBER)
        for operand in operands:
            self.unify(operand, kind, self.hint_of(node))
        return kind

    def symbol(self, node: Node) -> InferredSymbol:
        count = len(node.operands)
        if node.word not in self.symbols and isinstance(node.word, BoundName):
            sort = node.word.sort
            self.symbols[node.word] = InferredSymbol(node.at, [_kind_of_sort(sort)], [sort], declared=bool(sort))
        elif node.word not in self.symbols:
            if node.word.lower() in (WELL_KNOWN_FUNCTIONS if count else WELL_KNOWN_CONSTANTS):
                raise self.error(f"'{node.word}' {NOT_BUILT_IN}", node)
            self.symbols[node.word] = InferredSymbol(
                node.at, [SortClass() for _ in range(count + 1)], [OBJECT] * (count + 1)
            )
        symbol = self.symbols[node.word]
        known = len(symbol.kinds) - 1
        if count != known:
            hint = "" if count and known else f" (a product reads {node.word}*(...))"
            cause = f"'{node.word}' has {_count(count)} here, but {_count(known)} on line {self.line_of(node.word)}"
            raise self.error(cause + hint, node)
        return symbol

    def unify(self, node: Node, wanted: SortClass, hint: str = "") -> None:
        found, wanted = self.kinds[node].root(), wanted.root()
        if found.name == OBJECT:
            found.parent = wanted
        elif wanted.name == OBJECT:
            wanted.parent = found
        elif found.name != wanted.name:
            is_guess = node.operator in ("name", "apply") and not self.symbols[node.word].declared
            use = "is used in arithmetic too" if is_guess and found.name == NUMBER else f"is {_describe(found)}"
            if node.operator == "name" and (found.name, wanted.name) == (FORMULA, NUMBER):
                hint = f" (to count it, write '(if {node.word} then 1 else 0)')"
            raise self.error(f"expected {_describe(wanted)}, but {self.shown(node)} {use}{hint}", node)

    def settle(self, formulas: list[Node]) -> None:
        for word, symbol in self.symbols.items():
            if not symbol.declared:
                names = [kind.root().name for kind in symbol.kinds]
                if word.lower() in WELL_KNOWN_OF_NUMBERS and len(names) > 2 and NUMBER in names:
                    raise self.source.error(f"'{word}' {NOT_BUILT_IN}", symbol.offset)
                symbol.sorts = [{NUMBER: "Real", FORMULA: "Bool"}.get(name, name) for name in names]
        stack = [(formula, False) for formula in formulas]
        while stack:
            node, integer = stack.pop()
            needs = [node.operator in ("div", "mod") or (integer and node.operator in KEEPS_INTEGERS)]
            needs *= len(node.operands)
            if node.operator in ("name", "apply"):
                symbol = self.symbols[node.word]
                needs = [sort == "Int" for sort in symbol.sorts[:-1]]
                if integer and not symbol.declared and symbol.sorts[-1] == "Real":
                    symbol.sorts[-1] = "Int"
            stack.extend(zip(node.operands, needs, strict=True))

    def line_of(self, name: str) -> int:
        return self.source.text.count("\n", 0, self.symbols[name].offset) + 1

    def error(self, cause: str, node: Node) -> InputError:
        return self.source.error(cause, node.start)

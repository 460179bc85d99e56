"""Which terms are constants, and which are integers. Here misused arithmetic is found, at its place in the file."""

from __future__ import annotations

from prover.formats.source import Source
from prover.formats.text.sorts import InferredSymbol
from prover.formats.text.syntax import Node, bottom_up
from prover.formats.translating.numbers import MAX_DIGITS, TOO_LARGE, read_decimal
from prover.terms.numbers import Number, magnitude, quotient

MAX_EXPONENT = 100  # of an unknown
MAX_BITS = 3 * MAX_DIGITS
ARITHMETIC = ("sum", "+", "-", "*", "beside", "/", "div", "mod", "^", "abs", "min", "max")


class NumericSorts:
    """The value of each constant in a formula, and the sort, Int or Real, of each term that is a number."""

    def __init__(self, formula: Node, symbols: dict[str, InferredSymbol], source: Source) -> None:
        self.source = source
        self.symbols = symbols
        self.values: dict[Node, Number] = {}
        self.sorts: dict[Node, str] = {}
        for node in bottom_up(formula):
            self.refuse_misuse(node)
            try:
                value = self.value_of(node)
            except OverflowError:
                raise source.error(TOO_LARGE, node.at) from None
            if value is not None:
                self.values[node] = value
                self.sorts[node] = "Int" if value.denominator == 1 else "Real"
            elif sort := self.sort_of(node):
                self.sorts[node] = sort

    def sort_of(self, node: Node) -> str:
        if node.operator in ("name", "apply"):
            sort = self.symbols[node.word].sorts[-1]
            return sort if sort in ("Int", "Real") else ""
        if node.operator in ("group", "ite", *ARITHMETIC) and node.operands[-1] in self.sorts:
            return "Real" if node.operator == "/" or self.any_real(node.operands) else "Int"
        return ""

    def any_real(self, nodes: list[Node]) -> bool:
        return any(self.sorts.get(node) == "Real" for node in nodes)

    def refuse_misuse(self, node: Node) -> None:
        operator, operands = node.operator, node.operands
        variable = [operand for operand in operands if operand not in self.values]
        cause = ""
        if operator == "beside" and any(_is_equation_number(operand) for operand in operands):
            cause = "a number in parentheses is ambiguous here: write '*' for a product, or '(1): ...' for a label"
        elif operator == "beside" and len(variable) > 1 and not all(map(_is_bracketed, variable)):
            cause = (
                "write '*' for a product of unknowns (a name has no space, nor is there one before a function's '(')"
            )
        elif operator == "beside" and _is_power_of_ten(operands[1]):
            cause = "'x10' is read as a name here: write '*' for a product, as in '3 * 10^5'"
        elif operator == "^" and operands[1] in variable:
            cause = "an exponent must be a constant"
        elif operator == "^" and variable and self.values[operands[1]] not in range(1, MAX_EXPONENT + 1):
            cause = f"the exponent of an unknown must be a whole number from 1 to {MAX_EXPONENT}"
        elif operator == "^" and self.values[operands[1]].denominator != 1:
            cause = "an exponent must be an integer"
        elif operator == "^" and self.values.get(operands[0]) == 0 and self.values[operands[1]] < 0:
            cause = "division by zero: 0 has no negative power"
        elif operator in ("/", "div", "mod") and self.values.get(operands[1]) == 0:
            cause = "division by zero"
        elif operator in ("div", "mod") and self.any_real(operands):
            cause = f"'{operator}' needs integers on both sides"
        elif operator == "group" and operands[0] in self.sorts and self.may_be_floor(node):
            cause = "these brackets are ambiguous: write parentheses to group, or 'div' to round down"
        elif operator == "chain" and len(node.links) > 1:
            cause = _fault_of_chain(node.links)
        if cause:
            raise self.source.error(cause, node.at)
        if operator == "apply":
            for operand, sort in zip(operands, self.symbols[node.word].sorts, strict=False):
                if sort == "Int" and self.sorts[operand] == "Real":
                    raise self.source.error(f"'{node.word}' takes an integer here, but this is a real", operand.start)

    def is_linear(self) -> bool:
        return not self.divides_by_unknown() and not any(
            node.operator in ("*", "beside", "^")
            and node.operands[0] not in self.values
            and (node.operator == "^" or node.operands[1] not in self.values)
            for node in self.sorts
        )

    def divides_by_unknown(self) -> bool:
        return any(node.operator in ("/", "div", "mod") and node.operands[1] not in self.values for node in self.sorts)

    def may_be_floor(self, group: Node) -> bool:
        """Square brackets only group where they hold parentheses, as in `2[x + 3(y - 1)]`."""
        text = self.source.text
        return text[group.start] == "[" and text.find("(", group.start, group.end) < 0

    def value_of(self, node: Node) -> Number | None:
        if node.operator == "number":
            numerator, _, denominator = node.word.partition("⁄")  # the slash within ½
            return quotient(read_decimal(numerator), int(denominator or 1))
        if node.operator not in ("group", *ARITHMETIC) or any(part not in self.values for part in node.operands):
            return None
        value = _evaluate(node, [self.values[operand] for operand in node.operands])
        if _bits(value) > MAX_BITS:
            raise OverflowError
        return value


def _is_equation_number(node: Node) -> bool:
    return node.operator == "group" and node.operands[0].operator == "number" and node.operands[0].word.isdigit()


def _is_bracketed(node: Node) -> bool:
    """As in `(x + 1)`, `(x + 1)^2` or `2(x + 1)`."""
    while node.operator in ("^", "beside", "-"):
        node = node.operands[0 if node.operator == "^" else -1]
    return node.operator == "group"


def _is_power_of_ten(node: Node) -> bool:
    """The end of `3x10^5`."""
    return node.operator == "^" and node.operands[0].word in ("x10", "X10")


def _fault_of_chain(links: list[str]) -> str:
    if "distinct" in links:
        return "'!=' cannot be chained: write distinct(a, b, c), or join the comparisons with 'and'"
    if {"<", ">"} <= {link[0] for link in links}:
        return "a chain of comparisons must point one way: separate constraints with a comma, 'and' or a new line"
    return ""


def _bits(value: Number) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _evaluate(node: Node, values: list[Number]) -> Number:
    first, last = values[0], values[-1]
    match node.operator:
        case "sum":
            return sum((v if link == "+" else -v for link, v in zip(node.links, values[1:], strict=True)), first)
        case "-":
            return -first
        case "*" | "beside":
            return first * last
        case "/":
            return quotient(first, last)
        case "mod":  # as in SMT-LIB, the remainder is never negative
            return first % magnitude(last)
        case "div":
            return quotient(first - first % magnitude(last), last)
        case "^":
            if (_bits(first) - 1) * magnitude(last) > MAX_BITS:
                raise OverflowError
            power: Number = first ** abs(last.numerator)
            return power if last >= 0 else quotient(1, power)
        case "abs":
            return magnitude(first)
        case "min":
            return min(values)
        case "max":
            return max(values)
    return first

"""Bit-vectors, here called *words*: the reading of a script's words, and the hooks. docs/version-2.md specifies them.

operators.py has the sorts, the meanings and the definitions, and rules.py the reasoning about bits and polynomials.
"""

from functools import cache, reduce

from checker.errors import Invalid
from checker.extensions.bit_vectors import operators, rules
from checker.extensions.hooks import Extension, first_step
from checker.model import Model
from checker.rationals import read_integer
from checker.replay import Replay
from checker.rules.context import Context
from checker.smtlib.expressions import Scope

OWNED = "concat bvnot bvneg bvnand bvnor bvxnor bvcomp bvsdiv bvsrem bvsmod"  # besides the binary ones and the orders
DIGITS = {"#b": "01", "#x": "0123456789abcdefABCDEF"}
LEFT_ASSOCIATIVE = ("concat", "bvand", "bvor", "bvxor", "bvadd", "bvsub", "bvmul")
SPELLINGS = {"bv2nat": "ubv_to_int", "bv2int": "ubv_to_int", "int2bv": "int_to_bv", "nat2bv": "int_to_bv"}
SPELLINGS |= {f"{name}_i": name for name in ("bvudiv", "bvurem", "bvsdiv", "bvsrem", "bvsmod")}


class BitVectors(Extension):
    def __init__(self) -> None:
        self.circuit = cache(rules.Circuit)  # there is one, for the one table of terms

    def owns(self, name: str, is_sort: bool) -> bool:
        return not is_sort and name != "carry" and name in (*OWNED.split(), *operators.BINARY, *operators.ORDERS)

    def sort(self, name: str, indices: tuple[int, ...], arguments: list[str]) -> str | None:
        return operators.word_sort(*indices) if (name, len(indices), arguments) == ("BitVec", 1, []) else None

    def term(self, name: str, scope: Scope, indices: tuple[int, ...], arguments: tuple[int, ...]) -> int | None:
        terms, token = scope.terms, operators.spell(SPELLINGS.get(name, name), *indices)
        if not arguments and token[2:] and not token[2:].strip(DIGITS.get(token[:2], "")):
            return operators.literal(terms, int("0" + name[1:], 0), (len(name) - 2) * (1 if name[1] == "b" else 4))
        if not arguments and len(indices) == 1 and name.startswith("bv") and name[2:].isdecimal():
            return operators.literal(terms, read_integer(name[2:]), *indices)
        if len(arguments) > 2 and token in LEFT_ASSOCIATIVE:
            return reduce(lambda left, right: terms.apply(name, (left, right)), arguments)
        sorts = tuple(map(terms.sorts.__getitem__, arguments))
        if ":" not in name and name not in ("bv", "bit", "carry") and operators.signature(token, sorts):
            return terms.apply(token, arguments)
        if self.owns(name, False) or name == "extract":
            raise Invalid(f"{token} cannot take ({' '.join(sorts)})", name)
        return None

    operator = staticmethod(operators.signature)

    def value(self, sort: str, model: Model, text: str) -> int | None:
        return read_integer(text) if 0 <= read_integer(text) < 1 << operators.width(sort) else None

    def defines(self, operator: str, context: Context, term: int, clause: set[int]) -> bool:
        if operator == "=" and operators.width(context.terms.sorts[context.terms.arguments[term][0]]):
            return self.circuit(context.terms).defines_equation(context, term, clause)
        return any(clause == {fact} for fact in operators.facts(context.terms, term))

    def record(self, word: str, replay: Replay, fields: list[bytes], model: Model) -> bool | None:
        rule = {"gate": self.circuit(replay.terms).gate, "polynomial": rules.polynomial}.get(word)
        return first_step(replay, rule, fields) if rule else None

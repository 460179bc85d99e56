"""Variables that the writer of a linear program may take to be non-negative, as CPLEX LP has them."""

from __future__ import annotations

from collections.abc import Iterator

from prover.formats.text.doubts.grouping import Doubt
from prover.formats.text.sorts import InferredSymbol
from prover.formats.text.statements import is_constant
from prover.formats.text.syntax import Node, Syntax
from prover.formats.translating.builder import list_names


def doubt_signs(program: Syntax, nodes: list[Node], symbols: dict[str, InferredSymbol]) -> Iterator[Doubt]:
    """After `subject to`, an undeclared number that no constant bounds, and that no equation defines."""
    start = next((token.start for token in program.tokens if token.kind == "END" and token == "subject to"), None)
    if start is None:
        return
    stated = [item.formula for items in program.statements for item in items if item.sense]
    bounded = set()
    for chain in (node for node in nodes if node.operator == "chain" and node not in stated):
        if chain.links == ["="] or any(map(is_constant, chain.operands)):
            bounded |= {side.word for side in chain.operands if side.operator == "name"}
    free = [name for name, symbol in symbols.items() if symbol.sorts == ["Real"] and not symbol.declared]
    if free := [name for name in free if name not in bounded]:
        cause = "these may be negative, though in CPLEX LP they could not: bound them, or declare them 'real'"
        yield start, f"{cause}: {list_names(free)}"

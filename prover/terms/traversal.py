"""Walks over terms, or any other acyclic graph, that do not recurse and visit a shared part once."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Container, Iterable, Iterator, Sequence
    from typing import TypeVar

    from prover.terms.table import Term, Terms

    Node = TypeVar("Node")


def post_order(root: Node, parts: Callable[[Node], Iterable[Node]], done: Container[Node]) -> Iterator[Node]:
    """Yield each node that is not done after its parts, the last part first. The caller must add it to `done`."""
    pending = [root]
    while pending:
        node = pending.pop()
        if node not in done:
            if missing := [part for part in parts(node) if part not in done]:
                pending += [node, *missing]
            else:
                yield node


def pre_order(roots: Iterable[Node], parts: Callable[[Node], Sequence[Node]]) -> list[Node]:
    """Return every node that the roots reach, depth first and from left to right."""
    found: dict[Node, None] = {}
    pending = list(roots)[::-1]
    while pending:
        if (node := pending.pop()) not in found:
            found[node] = None
            pending += parts(node)[::-1]
    return list(found)


def rebuilt(terms: Terms, term: Term, arguments: tuple[Term, ...]) -> Term:
    """Return the application of a term's function or operator to other arguments."""
    if term.function is not None:
        return terms.apply(term.function, arguments)
    return terms.make(term.operator, arguments, term.indices)

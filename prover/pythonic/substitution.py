"""Replacing parts of an expression. A bound variable is renamed where it would capture something."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from prover.pythonic.constructors import FreshConst, Var
from prover.pythonic.errors import Z3Exception
from prover.pythonic.expressions import ExprRef, QuantifierRef, make, operator_of
from prover.pythonic.heads import Head
from prover.terms.traversal import post_order, pre_order

Images = Mapping[ExprRef, ExprRef]


def _parts_outside_quantifiers(node: ExprRef) -> tuple[ExprRef, ...]:
    return () if isinstance(node, QuantifierRef) else node._children[::-1]


def free_symbols(roots: Iterable[ExprRef], seen: set[ExprRef] | None = None) -> Iterator[Head]:
    """Yield the user's unbound symbols from left to right, perhaps twice. What has been `seen` is passed over."""
    seen = set() if seen is None else seen
    pending = list(roots)[::-1]
    while pending:
        node = pending.pop()
        if node not in seen:
            seen.add(node)
            if isinstance(node, QuantifierRef):
                bound = {variable._head for variable in node._variables()}
                yield from (head for head in free_symbols(node._children) if head not in bound)
            else:
                pending += node._children[::-1]
                if node._head.signature:
                    yield node._head


def replace(root: ExprRef, images: Images) -> Any:
    made = dict(images)
    for node in post_order(root, _parts_outside_quantifiers, made):
        if isinstance(node, QuantifierRef):
            made[node] = _replace_within(node, images)
        else:
            made[node] = make(node._head, tuple([made[child] for child in node._children]))
    return made[root]


def _replace_within(quantifier: QuantifierRef, images: Images) -> Any:
    bound = {variable._head for variable in quantifier._variables()}
    inner = {old: new for old, new in images.items() if bound.isdisjoint(free_symbols([old]))}
    used = set(free_symbols(inner.values()))
    inner |= {v: FreshConst(v._sort, v._head.name) for v in quantifier._variables() if v._head in used}
    return make(quantifier._head, tuple([replace(child, inner) for child in quantifier._children]))


def _loose(root: ExprRef) -> list[ExprRef]:
    """Return each `Var` in an expression."""
    return [node for node in pre_order([root], lambda node: node._children) if operator_of(node) == "var"]


def with_indices(body: ExprRef, variables: Sequence[ExprRef]) -> Any:
    """Return a quantifier's body with `Var(0)` for its last variable, and so on outward, as z3 shows it."""
    outer = {each: Var(each._head.indices[0] + len(variables), each._sort) for each in _loose(body)}
    return replace(body, outer | {each: Var(index, each._sort) for index, each in enumerate(reversed(variables))})


def substitute(t: ExprRef, *m: Any) -> Any:
    """Replace the first of each pair by the second, all at once."""
    pairs = m[0] if len(m) == 1 and isinstance(m[0], list) else m
    for pair in pairs:
        is_pair = isinstance(pair, tuple) and len(pair) == 2 and all(isinstance(each, ExprRef) for each in pair)
        if not is_pair or pair[0]._sort is not pair[1]._sort:
            raise Z3Exception(
                f"a substitution needs pairs of expressions of one sort, such as (x, IntVal(1)): {pair!r}"
            )
    return replace(t, dict(pairs))


def substitute_vars(t: ExprRef, *m: ExprRef) -> Any:
    """Replace `Var(i)` by `m[i]`."""
    return substitute(t, [(each, m[each._head.indices[0]]) for each in _loose(t) if each._head.indices[0] < len(m)])

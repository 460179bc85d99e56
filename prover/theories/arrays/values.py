"""The values of arrays under one full assignment, read off the cells that reach them."""

from __future__ import annotations

from prover.terms.arrays import ARRAY, Array
from prover.terms.symbols import CORE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.native.vectors import IntVector
    from prover.terms.symbols import Sort, Value
    from prover.terms.table import Term
    from prover.theories.arrays.weak_equivalence import WeakEquivalence
    from prover.theories.combination import Combination


class ArrayValues:
    """Making one changes the keys of an updated graph from classes to values.

    Elements that are arrays stay classes, so a conflict merges them, which is cheaper than comparing their values.
    """

    def __init__(self, weak: WeakEquivalence, combination: Combination) -> None:
        self._weak = weak
        self._combination = combination
        self._nodes = weak.graph.terms
        self._arrays: dict[int, Array] = {}  # by root
        indices = weak.indices.items()
        by_sort: dict[Sort, list[int]] = {}
        for cell, node in enumerate(weak.arrays.items()):
            by_sort.setdefault(self._nodes[node].sort, []).append(cell)
        self.differ_from_classes = False
        for sort in sorted(by_sort, key=lambda sort: len(str(sort))):  # the parts of a sort come before it
            index, element = sort.arguments
            if index.kind.theory is not CORE:
                self._rekey([cell for cell in by_sort[sort] if indices[cell] >= 0], weak.indices, weak.index_keys)
            if element.kind.theory is not CORE and element.kind is not ARRAY:
                self._rekey(by_sort[sort], weak.elements, weak.element_keys)

    def _rekey(self, cells: list[int], nodes: IntVector, keys: IntVector) -> None:
        self.differ_from_classes = True
        self._weak.rekey(cells, nodes, keys, self.of(self._weak.terms_of(cells, nodes)))

    def of(self, terms: list[Term]) -> list[Value]:
        """Return the values of terms that the closure knows."""
        if not terms or terms[0].sort.kind is not ARRAY:
            return self._combination.values_of(terms)
        roots = [self._combination.root(term) for term in terms]
        missing: dict[Sort, dict[int, None]] = {}
        for term, root in zip(terms, roots, strict=True):
            if root >= 0 and root not in self._arrays:
                missing.setdefault(term.sort, {})[root] = None
        for sort, wanted in missing.items():
            self._tabulate(sort, list(wanted))
        return [
            self._arrays[root] if root >= 0 else ARRAY.default(term.sort)
            for term, root in zip(terms, roots, strict=True)
        ]

    def _tabulate(self, sort: Sort, roots: list[int]) -> None:
        weak, (index, element) = self._weak, sort.arguments
        contents = weak.contents(roots)
        cells = list({cell: None for _, reaching in contents.values() for cell in reaching})
        indices = dict(zip(cells, self.of(weak.terms_of(cells, weak.indices)), strict=True))
        cells += {constant: None for constant, _ in contents.values() if constant >= 0}
        elements = dict(zip(cells, self.of(weak.terms_of(cells, weak.elements)), strict=True))
        size, default = index.kind.size(index), element.kind.default(element)
        for root, (constant, reaching) in contents.items():
            table = {indices[cell]: elements[cell] for cell in reaching}
            self._arrays[root] = Array(size, elements.get(constant, default), table)

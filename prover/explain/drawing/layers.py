"""A layered layout for a graph with no cycle (Sugiyama, Tagawa and Toda, 1981).

An edge that spans several layers gets a waypoint in each. Nodes are ordered by the mean place of their neighbours, and
then moved as near to that as their widths allow. *Along* is the direction of the edges, and *across* the other one.
"""

from __future__ import annotations

from itertools import pairwise

from prover.terms.traversal import pre_order

SWEEPS = 8
GAP = 14.0
LEAN = 22.0  # how far to its side each of two successors would stand

Size = tuple[float, float]  # across and along


class Layers:
    """`centres` has the place of each node, and after them of each waypoint. `routes` lists those of each edge.

    `ranks` gives the layer of each node, unless it is empty. With it, a node's two edges lean left and right.
    """

    def __init__(self, sizes: list[Size], edges: list[tuple[int, int]], spacing: float, ranks: list[int]) -> None:
        self.sizes = list(sizes)
        self.ranks = list(ranks) or _ranks(len(sizes), edges)
        self.routes = [self._route(*edge) for edge in edges]
        self._before: list[list[int]] = [[] for _ in self.sizes]
        self._after: list[list[int]] = [[] for _ in self.sizes]
        for route in self.routes:
            for source, target in pairwise(route):
                self._after[source].append(target)
                self._before[target].append(source)
        self._leans: dict[tuple[int, int], float] = {}  # from a node to a neighbour
        for node, successors in enumerate(self._after):
            for successor, lean in (
                zip(successors, (-LEAN, LEAN), strict=False) if ranks and len(successors) == 2 else ()
            ):
                self._leans[node, successor], self._leans[successor, node] = lean, -lean
        self._is_tree = all(len(before) <= 1 for before in self._before)
        self._layers: list[list[int]] = [[] for _ in range(max(self.ranks) + 1)]
        for node in self._depth_first():
            self._layers[self.ranks[node]].append(node)
        self._across = [0.0] * len(self.sizes)
        self._arrange()
        self.depths = [max((self.sizes[node][1] for node in layer), default=0) for layer in self._layers]
        along = [sum(self.depths[:rank]) + rank * spacing + depth / 2 for rank, depth in enumerate(self.depths)]
        self.centres = [(across, along[rank]) for across, rank in zip(self._across, self.ranks, strict=True)]

    def _route(self, source: int, target: int) -> list[int]:
        first = len(self.sizes)
        for rank in range(self.ranks[source] + 1, self.ranks[target]):
            self.sizes.append((0, 0))
            self.ranks.append(rank)
        return [source, *range(first, len(self.sizes)), target]

    def _depth_first(self) -> list[int]:
        """An order in which a tree has no crossings, whichever way it points."""
        downward = self._is_tree or self._leans
        inward, outward = (self._before, self._after) if downward else (self._after, self._before)
        return pre_order([node for node in range(len(self.sizes)) if not inward[node]], outward.__getitem__)

    def _arrange(self) -> None:
        for layer in self._layers:
            self._pack(layer, dict.fromkeys(layer, 0.0))
        for sweep in range(SWEEPS):
            neighbours = self._before if sweep % 2 else self._after
            for layer in self._layers if sweep % 2 else reversed(self._layers):
                wishes = {
                    node: self._wish(node, neighbours[node] or self._before[node] + self._after[node]) for node in layer
                }
                layer.sort(key=wishes.__getitem__)
                self._pack(layer, wishes)
        for layer in reversed(self._layers if self._is_tree else self._layers[:1]):
            self._pack(layer, {node: self._wish(node, self._after[node]) for node in layer})

    def _wish(self, node: int, neighbours: list[int]) -> float:
        places = [self._across[each] + self._leans.get((each, node), 0) for each in neighbours or [node]]
        return sum(places) / len(places)

    def _pack(self, layer: list[int], wishes: dict[int, float]) -> None:
        """The places nearest to the wishes that keep the order: neighbours that would overlap move as one block."""
        offsets, end = [], 0.0
        for node in layer:
            offsets.append(end + self.sizes[node][0] / 2)
            end += self.sizes[node][0] + GAP
        blocks: list[tuple[float, int]] = []  # the shift of each, and its number of nodes
        for node, offset in zip(layer, offsets, strict=True):
            shift, count = wishes[node] - offset, 1
            while blocks and blocks[-1][0] > shift:
                other, more = blocks.pop()
                shift, count = (shift * count + other * more) / (count + more), count + more
            blocks.append((shift, count))
        shifts = [shift for shift, count in blocks for _ in range(count)]
        for node, offset, shift in zip(layer, offsets, shifts, strict=True):
            self._across[node] = offset + shift


def _ranks(count: int, edges: list[tuple[int, int]]) -> list[int]:
    """By the longest path, except that a node with no predecessor stands just before its first successor."""
    successors: list[list[int]] = [[] for _ in range(count)]
    waiting = [0] * count
    for source, target in edges:
        successors[source].append(target)
        waiting[target] += 1
    sources = [node for node in range(count) if not waiting[node]]
    ranks, ready = [0] * count, list(sources)
    for node in ready:
        for target in successors[node]:
            ranks[target] = max(ranks[target], ranks[node] + 1)
            waiting[target] -= 1
            if not waiting[target]:
                ready.append(target)
    for node in sources:
        ranks[node] = min((ranks[target] for target in successors[node]), default=1) - 1
    return ranks

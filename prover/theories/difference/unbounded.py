"""The graph for weights that do not fit a machine word: repaired potentials in Python's integers, no propagation."""

from __future__ import annotations

from heapq import heappop, heappush

from prover.native.vectors import ByteVector, IntVector
from prover.theories.difference.edges import Edges, EdgeStack


class UnboundedGraph(EdgeStack):
    def __init__(self, edges: Edges, values: ByteVector) -> None:
        super().__init__(edges, values)
        self._sources: list[int] = []
        self._potentials: list[int] = []
        self._arriving: list[list[tuple[int, int]]] = []  # by vertex: the position and the number of each active edge
        self._targets: list[int] = []  # by position

    def extend(self) -> bool:
        self._sources = self.edges.sources.items().tolist()
        while len(self._potentials) < self.edges.vertex_count:
            self._potentials.append(0)
            self._arriving.append([])
        return True

    def add(self, edge: int) -> bool:
        source, target, position = self._sources[edge], self._sources[edge ^ 1], len(self._targets)
        violation = -self._reduced_cost(edge)
        if violation > 0:
            costs = self._search_back(source, target, violation - 1, position)
            if target in costs:
                return False
            for vertex, cost in costs.items():
                self._potentials[vertex] -= violation - cost
        self._arriving[target].append((position, edge))
        self._targets.append(target)
        self.active.resize(position + 1, edge)
        return True

    def truncate(self, time: int) -> None:
        while len(self._targets) > time:
            self._arriving[self._targets.pop()].pop()
        self.active.size = time

    def find_path(self, edge: int, time: int) -> None:
        self._search_back(self._sources[edge ^ 1], self._sources[edge], self._reduced_cost(edge), time)

    def phase(self, edge: int) -> int:
        return 1 if self._reduced_cost(edge) >= 0 else -1

    def potentials(self) -> list[int]:
        return self._potentials

    def _reduced_cost(self, edge: int) -> int:
        potentials, sources = self._potentials, self._sources
        return self.edges.exact_weights[edge] + potentials[sources[edge ^ 1]] - potentials[sources[edge]]

    def _search_back(self, start: int, goal: int, limit: int, time: int) -> dict[int, int]:
        """The vertices from which the start lies within the limit. It stops at the goal, and then sets `path`."""
        costs, leaving, heap = {start: 0}, {}, [(0, start)]
        while heap and goal not in costs:
            cost, vertex = heappop(heap)
            if cost > costs[vertex]:
                continue
            for position, edge in self._arriving[vertex]:
                total, source = cost + self._reduced_cost(edge), self._sources[edge]
                if position < time and total < costs.get(source, limit + 1):
                    costs[source], leaving[source] = total, edge
                    heappush(heap, (total, source))
        self.work += len(costs)
        path = []
        while goal in leaving:
            path.append(leaving[goal])
            goal = self._sources[path[-1] ^ 1]
        self.path = IntVector(path)
        return costs

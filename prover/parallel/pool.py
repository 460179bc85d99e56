"""`--jobs` and `--scheduler`: who the workers of cube-and-conquer are. Without either, nothing is even imported."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.parallel.cluster import Cluster
    from prover.parallel.workers import Caller
    from prover.solving.options import Options
    from prover.solving.search import Search, SearchResult
    from prover.solving.strategy import Strategy


class WorkerPool:
    """Within this context manager, runs with these options split their hard queries."""

    def __init__(self, options: Options, jobs: int | None, scheduler: str | None) -> None:
        self._jobs = jobs
        self._cluster: Cluster | None = None
        if scheduler is not None:
            from prover.parallel import cluster

            self._cluster = cluster.Cluster(scheduler)
        if self._cluster or (jobs or 1) > 1:
            options.split = self._split

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        if self._cluster:
            self._cluster.close()

    def _split(self, strategy: Strategy, search: Search) -> SearchResult:
        from prover.parallel.cubes.coordinator import Coordinator

        return Coordinator(strategy, search).run(self._workers)

    def _workers(self) -> list[Caller]:
        if self._cluster:
            return self._cluster.workers()[: self._jobs]
        from prover.parallel.workers import Worker

        return [Worker() for _ in range(self._jobs or 1)]

"""`--jobs` and `--scheduler`: who the workers of cube-and-conquer are."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from prover.parallel.workers import Caller
    from prover.solving.options import Options
    from prover.solving.search import Search, SearchResult
    from prover.solving.strategy import Strategy


def with_workers(options: Options, jobs: int | None, scheduler: str | None, solve: Callable[[], object]) -> None:
    """Call `solve`, during which runs with these options split their hard queries."""
    cluster = None
    if scheduler is not None:
        from prover.parallel.cluster import Cluster

        cluster = Cluster(scheduler)

    def hire() -> list[Caller]:
        from prover.parallel.workers import Worker

        return cluster.workers()[:jobs] if cluster else [Worker() for _ in range(jobs or 1)]

    def split(strategy: Strategy, search: Search) -> SearchResult:
        from prover.parallel.cubes.coordinator import Coordinator

        return Coordinator(strategy, search).run(hire)

    options.split = split
    try:
        solve()
    finally:
        if cluster:
            cluster.close()

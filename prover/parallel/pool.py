"""`--jobs` and `--scheduler`: who the workers of a hard search are."""

from __future__ import annotations

from prover.parallel.cubes.coordinator import Coordinator

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from prover.parallel.cubes.member import Member
    from prover.solving.search import Search
    from prover.solving.session import Session
    from prover.solving.strategy import Strategy


def with_workers(session: Session, jobs: int | None, scheduler: str | None, solve: Callable[[], object]) -> None:
    """Call `solve`, during which the session shares out its hard searches."""
    cluster = None
    if scheduler is not None:
        from prover.parallel.cluster import Cluster

        cluster = Cluster(scheduler)

    def hire(strategy: Strategy, search: Search, losses: int) -> list[Member]:
        from prover.certifying import background
        from prover.parallel.cubes import member
        from prover.parallel.workers import Worker

        if cluster:
            return member.on_callers(strategy, search, cluster.workers()[:jobs][losses:])
        count = (jobs or 1) - 1 - losses
        if background.is_available():
            return member.forked(search, count)
        return member.on_callers(strategy, search, [Worker() for _ in range(count)])

    coordinator = Coordinator(hire)
    session.options = session.options.replace(split=coordinator.decide)
    try:
        solve()
        coordinator.dismiss()
    finally:
        coordinator.close()
        if cluster:
            cluster.close()

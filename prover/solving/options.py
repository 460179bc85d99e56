"""What a caller can choose about a run."""

from __future__ import annotations

from prover.errors import InputError
from prover.sat.settings import HEURISTICS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from prover.solving.search import Search, SearchResult
    from prover.solving.strategy import Strategy

METHODS = (
    *("auto", "cdcl", "dpll", "bdd", "walksat"),
    *("simplex", "fourier-motzkin", "difference", "congruence", "branch-and-bound", "omega"),
)
LAZINESS = ("less", "full")
SEEDS = 2**31  # how many there are


class Options:
    """`timeout` (seconds) applies to each query. `memory` (megabytes) applies to the process."""

    def __init__(
        self,
        method: str = "auto",
        heuristic: str = "auto",
        lazy: str = "less",
        seed: int = 0,
        timeout: float | None = None,
        memory: float | None = None,
        *,
        simplify: bool = True,
        clausal: bool = False,
        decisions: Callable[[Search], Sequence[int]] | None = None,
        keep_deciding: bool = False,
        split: Callable[[Strategy, Search], SearchResult] | None = None,
    ) -> None:
        self.method = _one_of("method", method, METHODS)
        self.heuristic = _one_of("heuristic", heuristic, HEURISTICS)
        self.lazy = _one_of("laziness", lazy, LAZINESS)
        self.seed = seed
        self.timeout = timeout
        self.memory = memory
        self.simplify = simplify  # False keeps the problem as written, for a run that people are to follow
        self.clausal = clausal  # keep to inferences that LRAT and DRAT can express
        self.decisions = decisions  # picks the first ones, once all is encoded
        self.keep_deciding = keep_deciding  # return to those decisions after every conflict
        self.split = split  # runs the strategy beside workers

    def replace(self, **changes: Any) -> Options:
        """A copy with some options changed."""
        return Options(**vars(self) | changes)


def _one_of(what: str, choice: str, choices: tuple[str, ...]) -> str:
    if choice not in choices:
        raise InputError(f"unknown {what} '{choice}': choose from {', '.join(choices)}")
    return choice

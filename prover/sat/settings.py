"""The choices that a caller can make about the search."""

from __future__ import annotations

HEURISTICS = ("auto", "vsids", "vmtf", "berkmin", "dlis", "jeroslow-wang")


class SearchSettings:
    """None of them changes an answer, only the way to it."""

    def __init__(
        self,
        seed: int = 0,
        heuristic: str = "auto",
        learning: bool = True,
        lazy_full: bool = False,
        simplify: bool = True,
    ) -> None:
        if heuristic not in HEURISTICS:
            raise ValueError(f"unknown heuristic {heuristic!r}; choose from {', '.join(HEURISTICS)}")
        self.seed = seed
        self.heuristic = heuristic
        self.learning = learning  # without it the search is DPLL: it keeps no learnt clause and never restarts
        self.lazy_full = lazy_full  # consult the theories on complete assignments only
        self.simplify = simplify  # allow inprocessing and local search
        self.first_elimination = 100  # extra ticks for the first round of it, for each word of the arena

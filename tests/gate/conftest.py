"""Each test works in an empty folder."""

import pytest

from prover.parallel.cubes import coordinator


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def eager_splitting(monkeypatch):
    """Every query goes to the workers, and a cube is split after one round of conflicts."""
    for name in ("ALONE_SECONDS", "SHORTEST_SLICE", "LONGEST_SLICE"):
        monkeypatch.setattr(coordinator, name, 0)

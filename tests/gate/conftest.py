"""Each test works in an empty folder."""

import pytest

from prover.parallel.cubes import coordinator, links, team, worker


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def eager_splitting(monkeypatch):
    """Every search gets workers at once, and the leader waits for their reports after every few steps."""
    monkeypatch.setattr(coordinator, "ALONE_SECONDS", 0)
    monkeypatch.setattr(team, "VISITING_SECONDS", 0)
    monkeypatch.setattr(team, "TREE_LIKE", 1000)
    monkeypatch.setattr(worker, "STEPS", 4)
    monkeypatch.setattr(links, "LISTENING_SECONDS", 0)
    monkeypatch.setattr(links, "SLICE_SECONDS", 0.002)
    for link in (links.ForkedLink, links.CallerLink):
        monkeypatch.setattr(link, "is_ready", lambda self, _=0, is_ready=link.is_ready: is_ready(self, 60))

import psutil
import pytest


@pytest.fixture
def forking(monkeypatch):
    """Fork although other tests have left idle threads behind, and see that no process outlives the test."""
    monkeypatch.setattr("prover.certifying.background.is_available", lambda: True)
    earlier = set(psutil.Process().children(recursive=True))
    yield
    assert set(psutil.Process().children(recursive=True)) <= earlier

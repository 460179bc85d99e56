"""Attempts to make the checker accept a false claim. `python -m tests.soundness` runs them at length."""

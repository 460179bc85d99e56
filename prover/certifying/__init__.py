"""Stores a run's certificate, and has the checker verify it."""

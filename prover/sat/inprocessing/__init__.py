"""Simplification of the clauses at level 0."""

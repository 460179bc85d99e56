"""Refute beside its peers, as whole processes. docs/benchmarks.md describes the method."""

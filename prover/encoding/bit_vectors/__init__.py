"""Bit-vectors: word-level rewriting, and bit-blasting through a graph of gates. docs/bit-vectors.md has the plan."""

"""Propositional search, and the interface through which it consults theories."""

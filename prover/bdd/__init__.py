"""Reduced ordered binary decision diagrams (Bryant, 1986), and refutations made of them."""

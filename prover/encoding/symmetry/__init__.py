"""Symmetry breaking among constants of a declared sort, proved with the ordinary rules. See docs/equality.md."""

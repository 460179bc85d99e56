"""Linear and integer programming over a conjunction of bounds: optima, and branch and cut with an exact proof."""

"""Products of unknowns and division by a term, by incremental linearisation."""

"""Linear arithmetic: normalised atoms, and what its decision procedures have in common."""

"""The general simplex for DPLL(T), in exact integer arithmetic."""

"""From terms to clauses and normalised atoms, with a proof of every clause."""

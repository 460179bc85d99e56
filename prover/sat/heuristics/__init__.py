"""The choices of the search: decisions, phases, restarts, and which learnt clauses to keep."""

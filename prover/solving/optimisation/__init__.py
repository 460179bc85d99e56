"""Finds the optimum of a query's objectives, with a model that attains it and a refutation of anything better."""

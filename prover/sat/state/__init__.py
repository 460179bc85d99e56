"""The state of the search: clauses, the trail, and propagation over them."""

"""One hard search on several processes, which share short clauses and split the work into cubes.

The first process, the *leader*, follows the strategy as it would alone. Once a search has proved hard, the
`coordinator` gives it a `team`. Each `worker` has a copy of the search, and is reached through one of the `links`.
A cube is a tuple of search literals that a member of the team assumes, and `splitting` says who assumes which.

Cubes need no proof of their own: a refuted cube is a learnt clause, which `sharing` passes on like any other. The
leader keeps a `transcript` of each worker's inferences in its own recorder, so it ends with an ordinary refutation.
"""

"""Many obligations at once: green only if the checker, in this run, verifies the expected answer to each.

settings -> discovery -> runner -> record -> console, reports, github
                          |    |
     store - check_obligation  solve_obligation

`check_obligation` and `solve_obligation` run in different worker processes. Only the second loads the compiled prover,
and all that it can hand back is a certificate or a failure.
"""

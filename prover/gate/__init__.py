"""Many obligations at once: green only if the checker, in this run, verifies the expected answer to each.

settings -> discovery -> runner -> judging (in a worker) -> record -> console, reports
                                      |
                                    store
"""

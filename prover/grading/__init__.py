"""A person's own answer, turned into a certificate for the checker.

    answer -> lines, reasons -> models, cores or proofs -> certificate -> checker

`grader` is the way in. `proofs` walks through the lines, with `scopes` for what is known. `rules` has each judged by
`sums`, `cuts`, `cycles`, `resolution` or `chains`, which find the words for a mistake. Only the checker makes an answer
correct.
"""

"""A person's own answer, turned into a certificate for the checker.

    answer -> lines, reasons -> models, cores or proofs -> certificate -> checker

`grader` is the way in. `proofs` walks through the lines, and has each judged by `sums`, `cycles`, `resolution`,
`chains` or `cases`. These find the words for a mistake, and are not trusted: only the checker makes an answer correct.
"""

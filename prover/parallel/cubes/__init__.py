"""Cube-and-conquer: one hard query, split among workers, and their proofs joined into one ordinary section.

A cube is a tuple of search literals. Each worker encodes the same `snapshot` in the same way, so a literal of the
initial encoding means the same to all. A `worker` holds one part: an incremental search that takes cubes as assumptions
and keeps what it learns. The `coordinator` hands out the open cubes of the `tree`, and splits those that prove hard on
a variable chosen by `lookahead`. Nobody trusts any of this: the checker sees only resolution steps.
"""

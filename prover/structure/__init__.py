"""Constraints that clauses only spell out, recovered and refuted by means stronger than resolution.

The analyses are generators that yield the cost of what they have just done, in tenths of a microsecond or so, and
return what they found. So the caller can hold them to a fixed share of the search's work, without looking at a clock.
"""

"""The inference rules.

A rule is a function of the context, the literals of a clause in the order written, and the tokens after the colon. It
returns only if the clause follows: from the meaning of its terms alone, or for `resolve` from earlier clauses.
"""

from checker.rules.arithmetic import cycle, farkas, trichotomy
from checker.rules.definitions import define
from checker.rules.equality import congruence, transitivity
from checker.rules.resolution import resolve

RULES = {f.__name__.encode(): f for f in (define, resolve, farkas, cycle, trichotomy, transitivity, congruence)}

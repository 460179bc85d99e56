from z3 import *

days = BoolVector("day", 5)
print(AtMost(*days, 2), PbEq([(d, i + 1) for i, d in enumerate(days)], 14), sep="\n")
solve(PbEq([(d, 2**i) for i, d in enumerate(days)], 22))
solve(AtLeast(*days, 3), AtMost(*days, 2))
prove(PbLe([(d, 1) for d in days], 2) == (Sum(days) <= 2))
prove(PbGe([(days[0], 2), (days[1], -1)], 2) == And(days[0], Not(days[1])))

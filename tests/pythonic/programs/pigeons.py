from z3 import *

nests = [[Bool(f"p{i}_{j}") for j in range(4)] for i in range(5)]
s = Solver()
s.set("timeout", 60000)
s.add(*map(Or, nests))
for column in zip(*nests, strict=True):
    s.add(AtMost(*column, 1))
print(s.check(), len(s.statistics()) > 0)

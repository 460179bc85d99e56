from z3 import *

xs = IntVector("variable", 8)
s = Solver()
s.add(Sum([i * x for i, x in enumerate(xs)]) > 0, Or([And(x > 0, x < 100) for x in xs]), Distinct(IntVector("v", 200)))
print(s)
pp([[x + 1 for x in xs], (xs[0], xs[1])])
solve([x == 10**12 + i for i, x in enumerate(xs)])

from z3 import *

weights, values = [12, 2, 1, 1, 4], [4, 2, 1, 2, 10]
take = BoolVector("take", 5)
o = Optimize()
o.add(Sum([t * w for t, w in zip(take, weights, strict=True)]) <= 15)
best = o.maximize(Sum([If(t, v, 0) for t, v in zip(take, values, strict=True)]))
print(o.check(), best.value().as_long(), [t for t in take if is_true(o.model()[t])])

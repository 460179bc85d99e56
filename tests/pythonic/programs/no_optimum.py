from z3 import *

x = Real("x")
for constraint, sense in ((x < 2, "maximize"), (x < 2, "minimize"), (x > 0, "minimize"), (x > 0, "maximize")):
    o = Optimize()
    o.add(constraint)
    h = getattr(o, sense)(x)
    print(o.check(), h.value())
w = BitVec("w", 8)
o = Optimize()
o.add(w & 5 == 0)
h = o.maximize(w)
print(o.check(), h.value(), o.model()[w].as_signed_long())
print(o)

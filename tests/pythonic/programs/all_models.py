from z3 import *

x, y = Ints("x y")
p = Bool("p")
s = Solver()
s.add(0 <= x, x <= y, y <= 2, p == (x + y > 1))
found = []
while s.check() == sat:
    m = s.model()
    found.append(sorted((str(d), str(m[d])) for d in m))
    s.add(Or([d() != m[d] for d in m if d.arity() == 0]))
print(len(found), sorted(found))

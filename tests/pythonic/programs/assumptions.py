from z3 import *

p1, p2, p3 = Bools("p1 p2 p3")
x, y = Ints("x y")
s = Solver()
s.set("core.minimize", True)
s.add(Implies(p1, x > 10), Implies(p1, y > x), Implies(p2, y < 5), Implies(p3, y > 0))
print(s.check(), s.check(p1, p2, p3), sorted(s.unsat_core(), key=str))
print(s.check([p1, p3, y < 13]), s.model()[y])
print(s.check(p3, y == 0), sorted(s.unsat_core(), key=str))

from z3 import *

A = DeclareSort("A")
x, y = Consts("x y", A)
f = Function("f", A, A)
s = Solver()
s.add(f(f(x)) == x, f(x) == y, x != y)
print(s.check())
m = s.model()
print(sorted(map(str, m[A])), m.sorts(), m.eval(f(m[x])).eq(m[y]), m.eval(x == y), x.sort() == A)
prove(Implies(And(f(f(f(x))) == x, f(f(x)) == x), f(x) == x))

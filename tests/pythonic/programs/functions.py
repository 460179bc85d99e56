from z3 import *

x, y = Ints("x y")
f = Function("f", IntSort(), IntSort())
s = Solver()
s.add(f(f(x)) == x, f(x) == y, x == 3, y == 5)
print(s.check())
m = s.model()
print(m.evaluate(f(f(x))), m.evaluate(f(5)), m[f].arity(), len(m), m[Int("other")], m.eval(x + Int("other")))
print(f.name(), f.arity(), f.domain(0), f.range(), f(x).decl() == f, is_func_decl(f))
print(m.eval(Int("other"), model_completion=True), m[Int("other")])
prove(Implies(x == y, f(x) == f(y)))

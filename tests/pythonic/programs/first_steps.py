from z3 import *

x, y = Int("x"), Int("y")
solve(x > 2, y > 1, x + 2 * y == 7)
solve(x > 4, x < 0)
solve(x + 1 == 3, show=True)
p, q = Bools("p q")
prove(And(p, q) == Not(Or(Not(p), Not(q))))
prove(x != 7)
print(x + y >= 3, Implies(p, q), x**2 + y**2 >= 1)

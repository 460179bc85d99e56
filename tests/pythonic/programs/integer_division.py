from z3 import *

x, y = Ints("x y")
for a, b in ((7, 2), (-7, 2), (7, -2), (-7, -2)):
    solve(x == IntVal(a) / b, y == IntVal(a) % b)
solve(x / 2 == 3, x % 2 == 1)
solve(ToReal(x) / 2 == 3.5)
solve(x * 1.5 == 6)
print((x / 2).sort(), (x / 2.0).sort(), x + True, IntVal(2.9))
s = Solver()
s.add(x == 5, y == 0, x / y == 9)
print(s.check(), s.model().eval(x / y))

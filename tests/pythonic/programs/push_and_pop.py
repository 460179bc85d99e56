from z3 import *

x, y = Ints("x y")
s = Solver()
print(s)
s.add(x > 10, y == x + 2)
print(s, s.check())
s.push()
s.add(y < 11)
print(s, s.check(), s.num_scopes())
s.pop()
s += x < 12
print(s.check(), s.check() == sat, s.check() != unsat, s.model())
with s:
    s.add(False)
    print(s.check())
for constraint in s.assertions():
    print(constraint)
s.reset()
print(len(s.assertions()), s.check(), s.model())

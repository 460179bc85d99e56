from z3 import *

a, b, c = Bools("a b c")
s = Solver()
s.add(a == And(Not(a), Not(b), Not(c)), b == (Sum([If(p, 1, 0) for p in (a, b, c)]) == 1))
print(s.check())
m = s.model()
for person in (a, b, c):
    print(person, "knight" if m[person] else "knave", is_true(m[person]), is_false(m[person]))

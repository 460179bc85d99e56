from z3 import *


def move(a, b, c, d):
    pour = And(a + b == c + d, Or(c == 0, d == 0, c == 3, d == 5))
    return And(0 <= c, c <= 3, 0 <= d, d <= 5, Or(And(b == d, c % 3 == 0), And(a == c, d % 5 == 0), pour))


small, big = [IntVal(0)], [IntVal(0)]
s = Solver()
while s.check(big[-1] == 4) == unsat:
    small.append(FreshInt())
    big.append(FreshInt())
    s.add(move(small[-2], big[-2], small[-1], big[-1]))
print([(s.model().eval(a), s.model().eval(b)) for a, b in zip(small, big, strict=True)])

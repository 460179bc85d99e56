from z3 import *

x = Real("x")
print(1 / 3, RealVal(1) / 3, Q(1, 3), x + 1 / 3, x + Q(1, 3), x + "1/3", x + 0.25)
solve(3 * x == 1)
s = Solver()
s.add(7 * x == -22)
print(s.check())
v = s.model()[x]
print(v, v.numerator_as_long(), v.denominator(), v.as_fraction(), v.as_decimal(5), is_rational_value(v), v.sexpr())
set_option(rational_to_decimal=True, precision=20)
solve(3 * x == 1)
set_option(rational_to_decimal=False, precision=10)
print(simplify(ToInt(RealVal("-2.5"))), simplify(IsInt(Q(4, 2))), IntVal(10) ** 30 + 1, simplify(IntVal(10) ** 30 + 1))

from z3 import *

x, y = Ints("x y")
solve(x * y == 35, 1 < x, x < y, y < 20)
solve(x**2 == 49, x < 0, x > -10)
prove(Real("r") ** 2 >= 0)
print(Product([x, y, 2]), Product([2, 3]), Sum([]), Abs(x))

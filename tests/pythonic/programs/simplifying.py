from z3 import *

x, y = Ints("x y")
p, q = Bools("p q")
print(simplify(x + y + 2 * x + 3), simplify(x < y + x + 2), simplify(x - y), simplify(2 * x <= 5), simplify(x != y))
print(simplify((x + y) * (x + y), som=True), simplify((x + 1) * (y + 2)), simplify(If(True, x, y) - x))
print(simplify(And(p, True, q, p)), simplify(Or(p, Not(p))), simplify(Not(Not(p))), simplify(p == False))
print(simplify(substitute(x * y + 1 > x, (x, IntVal(2)), (y, IntVal(3)))))

from z3 import *

f = Function("f", IntSort(), IntSort(), IntSort())
g = Function("g", IntSort(), IntSort())
x, y, a, b = Ints("x y a b")
law = ForAll([x, y], f(x, y) == f(y, x))
print(law, law.body(), law.num_vars(), law.var_name(0), law.var_sort(1), law.is_forall(), is_quantifier(law))
print(substitute_vars(law.body(), a, b), get_var_index(law.body().arg(0).arg(0)))
solve(law, f(a, b) > f(b, a))
solve(ForAll([x, y], Implies(g(x) == g(y), x == y), patterns=[MultiPattern(g(x), g(y))]), g(a) == g(b), a != b)
print(ForAll(x, Exists(y, f(x, y) > 0)).body().body())
prove(Implies(ForAll(x, g(x) > x), g(g(a)) > a))

from z3 import *

i, n, total = Ints("i n total")
invariant = And(0 <= i, i <= n, total == 2 * i)
after = substitute(invariant, (i, i + 1), (total, total + 2))
print(after)
prove(Implies(n >= 0, substitute(invariant, [(i, IntVal(0)), (total, IntVal(0))])))
prove(Implies(And(invariant, i < n), after))
prove(Implies(And(invariant, Not(i < n)), total == 2 * n))

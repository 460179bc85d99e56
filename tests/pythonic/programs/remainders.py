from z3 import *

n = Int("n")
solve(n % 3 == 2, n % 5 == 3, n % 7 == 2, n > 0, n < 105)
prove(Implies(n % 4 == 0, n % 2 == 0))

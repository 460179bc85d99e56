from z3 import *


def depends(package, needs):
    return And([Implies(package, need) for need in needs])


a, b, c, d, e = everything = Bools("a b c d e")
s = Solver()
s.add(depends(a, [b, Or(c, d)]), depends(d, [e]), Or(Not(b), Not(c)), a)
print(s.check(), sorted(decl.name() for decl in s.model() if is_true(s.model()[decl])))
print(s)

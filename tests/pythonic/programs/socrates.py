from z3 import *

Thing = DeclareSort("Thing")
human, mortal = Function("human", Thing, BoolSort()), Function("mortal", Thing, BoolSort())
socrates, x = Consts("socrates x", Thing)
axioms = [ForAll([x], Implies(human(x), mortal(x))), human(socrates)]
s = Solver()
s.add(axioms)
print(s, s.check(), s.model().eval(mortal(socrates)), s.check(Not(mortal(socrates))))
prove(Implies(And(axioms), Exists(x, mortal(x))))

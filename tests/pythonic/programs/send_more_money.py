from z3 import *

letters = S, E, N, D, M, O, R, Y = Ints("S E N D M O R Y")


def number(*digits):
    return Sum([digit * 10**place for place, digit in enumerate(reversed(digits))])


s = SolverFor("QF_LIA")
s.add(Distinct(*letters), S > 0, M > 0, *[And(d >= 0, d < 10) for d in letters])
s.add(number(S, E, N, D) + number(M, O, R, E) == number(M, O, N, E, Y))
print(s.check(), s.model().eval(number(M, O, N, E, Y)))
print(sorted((d.name(), s.model()[d].as_long()) for d in s.model().decls()))

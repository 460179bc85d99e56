from z3 import *

Colour, (red, green, blue) = EnumSort("Colour", ["red", "green", "blue"])
wa, nt, sa, q, nsw, v = regions = Consts("wa nt sa q nsw v", Colour)
borders = [(wa, nt), (wa, sa), (nt, sa), (nt, q), (sa, q), (sa, nsw), (sa, v), (q, nsw), (nsw, v)]
s = Solver()
s.add([left != right for left, right in borders])
s.add(wa == red, nt == green)
print(s.check(), [s.model()[region] for region in regions], s.model().eval(sa == blue), Colour, red.sort())
solve(Distinct(wa, nt, sa, q))
prove(Or(v == red, v == green, v == blue))
after = Function("after", Colour, Colour)
prove(Implies(And(after(red) == green, after(green) == blue, after(blue) == red), ForAll(v, after(v) != v)))
print(simplify(red == green), Colour.num_constructors(), Colour.constructor(2)(), blue.decl().name())

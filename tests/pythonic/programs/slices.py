from z3 import *

x = BitVec("x", 32)
parts = [Extract(i + 7, i, x) for i in range(0, 32, 8)]
print(Concat(parts))
s = Solver()
s.add(Concat(*parts) == 0xDEADBEEF)
print(s.check(), hex(s.model()[x].as_long()), [s.model().eval(SignExt(8, part)) for part in parts])
prove(ZeroExt(24, parts[0]) == x & 0xFF)
solve(Int2BV(Int("n"), 4) == 11, Int("n") > 16, Int("n") < 32)

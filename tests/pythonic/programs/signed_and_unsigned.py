from z3 import *

a, b = BitVecVal(-7, 8), BitVecVal(2, 8)
for e in (a / b, UDiv(a, b), a % b, SRem(a, b), URem(a, b), a >> 1, LShR(a, 1), a < b, ULT(a, b), a / 0, ~a, a * a):
    print(e, "=", simplify(e))
print(a.as_long(), a.as_signed_long(), a.sexpr(), a.size(), a.sort(), simplify(BV2Int(a, True)), simplify(a == 249))
x = BitVec("x", 8)
solve(x > 126)
solve(UGT(x, 254))
solve(x + 300 == 0)

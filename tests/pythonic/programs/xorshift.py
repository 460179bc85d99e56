from z3 import *


def step(x):
    x ^= x << 13
    x ^= LShR(x, 17)
    return x ^ (x << 5)


seed = BitVec("seed", 32)
s = Solver()
s.add(step(step(seed)) == simplify(step(step(BitVecVal(2463534242, 32)))))
print(s.check(), s.model(), s.check(seed != s.model()[seed]))

from z3 import *

x = BitVec("x", 32)
slow = Or([x == 2**i for i in range(32)])
prove(And(x != 0, x & (x - 1) == 0) == slow)
prove((x & (x - 1) == 0) == slow)

from z3 import *

x, y = BitVecs("x y", 16)
prove(((x ^ y) < 0) == Or(And(x < 0, y >= 0), And(x >= 0, y < 0)))
prove((x ^ (x >> 15)) - (x >> 15) == If(x < 0, -x, x))
prove(y ^ ((x ^ y) & If(x < y, BitVecVal(-1, 16), 0)) == If(x < y, x, y))
prove(RotateLeft(x, 4) == x << 4 | LShR(x, 12))
prove(Implies(x != 0, x != -x))

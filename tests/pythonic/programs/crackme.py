from z3 import *

key = [BitVec(f"key{i}", 8) for i in range(6)]
s = Solver()
state = BitVecVal(0x5A, 8)
for byte, wanted in zip(key, [24, 119, 51, 210, 242, 197], strict=True):
    state = (state ^ byte) * 3
    s.add(state == wanted)
print(s.check(), bytes(s.model()[byte].as_long() for byte in key))

from z3 import *

memory = Array("memory", BitVecSort(16), BitVecSort(8))
pointer = BitVec("pointer", 16)
for offset, byte in enumerate(b"z3py"):
    memory = Store(memory, 0x100 + offset, byte)
s = Solver()
s.add(ULT(pointer - 0x100, 3), Concat(memory[pointer + 1], memory[pointer]) == 0x7970)
print(s.check(), s.model()[pointer])

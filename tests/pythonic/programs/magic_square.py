from z3 import *

cells = IntVector("c", 9)
lines = [cells[i : i + 3] for i in (0, 3, 6)] + [cells[i::3] for i in range(3)] + [cells[::4], cells[2:7:2]]
s = Solver()
s.add(Distinct(cells), And([And(c > 0, c < 10) for c in cells]), cells[0] == 2, cells[2] < cells[6])
s.add([sum(line) == 15 for line in lines])
print(s.check(), [s.model()[c] for c in cells])

from z3 import *

Q = [Int(f"Q_{i + 1}") for i in range(6)]
s = Solver()
s.add([And(1 <= q, q <= 6) for q in Q] + [Distinct(Q)])
s.add([If(i == j, True, And(Q[i] - Q[j] != i - j, Q[i] - Q[j] != j - i)) for i in range(6) for j in range(i)])
boards = []
while s.check() == sat:
    m = s.model()
    boards.append([m[q].as_long() for q in Q])
    s.add(Or([q != m[q] for q in Q]))
print(sorted(boards))

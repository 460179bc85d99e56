from z3 import *

x, y = Ints("x y")
s = Solver()
s.set(unsat_core=True)
s.assert_and_track(x > 0, "positive")
s.assert_and_track(y != 1, "idle")
s.assert_and_track(x < 0, Bool("negative"))
print(s.check(), sorted(map(str, s.unsat_core())), Bool("idle") in s.unsat_core(), len(s.unsat_core()))

from z3 import *

x, p, w = Int("x"), Bool("p"), BitVec("w", 8)
for attempt in (
    lambda: 0 <= x <= 1,
    lambda: x + w,
    lambda: And(x, p),
    lambda: w + BitVec("v", 4),
    lambda: Solver().model(),
    lambda: Solver().pop(),
    lambda: Solver().add(x),
    lambda: Real("r") % 2,
    lambda: Extract(8, 0, w),
    lambda: Function("f", IntSort(), IntSort())(x, x),
    lambda: parse_smt2_string("(assert (> z 0))"),
    lambda: substitute(x, (x, 1)),
    lambda: x // 2,
):
    try:
        print(attempt())
    except (Z3Exception, TypeError) as error:
        print(type(error).__name__)
print(x == 1 or x == 2, bool(x == x), max(1, 2) * x)

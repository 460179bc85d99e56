from z3 import *

x, y = Ints("x y")
for priority in ("lex", "box", "pareto"):
    o = Optimize()
    o.set(priority=priority)
    o.add(x >= 0, y >= 0, x + y <= 3)
    mx, my = o.maximize(x), o.maximize(y)
    points = []
    while o.check() == sat:
        points.append((mx.value().as_long(), my.value().as_long()))
        if priority != "pareto":
            break
    print(priority, sorted(points), o.objectives())

from z3 import *

jobs = [[(0, 3), (1, 2), (2, 2)], [(0, 2), (2, 1), (1, 4)], [(1, 4), (2, 3)]]
o = Optimize()
end = Int("end")
tasks = []
for j, job in enumerate(jobs):
    ready = 0
    for k, (machine, length) in enumerate(job):
        start = Int(f"start_{j}_{k}")
        o.add(start >= ready)
        o.add([Or(start + length <= t, t + d <= start) for t, d, m in tasks if m == machine])
        tasks.append((start, length, machine))
        ready = start + length
    o.add(end >= ready)
h = o.minimize(end)
print(o.check(), h.value(), o.lower(h), o.upper(h), o.model()[end])

from z3 import *

bread, milk = Reals("bread milk")
o = Optimize()
o.add(bread >= 0, milk >= 0, 2 * bread + 8 * milk >= 11, 3.5 * bread + milk >= 6)
cost = o.minimize(0.3 * bread + 0.5 * milk)
print(o.check(), cost.value(), o.model())

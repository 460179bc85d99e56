from z3 import *

Owner, owners = EnumSort("Owner", ["ann", "bob", "cy"])
Pet, (cat, dog, fish) = EnumSort("Pet", ["cat", "dog", "fish"])
ann, bob, cy = owners
pet, house = Function("pet", Owner, Pet), Array("house", Owner, IntSort())
who = Const("who", Owner)
s = Solver()
s.add(Distinct([pet(o) for o in owners]), Distinct([house[o] for o in owners]))
s.add([And(house[o] >= 1, house[o] <= 3) for o in owners])
s.add(pet(ann) != cat, pet(bob) == dog, pet(who) == fish, house[who] > house[bob], house[cy] > house[who])
print(s.check(), s.model()[who], [(o, s.model().eval(pet(o)), s.model().eval(house[o])) for o in owners])

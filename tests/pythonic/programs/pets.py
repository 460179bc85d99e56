from z3 import *

dog, cat, mouse = Ints("dog cat mouse")
solve(dog >= 1, cat >= 1, mouse >= 1, dog + cat + mouse == 100, 1500 * dog + 100 * cat + 25 * mouse == 10000)

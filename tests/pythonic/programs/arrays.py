from z3 import *

A = Array("A", IntSort(), IntSort())
x, y, i, j = Ints("x y i j")
print(A[x], Select(A, x), Store(A, x, 10), simplify(Select(Store(A, 2, x + 1), 2)), A.sort(), A.range())
solve(A[x] == x, Store(A, x, y) == A, x != y)
swapped = Store(Store(A, i, A[j]), j, A[i])
prove(Store(Store(swapped, i, swapped[j]), j, swapped[i]) == A)
ones = K(IntSort(), 1)
solve(x == ones[7] + Store(ones, 3, 5)[3])
s = Solver()
s.add(A == Store(ones, 2, 9))
print(s.check(), s.model()[A], [s.model().eval(A[k]) for k in range(4)])

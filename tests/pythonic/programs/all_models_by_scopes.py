from z3 import *


def models(s, terms):
    if s.check() == sat:
        m = s.model()
        yield m
        for i in range(len(terms)):
            s.push()
            s.add(terms[i] != m.eval(terms[i], model_completion=True))
            s.add([t == m.eval(t, model_completion=True) for t in terms[:i]])
            yield from models(s, terms[i:])
            s.pop()


bits = BoolVector("b", 5)
s = Solver()
s.add(Or(bits[0], bits[1]), Xor(bits[2], bits[3]))
print(sorted("".join("01"[is_true(m.eval(b, True))] for b in bits) for m in models(s, bits)))

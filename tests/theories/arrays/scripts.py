"""Random scripts over arrays, and the classical families of hard ones."""

from tests.theories.equality.scripts import Generator

WORD, BIT = "(_ BitVec 2)", "(_ BitVec 1)"
BASIC = ["Bool", "Int", "Real", "U", WORD, BIT]


def array(index, element):
    return f"(Array {index} {element})"


class ArrayGenerator(Generator):
    """One or two array sorts, the second perhaps nested, with functions that take and give their members."""

    def __init__(self, random, basic=BASIC):
        self.parts = {}
        sorts = random.choices(basic, k=2)
        for _ in range(random.choice([1, 1, 2])):
            parts = (random.choice(sorts[:1] * 3 + sorts), random.choice(sorts[1:] * 3 + sorts))
            self.parts[array(*parts)] = parts
            sorts.append(array(*parts))
        symbols = {f"{letter}{number}": ((), sort) for number, sort in enumerate(sorts) for letter in "abc"}
        symbols |= {"p": ((), "Bool"), "q": ((), "Bool"), "P": ((sorts[-1],), "Bool")}
        symbols |= {name: ((random.choice(sorts),), random.choice(sorts)) for name in "fgh"}
        super().__init__(random, symbols)
        self.sorts = self.sorts + list(self.parts)
        for _ in range(random.randint(0, 12)):
            self.grow()

    def grow(self):
        random, pick = self.random, self.pick
        sort, (index, element) = random.choice(list(self.parts.items()))
        choice = random.random()
        if choice < 0.3:
            self.pool[sort].append(f"(store {pick(sort)} {pick(index)} {pick(element)})")
        elif choice < 0.65:
            self.pool[element].append(f"(select {pick(sort)} {pick(index)})")
        elif choice < 0.72 and "U" not in index:  # z3 takes a declared sort to be infinite
            self.pool[sort].append(f"((as const {sort}) {pick(element)})")
        elif choice < 0.8 and WORD in self.pool:
            self.pool[WORD].append(random.choice([f"#b{random.randrange(4):02b}", f"(bvadd {pick(WORD)} #b01)"]))
        else:
            super().grow()

    def assertion(self):
        return f"(assert {self.literal()})" if self.random.random() < 0.15 else super().assertion()


def _declarations(index, names, arrays):
    sorts = "(declare-sort I 0)(declare-sort E 0)" if index == "I" else ""
    element = "E" if index == "I" else index
    constants = [f"(declare-const {name} {element if name[0] == 'e' else index})" for name in names]
    return sorts + "".join(constants + [f"(declare-const {name} {array(index, element)})" for name in arrays])


def _within(bindings, formula):
    lets = "".join(f"(let (({name} {term})) " for name, term in bindings)
    return f"(assert {lets}{formula}{')' * len(bindings)})(check-sat)"


def storecomm(random, size, index="I", valid=True):
    """Stores at different indices commute (Armando, Bonacina, Ranise and Schulz, 2009, as the next two)."""
    names = [f"i{k}" for k in range(size)]
    bindings = [("x0", "a"), ("y0", "a")]
    for k, other in enumerate(random.sample(range(size), size)):
        bindings += [(f"x{k + 1}", f"(store x{k} i{k} e{k})"), (f"y{k + 1}", f"(store y{k} i{other} e{other})")]
    apart = [f"(assert (not (= {i} {j})))" for k, i in enumerate(names) for j in names[:k]] if valid else []
    head = _declarations(index, names + [f"e{k}" for k in range(size)], "a")
    return head + "".join(apart) + _within(bindings, f"(not (= x{size} y{size}))")


def swap(random, size, index="I", valid=True):
    """Swapping two elements does not depend on which is written first."""
    bindings = [("x0", "a"), ("y0", "a")]
    for k in range(size):
        i, j = (f"i{random.randrange(size)}" for _ in range(2))
        m = j if valid or k < size - 1 else f"i{size}"
        bindings.append((f"x{k + 1}", f"(store (store x{k} {i} (select x{k} {j})) {j} (select x{k} {i}))"))
        bindings.append((f"y{k + 1}", f"(store (store y{k} {m} (select y{k} {i})) {i} (select y{k} {m}))"))
    head = _declarations(index, [f"i{k}" for k in range(size + 1)], "a")
    return head + _within(bindings, f"(not (= x{size} y{size}))")


def storeinv(random, size, index="I", valid=True):
    """If two arrays are equal after they have traded some elements, they were equal before."""
    bindings = [("x0", "a"), ("y0", "b")]
    for k in range(size):
        read = f"i{k}" if valid or k < size - 1 else f"i{size}"
        bindings.append((f"x{k + 1}", f"(store x{k} i{k} (select y{k} i{k}))"))
        bindings.append((f"y{k + 1}", f"(store y{k} i{k} (select x{k} {read}))"))
    head = _declarations(index, [f"i{k}" for k in range(size + 1)], "ab")
    return head + _within(bindings, f"(and (= x{size} y{size}) (not (= a b)))")


def conditional_writes(random, size, index="I", valid=True):
    """A run of writes that may or may not happen, at other indices, leaves an element as it was."""
    bindings = [("x0", "a")] + [
        (f"x{k + 1}", f"(ite (= e{k} e{k + 1}) (store x{k} i{k} e{k}) x{k})") for k in range(size)
    ]
    apart = "".join(f"(assert (not (= j i{k})))" for k in range(not valid, size))
    head = _declarations(index, ["j", *(f"{letter}{k}" for letter in "ie" for k in range(size + 1))], "ab")
    changed = f"(and (= b x{size}) (not (= (select b j) (select a j))))" if valid else f"(not (= a x{size}))"
    return head + apart + _within(bindings, changed)


FAMILIES = [storecomm, swap, storeinv, conditional_writes]

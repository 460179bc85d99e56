"""Random scripts over uninterpreted functions, with few enough terms that congruences are common."""

DECLARED = {
    "a": ((), "U"),
    "b": ((), "U"),
    "c": ((), "U"),
    "d": ((), "U"),
    "v": ((), "V"),
    "w": ((), "V"),
    "p": ((), "Bool"),
    "q": ((), "Bool"),
    "f": (("U",), "U"),
    "g": (("U", "U"), "U"),
    "h": (("U",), "V"),
    "k": (("Bool", "V"), "U"),
    "m": (("Bool",), "Bool"),
    "P": (("U",), "Bool"),
    "R": (("U", "U"), "Bool"),
}


def numeric(sort):
    return {
        "x": ((), sort),
        "y": ((), sort),
        "z": ((), sort),
        "u": ((), sort),
        "a": ((), "U"),
        "b": ((), "U"),
        "p": ((), "Bool"),
        "f": ((sort,), sort),
        "g": ((sort, sort), sort),
        "into": ((sort,), "U"),
        "out": (("U",), sort),
        "k": (("Bool",), sort),
        "P": ((sort,), "Bool"),
    }


class Generator:
    """Terms are built from a growing pool, so that they share subterms."""

    def __init__(self, random, symbols, differences=False):
        self.random = random
        self.symbols = symbols
        self.differences = differences
        self.pool = {"Bool": ["true", "false"]}
        for name, (parameters, result) in symbols.items():
            if not parameters:
                self.pool.setdefault(result, []).append(name)
        self.sorts = [sort for sort in self.pool if sort != "Bool"]
        self.numbers = [sort for sort in self.sorts if sort in ("Int", "Real")]
        self.functions = [name for name, (parameters, _) in symbols.items() if parameters]
        self.functions = random.sample(self.functions, random.randint(1, 4))
        for _ in range(random.randint(2, 22)):
            self.grow()

    def pick(self, sort):
        return self.random.choice(self.pool[sort])

    def grow(self):
        choice = self.random.random()
        if choice < 0.65:
            name = self.random.choice(self.functions)
            parameters, sort = self.symbols[name]
            text = f"({name} {' '.join(map(self.pick, parameters))})"
        elif choice < 0.75:
            sort = self.random.choice(self.sorts)
            text = f"(ite {self.literal()} {self.pick(sort)} {self.pick(sort)})"
        elif choice < 0.85 or not self.numbers:
            sort, text = "Bool", self.literal()
        else:
            sort = self.random.choice(self.numbers)
            number = str(self.random.randint(0, 2)) + (".0" if sort == "Real" else "")
            shapes = [number, f"(+ {self.pick(sort)} {number})"]
            if not self.differences:
                shapes += [f"(- {self.pick(sort)} {self.pick(sort)})", f"(* {number} {self.pick(sort)})"]
            text = self.random.choice(shapes)
        self.pool[sort].append(text)

    def literal(self):
        choice = self.random.random()
        sort = self.random.choice(self.sorts + self.numbers * 2 + self.sorts[:1])
        if choice < 0.25:
            atom = self.pick("Bool")
        elif choice < 0.3:
            atom = f"(distinct {self.pick(sort)} {self.pick(sort)} {self.pick(sort)})"
        elif choice < 0.7 and sort in self.numbers:
            atom = f"({self.random.choice(['<=', '>='])} {self.pick(sort)} {self.pick(sort)})"
        else:
            atom = f"(= {self.pick(sort)} {self.pick(sort)})"
        return atom if self.random.random() < 0.6 else f"(not {atom})"

    def assertion(self):
        arms = []
        for _ in range(self.random.choice([1, 2, 2, 3, 3])):
            conjuncts = [self.literal() for _ in range(self.random.choice([1, 1, 1, 2, 3]))]
            arms.append(f"(and {' '.join(conjuncts)} true)" if conjuncts[1:] else conjuncts[0])
        return f"(assert (or {' '.join(arms)} false))" if len(arms) == 1 else f"(assert (or {' '.join(arms)}))"

    def script(self):
        """Queries follow each other as assertions come and go."""
        lines = ["(declare-sort U 0)", "(declare-sort V 0)"]
        for name, (parameters, result) in self.symbols.items():
            lines.append(f"(declare-fun {name} ({' '.join(parameters)}) {result})")
        depth = 0
        for _ in range(self.random.randint(1, 5)):
            if self.random.random() < 0.4:
                lines.append("(push 1)")
                depth += 1
            lines += [self.assertion() for _ in range(self.random.randint(2, 14))]
            lines.append("(check-sat)")
            self.grow()
            if depth and self.random.random() < 0.6:
                lines.append("(pop 1)")
                depth -= 1
        return "\n".join(lines)

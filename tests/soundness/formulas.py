"""Random terms, as nested tuples, over the declarations of `tests.checker.writing`, and random scripts."""

from tests.checker.writing import CONSTANTS, DECLARATIONS

COMPARISONS = ["<", "<=", ">", ">=", "="]
INTEGERS = ["0", "1", "2", "3", "-1", "-2", "-3", "7", "4294967296"]
NUMBERS = {"Int": INTEGERS, "Real": [*INTEGERS, "0.5", "-1.5", "0.25"]}

# For each sort, the shapes of its terms. A sort stands for a term, and `#` with a sort for a non-zero number.
SHAPES = {
    "Bool": "not Bool|and Bool Bool|and Bool Bool Bool|or Bool|or Bool Bool|=> Bool Bool|=> Bool Bool Bool|"
    "xor Bool Bool|= Bool Bool|= U U|= Real Int|distinct U U U|distinct Bool Bool|distinct Int Real Int|"
    "ite Bool Bool Bool|P U|< Real Real|<= Int Int|> Int Real|>= Real Int|is_int Real",
    "Int": "+ Int Int|- Int|- Int Int Int|* #Int Int|div Int #Int|mod Int #Int|abs Int|to_int Real|ite Bool Int Int|"
    "G Bool Int",
    "Real": "+ Real Int Real|- Real Real|* Real #Real #Int|/ Real #Real|/ Int #Int #Int|abs Real|to_real Int|"
    "ite Bool Real Int|F Real",
    "U": "f U|g U|h U U|ite Bool U U",
}
ABBREVIATIONS = {
    "Bool": ["xor Bool Bool Bool", "= Bool Bool Bool", "= U U U", "< Int Real Int", ">= Int Int Int Int"],
    "Int": ["div Int #Int #Int"],
}


def term(random, sort, depth, names=None):
    """With `names`, which gives the sort of each name in force, the term may use everything that a script may."""
    if sort[0] == "#":
        return random.choice(NUMBERS[sort[1:]][1:])
    if depth == 0 or random.random() < 0.15:
        leaves = CONSTANTS[sort].split() if names is None else [name for name in names if names[name] == sort]
        if sort == "U" or (leaves and random.random() < 0.75):
            name = random.choice(leaves)
            return f"|{name}|" if names and random.random() < 0.1 else name
        return random.choice(NUMBERS.get(sort, ["true", "false"]))
    shapes = SHAPES[sort].split("|")
    if names is not None:
        if random.random() < 0.2:
            bound = rebound(random)
            bindings = tuple((name, term(random, bound[name], depth - 1, names)) for name in bound)
            return ("let", bindings, term(random, sort, depth - 1, names | bound))
        macros = [f"{name} {' '.join(rank[1:])}" for name, rank in names.items() if rank[:1] == (sort,)]
        shapes += ABBREVIATIONS.get(sort, []) + macros * 5
    head, *arguments = random.choice(shapes).split()
    return (head, *(term(random, argument, depth - 1, names) for argument in arguments))


def rebound(random):
    """Names for a let or for parameters, most of which shadow a declaration."""
    return {name: random.choice(["Bool", "Int", "U"]) for name in random.sample(["p", "i", "x", "a", "v"], 2)}


def text(item):
    return item if isinstance(item, str) else f"({' '.join(map(text, item))})"


def script(random, depth=3):
    """A list of commands with several queries, scopes, definitions, and names that come back with other sorts."""
    levels = [{name: sort for sort, names in CONSTANTS.items() for name in names.split()}]
    commands = [DECLARATIONS]
    for _ in range(random.randint(4, 12)):
        names, name, sort = levels[-1], random.choice("smn"), random.choice(["Bool", "Int", "U"])
        kind = random.choice(["assert"] * 4 + ["push", "pop", "pop", "declare", "define", "named", "query"])
        if kind == "push":
            count = random.randint(1, 2)
            levels += [dict(names) for _ in range(count)]
            commands.append(f"(push {count})")
        elif kind == "pop" and len(levels) > 1:
            count = random.randrange(1, len(levels))
            del levels[-count:]
            commands.append(f"(pop {count})")
        elif kind == "declare" and name not in names:
            commands.append(f"(declare-const {name} {sort})")
            names[name] = sort
        elif kind == "define" and name not in names:
            bound = rebound(random)
            body = term(random, sort, depth - 1, names | bound)
            commands.append(text(("define-fun", name, tuple(bound.items()), sort, body)))
            names[name] = (sort, *bound.values())
        elif kind == "named" and name not in names:
            commands.append(text(("assert", ("!", term(random, "Bool", depth, names), ":named", name))))
            names[name] = "Bool"
        elif kind == "query":
            commands.append("(check-sat)")
        else:
            commands.append(text(("assert", term(random, "Bool", depth, names))))
    return [*commands, "(check-sat)"]

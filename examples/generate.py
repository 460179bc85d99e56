"""Propositional problems of any size.

    python examples/generate.py pigeons 20 --shuffle 1 | refute -

`--shuffle` renames the variables, flips their signs and mixes the clauses, so that nothing shows where they came from.
"""

import argparse
import random
from itertools import combinations, product


def at_most_one(literals):
    return [[-first, -second] for first, second in combinations(literals, 2)]


def pigeons(count):
    """So many pigeons, each in a hole of its own, with one hole too few. Unsatisfiable."""
    rows = [[pigeon * (count - 1) + hole for hole in range(1, count)] for pigeon in range(count)]
    return rows + [clause for hole in zip(*rows, strict=True) for clause in at_most_one(hole)]


def parity(vertices, seed=0):
    """Choose edges of a random 4-regular graph so that just one vertex has an odd number (Tseitin). Unsatisfiable."""
    if vertices < 5:
        raise ValueError("a 4-regular graph has at least 5 vertices")
    generator, ends = random.Random(seed), list(range(vertices)) * 4
    edges = set()
    while len(edges) < 2 * vertices:
        generator.shuffle(ends)
        edges = {(min(pair), max(pair)) for pair in zip(ends[::2], ends[1::2], strict=True) if pair[0] != pair[1]}
    incident = [[] for _ in range(vertices)]
    for number, edge in enumerate(sorted(edges), 1):
        for vertex in edge:
            incident[vertex].append(number)
    return [
        [-edge if chosen else edge for edge, chosen in zip(incident[vertex], choice, strict=True)]
        for vertex in range(vertices)
        for choice in product((0, 1), repeat=4)
        if sum(choice) % 2 != (vertex == 0)
    ]


def chessboard(side):
    """Cover a board with dominoes, after cutting off two opposite corners. Unsatisfiable."""
    if side < 2:
        raise ValueError("the board needs a side of at least 2")
    covers = {square: [] for square in product(range(side), repeat=2)}
    del covers[0, 0], covers[side - 1, side - 1]
    dominoes = [((row, column), other) for row, column in covers for other in ((row + 1, column), (row, column + 1))]
    for number, domino in enumerate((domino for domino in dominoes if domino[1] in covers), 1):
        for square in domino:
            covers[square].append(number)
    return [clause for options in covers.values() for clause in (options, *at_most_one(options))]


def frequencies(stations, available):
    """Radio stations in a ring, where neighbours need different frequencies. An odd ring needs three."""
    rows = [[station * available + each + 1 for each in range(available)] for station in range(stations)]
    clashes = [[-a, -b] for station, row in enumerate(rows) for a, b in zip(rows[station - 1], row, strict=True)]
    return [clause for row in rows for clause in (row, *at_most_one(row))] + clashes


def programs(conditions, faulty=False):
    """The claim that two chains of `if` pick the same branch, one testing forward and one backward. In plain text."""
    forward, backward = f"f{conditions}", "f0"
    for index in reversed(range(conditions)):
        forward = f"if c{index} then f{index} else {forward}"
    for index in range(1, conditions + 1):
        none_before = " and ".join(f"not c{earlier}" for earlier in range(faulty and index > 1, index))
        backward = f"if {none_before} then f{index} else {backward}"
    names = [f"{letter}{index}" for index in range(conditions) for letter in "cf"]
    return f"bool {', '.join([*names, f'f{conditions}'])}\nprove ({backward}) <-> ({forward})\n"


def shuffled(clauses, seed):
    generator = random.Random(seed)
    count = variable_count(clauses)
    names = [0] + [generator.choice((-1, 1)) * name for name in generator.sample(range(1, count + 1), count)]
    renamed = [[names[literal] if literal > 0 else -names[-literal] for literal in clause] for clause in clauses]
    return [generator.sample(clause, len(clause)) for clause in generator.sample(renamed, len(renamed))]


def variable_count(clauses):
    return max((abs(literal) for clause in clauses for literal in clause), default=0)


def dimacs(clauses):
    lines = [" ".join(map(str, [*clause, 0])) for clause in clauses]
    return "\n".join([f"p cnf {variable_count(clauses)} {len(clauses)}", *lines, ""])


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    families = parser.add_subparsers(required=True, metavar="FAMILY")
    for family, *sizes in [
        (pigeons, "count"),
        (parity, "vertices"),
        (chessboard, "side"),
        (frequencies, "stations", "available"),
        (programs, "conditions"),
    ]:
        command = families.add_parser(family.__name__, help=family.__doc__)
        command.set_defaults(family=family)
        for size in sizes:
            command.add_argument(size, type=int)
        if family is parity:
            command.add_argument("--seed", type=int, default=0, help="for the graph")
        if family is programs:
            command.add_argument("--faulty", action="store_true", help="forget to test the first condition again")
        else:
            command.add_argument("--shuffle", type=int, metavar="SEED")
    arguments = vars(parser.parse_args())
    family, seed = arguments.pop("family"), arguments.pop("shuffle", None)
    if any(size < 1 for name, size in arguments.items() if name not in ("seed", "faulty")):
        parser.error("a size must be at least 1")
    try:
        problem = family(**arguments)
    except ValueError as error:
        parser.error(str(error))
    print(problem if family is programs else dimacs(problem if seed is None else shuffled(problem, seed)), end="")


if __name__ == "__main__":
    main()

"""Certificates for tests, with terms spelled out: `{(< x 1)}` becomes a number, after the `term` records it needs."""

import io
import re
from fractions import Fraction

from checker.audit import check

CONSTANTS = {"Bool": "p q r", "Int": "i j k", "Real": "x y z", "U": "a b c d"}
SORTS = {name: sort for sort, names in CONSTANTS.items() for name in names.split()}
FUNCTIONS = {"f": "U U", "g": "U U", "h": "U U U", "P": "Bool U", "F": "Real Real", "G": "Int Bool Int"}  # result first
DECLARATIONS = (
    "(declare-sort U 0)"
    + "".join(f"(declare-const {name} {sort})" for name, sort in SORTS.items())
    + "".join(
        f"(declare-fun {name} ({' '.join(rank.split()[1:])}) {rank.split()[0]})" for name, rank in FUNCTIONS.items()
    )
    + "\n"
)
START = "refute-certificate 1\nquery 1\n"


def parse(text):
    """One S-expression, as nested tuples."""
    stack = [[]]
    for token in re.findall(r"[()]|[^\s()]+", text):
        if token == "(":
            stack.append([])
        else:
            item = tuple(stack.pop()) if token == ")" else token
            stack[-1].append(item)
    return stack[0][0]


def spelled_out(template, constants=()):
    """`constants` has the tokens of the sorts of any further ones."""
    lines, numbers = [], {}

    def define(kind, key, body):
        if key not in numbers:
            text = body()
            numbers[key] = str(len(numbers) + 1)
            lines.append(f"{kind} {numbers[key]} {text}")
        return numbers[key]

    def record(term):
        if term in constants:
            return f"const {term} {constants[term]}"
        if term in SORTS:
            return f"const {term} {SORTS[term].replace('U', '|U|')}"
        if isinstance(term, str):
            return term if term in ("true", "false") else f"num {Fraction(term)}"
        head, *arguments = term
        if head in FUNCTIONS:
            head = "apply " + define("function", head, lambda: f"{term[0]} {FUNCTIONS[term[0]].replace('U', '|U|')}")
        return " ".join([head, *map(number, arguments)])

    def number(term):
        return define("term", term, lambda: record(term))

    for line in template.split("\n"):
        line = re.sub(r"\{(.*?)\}", lambda match: number(parse(match[1])), line)
        lines.append(line.strip())
    return "\n".join(lines) + "\n"


def audit(problem, certificate):
    problem, certificate = (each.encode() if isinstance(each, str) else each for each in (problem, certificate))
    return check(problem, io.BytesIO(certificate))


def outcome(problem, certificate):
    """The answers joined by spaces, or the reason for the failure."""
    result = audit(problem, certificate)
    return str(result.failure) if result.failure else " ".join(verdict.answer for verdict in result.verdicts)


def run(commands, records):
    """The outcome for a script under the usual declarations, and a certificate from its first section on."""
    return outcome(DECLARATIONS + commands, spelled_out(START + records))


def judge(steps):
    """`accepted`, or the reason why one of these steps is not."""
    result = run("(check-sat)", steps + "\nunknown")
    return "accepted" if result == "unknown" else result

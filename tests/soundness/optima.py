"""Z3, as a plain solver, judges a verdict on a script with objectives. Each command must have a line to itself."""

import re
from fractions import Fraction

from tests.soundness.judge import answers

PREFERENCE = re.compile(r"^\((minimize|maximize|assert-soft) (.*)\)$", re.MULTILINE)
SOFT = re.compile(r"(.*?)(?: :weight (?P<weight>\S+|\(.*\)))?(?: :id (?P<id>\S+))?")
FAR, NEAR = 10**15, Fraction(1, 10**15)


def number(value):
    return f"(/ {value.numerator} {value.denominator})"


def split(script):
    """The script without objectives and queries, the last query, and the objectives then in force, with their signs."""
    *lines, query = script.strip().split("\n")
    levels = [[]]
    for line in lines:
        if line.startswith("(push"):
            levels.append([])
        elif line.startswith("(pop"):
            levels.pop()
        elif match := PREFERENCE.match(line):
            levels[-1].append(match)
    groups = {}
    for match in (match for level in levels for match in level):
        if match[1] == "assert-soft":
            soft = SOFT.fullmatch(match[2])
            groups.setdefault(soft["id"], (1, []))[1].append(f"(ite {soft[1]} 0 {soft['weight'] or 1})")
        else:
            groups[match] = (1 if match[1] == "minimize" else -1, [match[2]])
    plain = [line for line in lines if not PREFERENCE.match(line) and not line.startswith("(check-sat")]
    return "\n".join(plain), query, [(sign, f"(+ 0 {' '.join(parts)})") for sign, parts in groups.values()]


def is_true(script, verdict):
    """Whether a verdict of the checker holds of the query with which the script ends."""
    plain, query, objectives = split(script)
    claim, *values = verdict.split()
    held = []

    def can_be(sign, term, relation, value):
        bound = f"({relation} (* {sign} {term}) {number(sign * Fraction(value))})"
        return answers(f"{plain}(assert (and {' '.join(held)} {bound})){query}") == ["sat"]

    if claim in ("sat", "unsat", "unknown"):
        return claim == "unknown" or answers(plain + query) == [claim]
    attained = len(values) - (claim == "unattained")
    for (sign, term), value in zip(objectives, values[:attained], strict=False):
        if can_be(sign, term, "<", value) or not can_be(sign, term, "=", value):
            return False
        held.append(f"(= {term} {number(Fraction(value))})")
    if claim == "optimal":
        return attained == len(objectives)
    sign, term = objectives[attained]
    if claim == "unbounded":
        return can_be(sign, term, "<", -sign * FAR)
    return can_be(sign, term, "<", Fraction(values[-1]) + sign * NEAR) and not can_be(sign, term, "<=", values[-1])

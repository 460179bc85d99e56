"""Resolution, replayed as unit propagation along a given list of clauses."""

from checker.errors import Invalid
from checker.rules.context import Context


def resolve(context: Context, literals: list[int], hints: list[bytes]) -> None:
    """Sound because an assignment that made the clause false and the hints true would make the last hint false."""
    if not hints:
        raise Invalid("there are no hints")
    clauses, false = context.clauses, set(literals)
    for hint in hints[:-1]:
        unit = 0  # the hint's literal that is not false, if there is just one
        for literal in clauses[hint]:
            if literal not in false:
                if unit and unit != literal:
                    unit = 0
                    break
                unit = literal
        if not unit:
            count = len(set(clauses[hint]) - false)
            raise Invalid(f"hint {hints.index(hint) + 1} has {count} literals that are not false, not one")
        false.add(-unit)
    if not false.issuperset(clauses[hints[-1]]):
        raise Invalid("the last hint is not false")

"""Resolution, replayed as unit propagation along a given list of clauses."""

from checker.errors import Invalid
from checker.rules.context import Context


def resolve(context: Context, literals: list[int], hints: list[bytes]) -> None:
    """Sound because an assignment that made the clause false and the hints true would make the last hint false."""
    if not hints:
        raise Invalid("there are no hints")
    *units, last = map(context.clauses.__getitem__, hints)
    false = set(literals)
    try:
        for premise in units:
            (unit,) = premise - false
            false.add(-unit)
    except ValueError:
        reason = f"hint {units.index(premise) + 1} has {len(premise - false)} literals that are not false, not one"
        raise Invalid(reason) from None
    if not last <= false:
        raise Invalid("the last hint is not false")

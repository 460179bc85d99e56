"""An optimum or the lack of one, its shadow prices, and the amount by which a linear program fails."""

from __future__ import annotations

from prover.explain.certificate import OptimumClaim
from prover.explain.document import Block, Paragraph, Span, Table, Text, faint, listed, math
from prover.explain.notation import Notation
from prover.explain.views.citing import constraint_text
from prover.frontend.optima import approximately
from prover.solving.optimisation.objective import Objective
from prover.terms.numbers import Number

LONGEST_EXACT = 24  # characters of a price; a longer one is shown as a decimal alone
MOST_SUMMANDS = 12
MOST_STEPS = 40


def statement(notation: Notation, claim: OptimumClaim) -> list[Block]:
    """A sentence for each objective that the claim is about."""
    blocks: list[Block] = []
    attained = len(claim.values) - (claim.status == "unattained")
    for rank, objective in enumerate(claim.objectives[: attained + 1]):
        opening, name = "Among those solutions, the" if rank else "The", _name(notation, objective)
        if rank < attained:
            extreme = "greatest" if objective.maximise else "least"
            text = [f"{opening} {extreme} value of ", *name, " is ", *_exact(notation, claim.values[rank]), "."]
        elif claim.status == "unbounded":
            text = [f"{opening} value of ", *name, f" has no {'upper' if objective.maximise else 'lower'} bound."]
            text += [
                " The values below stay a solution, and get better, each time that ",
                *_steps(notation, claim),
                ".",
            ]
        else:
            text = [f"{opening} value of ", *name, " comes as near to ", *_exact(notation, claim.values[rank])]
            text += [
                " as one likes, but never reaches it. The values below stay a solution if ",
                *_steps(notation, claim),
            ]
            text += [", and again for each further step of half the size of the one before."]
        blocks.append(Paragraph(text))
    return blocks


def prices(notation: Notation, claim: OptimumClaim) -> list[Block]:
    assert claim.prices is not None
    objective = claim.objectives[0]
    rows: list[list[Text]] = []
    for constraint, part, price in claim.prices:
        is_whole = part.literal == constraint.clause[0]
        stated = constraint_text(notation, constraint) if is_whole else math(notation.literal(part.literal))
        is_short = len(notation.number(price)) <= LONGEST_EXACT
        shown = _exact(notation, price) if is_short else [f"about {approximately(price)}"]
        rows.append([[Span("name", constraint.label)], [stated], shown])
    words: Text = [
        "Multiply each of these constraints by its shadow price, and add them up. The sum says that the objective is ",
        f"at {'most' if objective.maximise else 'least'} ",
        *_exact(notation, claim.values[0]),
        ". That bound moves by a constraint's price for each unit added to its limit. All other prices are 0.",
    ]
    return [Paragraph(words), Table("lwl", rows)]


def shortfall(notation: Notation, amount: Number) -> list[Block]:
    if not amount:
        return [Paragraph(["Real values can meet all the constraints. Whole numbers cannot."])]
    text = [math(approximately(amount))] if len(notation.number(amount)) > LONGEST_EXACT else _exact(notation, amount)
    meaning = ": any values miss some constraint by that much, and some real values miss none by more."
    return [Paragraph(["They fail by ", *text, meaning])]


def _name(notation: Notation, objective: Objective) -> Text:
    if len(objective.coefficients) > MOST_SUMMANDS:
        return ["the objective"]
    parts = objective.term.arguments
    return [math(notation.term(objective.term if parts[1:] else parts[0]))]


def _exact(notation: Notation, value: Number) -> Text:
    return [math(notation.number(value)), *[faint(f" ({approximately(value)})")] * (value.denominator != 1)]


def _steps(notation: Notation, claim: OptimumClaim) -> Text:
    changes: list[Text] = []
    for (function, arguments), step in list(claim.steps.items())[:MOST_STEPS]:
        listing = ", ".join(map(notation.value, arguments, function.parameters)) or "anything else"
        name = notation.name(function) + (f"({listing})" if function.parameters else "")
        changes.append(
            [math(name), f" {'rises' if step > 0 else 'falls'} by ", math(notation.number(max(step, -step)))]
        )
    return listed(changes + [[f"{len(claim.steps) - MOST_STEPS} more change"]] * (len(claim.steps) > MOST_STEPS))

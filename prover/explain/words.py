"""A refutation over bit-vectors, told in the user's own formulas. Its steps speak of single bits, and are not shown.

Each of the user's subformulas that the proof establishes for good is a line. It cites the nearest earlier such lines on
which its derivation rests.
"""

from __future__ import annotations

from prover.explain.argument import Line, lines_below
from prover.explain.certificate import CheckedQuery, CheckedStep
from prover.explain.notation import is_compound
from prover.formats.smtlib.printer import subterms
from prover.terms.operators import EQUAL

MOST_LINES = 40  # with more, only the constraints are cited


def is_about_words(step: CheckedStep) -> bool:
    """Return whether a step holds by the meaning of an operator on words, or of an equation between them."""
    if step.rule != "define":
        return step.rule in ("gate", "polynomial")
    defined = step.evidence[0]
    is_on_words = bool(defined.arguments) and defined.arguments[0].sort.name == "BitVec" and defined.function is None
    return is_on_words and (defined.operator != EQUAL or len(set(defined.arguments)) > 1)


def fold_words(query: CheckedQuery) -> Line:
    """Return the contradiction that ends the argument."""
    assert query.closing is not None
    givens = {}
    for place, position in enumerate(query.core):
        constraint = query.constraints[position]
        givens[position] = Line(place, "given", constraint.clause, constraint=constraint)
    own = set(subterms(query.terms.by_id[abs(given.clause[0])] for given in givens.values()))
    lines = list(givens.values())
    below: dict[CheckedStep, int] = {}  # each step's nearest lines, as a set of bits by place
    for step in query.steps:
        below[step] = 1 << givens[step.evidence[0]].place if step.rule == "assume" else 0
        for hint in step.evidence if step.rule == "resolve" else ():
            below[step] |= below[hint]
        atom = query.terms.by_id[abs(step.literals[0])] if len(step.literals) == 1 else None
        if step.rule == "resolve" and atom and atom in own and atom.arguments and step is not query.closing:
            premises = _members(below[step], lines)
            is_part = len(premises) == 1 and len(step.evidence) == 2 and not any(map(is_about_words, step.evidence))
            if is_part and all(len(hint.literals) == 1 or hint.rule == "define" for hint in step.evidence):
                lines.append(Line(len(lines), "part", tuple(step.literals), premises, step))
            elif not is_compound(atom):
                lines.append(Line(len(lines), "words", tuple(step.literals), premises, step))
            else:
                continue
            below[step] = 1 << lines[-1].place
    premises = [*_members(below[query.closing], lines), *(givens[position] for position in query.denied)]
    end = Line(len(lines), "words", (), premises, query.closing)
    if sum(line.kind == "words" for line in lines_below([end])) > MOST_LINES:
        end.premises = list(givens.values())
    return end


def _members(places: int, lines: list[Line]) -> list[Line]:
    return [lines[place] for place, digit in enumerate(reversed(f"{places:b}")) if digit == "1"]

"""What an explanation opens with, the core or the model with each constraint under it; and what it closes with."""

from __future__ import annotations

from prover.explain.certificate import CheckedQuery
from prover.explain.document import Abbreviations, Block, Fold, Heading, Paragraph, Span, Table, Text, math
from prover.explain.notation import Evaluation, Notation
from prover.explain.views.citing import constraint_text
from prover.explain.views.instances import instance_rows
from prover.terms.operators import VARIABLE

MOST_IN_SIGHT = 40
FIRST_OF_MANY = 15
MOST_FOLDED = 2000


def problem(notation: Notation, query: CheckedQuery, claim: bool, page: bool) -> list[Block]:
    """All the constraints, with no word of the answer."""
    words = "The claim is true unless these constraints can all hold:" if claim else "Can these constraints all hold?"
    return [Paragraph([words]), *_constraints(notation, query, query.positions, page)]


def core(notation: Notation, query: CheckedQuery, claim: bool, page: bool) -> list[Block]:
    """With `claim`, the last constraint is the negation of a claim."""
    size, total = len(query.core), len(query.positions)
    if claim and query.positions[-1] in query.core:
        words = "The claim is proved, since its negation " + ("conflicts with the rest:" if size > 1 else "is false:")
    else:
        words = f"These {size:,} of the {total:,} constraints" if size < total else f"These {size:,} constraints"
        words = f"{words} cannot all hold:" if size > 1 else "This constraint cannot hold:"
        words = "The claim follows only because the premises conflict. " * claim + words
    blocks = [Paragraph([words]), *_constraints(notation, query, query.core, page)]
    if rows := instance_rows(notation, query):
        blocks += [
            Paragraph(["The proof uses these instances:"]),
            *_long_table("lw", rows[: _room(page)], len(rows), page),
        ]
    return blocks


def model(notation: Notation, query: CheckedQuery, claim: bool, page: bool) -> list[Block]:
    values = _values(notation, query)
    opening = "The claim is false. This is a counterexample:" if claim else "These values satisfy every constraint:"
    blocks: list[Block] = [Paragraph([opening]), *_long_table("w", values[: _room(page)], len(values), page)]
    evaluation = Evaluation(notation, query.values)
    rows: list[list[Text]] = []
    for position in query.positions[: _room(page)]:
        constraint = query.constraints[position]
        atoms = [query.terms.by_id[abs(each)] for each in constraint.clause]
        if all(atom in query.values for atom in atoms):
            holds = any(
                bool(query.values[atom]) == (each > 0) for atom, each in zip(atoms, constraint.clause, strict=True)
            )
            evaluated = math(evaluation.clause(constraint.clause))
        else:
            holds, evaluated = True, Span("faint", "(the checker has tried its instances)")
        verdict = Span("good", "holds") if holds else Span("bad", "fails")
        rows.append([[Span("name", constraint.label)], [constraint_text(notation, constraint)], [evaluated], [verdict]])
    if not rows:
        return [Paragraph(["There is no constraint to satisfy."])]
    table = _long_table("lwwl", rows, len(query.positions), page)
    return [*blocks * bool(values), Paragraph(["Each constraint, with the values put in:"]), *table]


def abbreviations(notation: Notation, page: bool) -> list[Block]:
    """What the names that the notation has made up so far stand for."""
    texts = dict(notation.definitions(_room(page)))
    rows: list[list[Text]] = [[[math(name)], [math(text)]] for name, text in texts.items()]
    table = _long_table("lw", rows, len(notation.abbreviated), page)
    return [Heading("Abbreviations"), *table, Abbreviations(texts)] if rows else []


def _constraints(notation: Notation, query: CheckedQuery, positions: list[int], page: bool) -> list[Block]:
    shown = [query.constraints[position] for position in positions[: _room(page)]]
    rows: list[list[Text]] = [[[Span("name", each.label)], [constraint_text(notation, each)]] for each in shown]
    return _long_table("lw", rows, len(positions), page)


def _values(notation: Notation, query: CheckedQuery) -> list[list[Text]]:
    variables = [
        (int(term.function.name), term) for term in query.values if term.operator == VARIABLE and term.function
    ]
    pairs = [(notation.term(term), notation.value(query.values[term], term.sort)) for _, term in sorted(variables)]
    for sort, size in query.sizes.items():
        pairs.append((sort.name, "{" + ", ".join(notation.value(each, sort) for each in range(size)) + "}"))
    pairs += [
        (notation.term(witness), notation.value(value, witness.sort)) for witness, value in query.witnesses.items()
    ]
    for function, table in query.tables.items():
        for arguments in sorted(table, key=lambda arguments: not arguments):
            listed = ", ".join(map(notation.value, arguments, function.parameters)) or "anything else"
            name = notation.name(function) + (f"({listed})" if function.parameters else "")
            pairs.append(
                (
                    name if len(table) > 1 else name.replace(" else)", ")"),
                    notation.value(table[arguments], function.result),
                )
            )
    return [[[math(f"{name} = {value}")]] for name, value in pairs]


def _room(page: bool) -> int:
    return MOST_FOLDED if page else MOST_IN_SIGHT


def _long_table(columns: str, rows: list[list[Text]], length: int, page: bool) -> list[Block]:
    """The first rows of a table of this length, and on a page a fold for the others that are there."""
    in_sight = MOST_IN_SIGHT if length <= MOST_IN_SIGHT else FIRST_OF_MANY
    folded = rows[in_sight:] if page else []
    left_out = length - len(rows[:in_sight]) - len(folded)
    blocks: list[Block] = [Table(columns, rows[:in_sight], more=0 if folded else left_out)]
    if folded:
        blocks.append(
            Fold([f"The {'next' if left_out else 'other'} {len(folded):,}"], [Table(columns, folded, more=left_out)])
        )
    return blocks

"""Clause form, DPLL and CDCL, and what lazy SMT passes between the search and the theory."""

from __future__ import annotations

from dataclasses import dataclass, field

from prover.explain.document import Figure, FigureEdge, FigureNode, Span, Table, Text, faint, listed, math, when
from prover.explain.traces.board import MOST_ROWS, Board, render, table
from prover.terms.numbers import Number
from prover.terms.table import Term
from prover.textbook import cdcl, procedures, reductions, tseitin
from prover.textbook.heuristics import Clause, Scores

MOST_SCORES = 12
RULES = {
    "jeroslow-wang": "Jeroslow-Wang takes the literal with the greatest sum of 2^-length over its clauses",
    "dlis": "DLIS takes the literal that satisfies the most unsatisfied clauses",
    "vsids": "VSIDS takes the literal with the greatest activity",
    "berkmin": "Berkmin takes the variable with the greatest activity",
}


@dataclass
class NumberedClauses:
    """`clauses` goes by number, and `atoms` by letter."""

    clauses: list[Clause] = field(default_factory=list)
    atoms: dict[int, Term] = field(default_factory=dict)


def _clause_name(board: Board, number: int) -> Span:
    return math(board.numbered("c", number + 1))


def _cited(board: Board, number: int) -> Text:
    return [board.clause(board.state(NumberedClauses).clauses[number]), " (", _clause_name(board, number), ")"]


def _meaning(board: Board, literal: int) -> Text:
    atom = board.state(NumberedClauses).atoms.get(abs(literal))
    return [board.literal(atom.id if literal > 0 else -atom.id)] if atom else []


@render.register
def _define(step: reductions.Define, board: Board) -> None:
    rows: list[list[Text]] = [[[board.term(term)], [board.term(formula)]] for term, formula in step.definitions]
    board.frame(["Take each of these terms as an unknown, and assert what it means:"], table("ww", rows))


@render.register
def _ackermann(step: reductions.Ackermann, board: Board) -> None:
    words = "Ackermann's reduction: take each application as an unknown"
    rows: list[list[Text]] = [[[board.term(formula)]] for formula in step.formulas]
    board.frame([words + (". Equal arguments give equal results:" if rows else ".")], *[table("w", rows)] * bool(rows))


@render.register
def _abstract(step: tseitin.Abstract, board: Board) -> None:
    board.state(NumberedClauses).atoms = {letter.id: atom for letter, atom in step.letters.items()}
    for letter, atom in step.letters.items():
        board.labels |= {sign * atom.id: board.notation.literal(sign * letter.id) for sign in (1, -1)}
    rows: list[list[Text]] = [[[board.term(letter)], [board.term(atom)]] for letter, atom in step.letters.items()]
    board.frame(["The Boolean abstraction has a letter for each atom:"], table("lw", rows))


@render.register
def _gate(step: tseitin.Name, board: Board) -> None:
    formula, gate = board.term(step.formula), board.term(step.gate)
    restated: Text = [", which is ", gate] if gate != formula else []
    clauses = table("w", [[[board.clause(clause)]] for clause in step.clauses])
    board.frame(["Let ", board.term(step.variable), " stand for ", formula, *restated, ". Its clauses are:"], clauses)


@render.register
def _clause_set(step: tseitin.ClauseSet, board: Board) -> None:
    board.state(NumberedClauses).clauses = [clause for clause, _ in step.clauses]
    rows: list[list[Text]] = []
    for number, (clause, origin) in enumerate(step.clauses[:MOST_ROWS]):
        source: Text = [faint("less, equal or greater" if origin is None else "asserted above")]
        if isinstance(origin, Term):
            source = [faint("for "), board.term(origin)]
        elif origin is not None and origin < len(board.constraints):
            label = board.constraints[origin].label
            source = [Span("name", label)] if label != f"clause {number + 1}" else []
        rows.append([[_clause_name(board, number)], [board.clause(clause)], source])
    sentence = "The search starts from these clauses:" if rows else "There is no clause."
    board.frame([sentence], Table("lwl", rows, more=len(step.clauses) - len(rows)))


@render.register
def _decide(step: cdcl.Decide, board: Board) -> None:
    meaning, scores = _meaning(board, step.literal), step.scores
    board.frame(
        ["Decide ", board.literal(step.literal), *when(meaning, " (", *meaning, ")"), f" at level {step.level}."]
    )
    if scores.heuristic == "auto":
        return
    if scores.heuristic == "vmtf":
        queue = listed(([board.literal(each)] for each in list(scores.scores)[:MOST_SCORES]), ", ")
        board.say(
            "VMTF takes the first free variable of its queue: ", *queue, ", ..." * (len(scores.scores) > MOST_SCORES)
        )
    else:
        within: Text = [" in the newest learnt clause that is open, ", board.clause(scores.clause)]
        board.say(RULES[scores.heuristic], *when(scores.clause, *within), ":")
        board.add(_scores(board, scores))
    if scores.heuristic == "berkmin":
        best, (positive, negative) = abs(scores.choice), scores.signs
        board.say(
            "Of the learnt clauses, ",
            f"{positive} have ",
            board.literal(best),
            f" and {negative} ",
            board.literal(-best),
            ".",
        )
    if scores.choice != step.literal:
        board.say("Left to itself it would decide ", board.literal(scores.choice), ".")


def _scores(board: Board, scores: Scores) -> Table:
    def cell(literal: int) -> Text:
        score: Number = scores.scores[literal]
        text = board.notation.number(score) if score.denominator <= 64 else f"{float(score):.3f}"
        return [Span("good" if literal == best else "math", text)]

    best = max(scores.scores, key=scores.scores.__getitem__)
    signs = (1,) if scores.heuristic == "berkmin" else (1, -1)
    variables = [each for each in scores.scores if each > 0]
    leading = sorted(variables, key=lambda each: -max(scores.scores[sign * each] for sign in signs))[:MOST_SCORES]
    rows = [[[board.literal(each)], *(cell(sign * each) for sign in signs)] for each in variables if each in leading]
    header: list[Text] = [[], ["true"], ["false"]] if len(signs) > 1 else [[], ["activity"]]
    return Table("l" + "r" * len(signs), rows, header, more=len(variables) - len(rows))


@render.register
def _propagate(step: cdcl.Propagate, board: Board) -> None:
    rows: list[list[Text]] = [
        [[board.literal(each.literal)], [faint("by "), *_cited(board, each.reason or 0)]] for each in step.implied
    ]
    board.frame([f"Propagate at level {step.implied[0].level}:"], table("lw", rows))


@render.register
def _conflict(step: cdcl.Conflict, board: Board) -> None:
    sentence = [Span("bad", "Conflict"), f" at level {step.level}: ", *_cited(board, step.clause), " is false."]
    ending: Text = [" The first UIP is ", board.literal(step.uip), "."] if step.uip else []
    board.frame([*sentence, *ending, " No decision is left to undo." * (step.level == 0)])
    clauses = board.state(NumberedClauses).clauses
    causes, reached = [], set(clauses[step.clause])
    for each in reversed(step.trail):
        if -each.literal in reached:
            causes.append(each)
            reached.update(clauses[each.reason] if each.reason is not None else ())
    if 0 < len(causes) <= MOST_ROWS:
        board.add((_implication_graph if board.wants_figure() else _implication_table)(board, causes[::-1], step))


def _implication_graph(board: Board, causes: list[cdcl.Assignment], conflict: cdcl.Conflict) -> Figure:
    graph = Figure(
        "The implication graph. Decisions are blue." + " The first UIP is marked." * bool(conflict.uip), "right"
    )
    places = {}
    for each in causes:
        tag = f"@{each.level}" + " UIP" * (each.literal == conflict.uip)
        style = "marked" if each.literal == conflict.uip else "given" if each.reason is None else "plain"
        places[-each.literal] = graph.add(FigureNode(board.notation.literal(each.literal), tag, style))
    reasons = [(places[-each.literal], each.reason) for each in causes if each.reason is not None]
    for target, number in [*reasons, (graph.add(FigureNode("⊥", style="bad")), conflict.clause)]:
        sources = [places[each] for each in board.state(NumberedClauses).clauses[number] if each in places]
        graph.edges += [FigureEdge(source, target, _clause_name(board, number).text) for source in sources]
    return graph


def _implication_table(board: Board, causes: list[cdcl.Assignment], conflict: cdcl.Conflict) -> Table:
    def origin(number: int | None, implied: int, flipped: bool = False) -> Text:
        if number is None:
            return [faint("flipped" if flipped else "decided")]
        sources = [[board.literal(-each)] for each in board.state(NumberedClauses).clauses[number] if each != implied]
        return [faint("from "), *listed(sources, ", ")] if sources else [faint("known")]

    rows: list[list[Text]] = [
        [[board.literal(each.literal)], [f"@{each.level}"], origin(each.reason, each.literal, each.flipped)]
        for each in causes
    ]
    return Table("llw", [*rows, [["conflict"], [], origin(conflict.clause, 0)]])


@render.register
def _learn(step: cdcl.Learn, board: Board) -> None:
    clauses = board.state(NumberedClauses).clauses
    clauses.append(step.resolutions[-1][1])
    rows: list[list[Text]] = [[[faint("from")], _cited(board, step.start), [], []]]
    rows += [
        [[faint("with")], _cited(board, each), [faint("to")], [board.clause(left)]] for each, left in step.resolutions
    ]
    board.frame(["Learn ", *_cited(board, len(clauses) - 1), ", by resolution:"], table("lwlw", rows))


@render.register
def _backjump(step: cdcl.Backjump, board: Board) -> None:
    board.say(f"Jump back from level {step.origin} to level {step.level}.")


@render.register
def _flip(step: cdcl.Flip, board: Board) -> None:
    literal, level = step.assignment.literal, step.assignment.level
    board.frame(
        [
            "Go back to the decision ",
            board.literal(-literal),
            f" at level {level}, and try ",
            board.literal(literal),
            ".",
        ]
    )


@render.register
def _satisfied(step: cdcl.Satisfied, board: Board) -> None:
    true = sorted((each.literal for each in step.trail), key=abs)
    shown = [*listed(([board.literal(each)] for each in true[:MOST_ROWS]), ", "), ", ..." * (len(true) > MOST_ROWS)]
    board.frame([Span("good", "Every clause is true"), *when(true, ": ", *shown), "."])


@render.register
def _consult(step: procedures.Consult, board: Board) -> None:
    rows: list[list[Text]] = [[[board.literal(each)], [board.literal(atom)]] for each, atom in step.literals.items()]
    board.frame(["The theory is asked whether these can hold together:"], table("lw", rows))
    board.open(["The theory's steps"] * ("theory" in board.folded))


@render.register
def _reply(step: procedures.Reply, board: Board) -> None:
    board.close()
    verdict = step.verdict
    if verdict.answer == "sat":
        values = {each: value for each, value in verdict.values.items() if each not in board.notation.invented}
        again = ", by its last solution" if step.reused else ""
        board.frame(["The theory says ", Span("good", "yes"), again, *when(values, ": ", *board.values(values)), "."])
    elif verdict.answer == "unsat":
        core = listed([board.literal(each)] for each in sorted(verdict.core, key=abs)[:MOST_ROWS])
        board.frame(["The theory says ", Span("bad", "no"), ", because of ", *core, "."])
    else:
        board.frame(["The theory cannot tell."])


@render.register
def _theory_clause(step: cdcl.TheoryClause, board: Board) -> None:
    clauses = board.state(NumberedClauses).clauses
    clauses.append(step.clause)
    board.say("Add the clause ", *_cited(board, len(clauses) - 1), ".")

"""The term whose diagram `refute bdd` shows: the whole problem, or the numeric term in `value = TERM`."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property

from prover.bdd.manager import Manager
from prover.bdd.multi_terminal import MultiTerminal
from prover.budget import Budget
from prover.cli.diagrams import Diagram, given_order
from prover.cli.output import print_remarks
from prover.errors import InputError
from prover.formats.conversion import queries_of
from prover.formats.smtlib.reader import ScriptReader
from prover.formats.source import Source
from prover.frontend.run import Problem
from prover.problems import problem_of
from prover.terms.operators import EQUAL, TO_REAL
from prover.terms.symbols import BOOL
from prover.terms.table import Term, Terms
from prover.textbook.procedures import formula_of
from prover.textbook.reductions import subterms


def numeric_subject(source: Source) -> Subject | None:
    """None unless the source gives a numeric term. In plain text that may be the last line, with no name for it."""
    *before, last = source.text.rstrip().split("\n")
    name = "value" + "_" * source.text.count("value")
    named = "\n".join([*before, f"{name} = ({last}\n)"])
    for each in (source, *[Source(source.path, named.encode(), named, "text")] * (source.language == "text")):
        with suppress(InputError):
            if (subject := Subject(problem_of(each))).numeric is not None:
                return subject
    return None


class Subject:
    """`variables` has the Boolean ones by their numbers, from 1 in the order of declaration."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.terms = problem, Terms()
        self.numeric: Term | None = None
        if not problem.is_clausal:
            self._reader = ScriptReader(self.terms, Budget())
            self._formulas = [term for each in next(queries_of(self._reader, problem.text)) for term in each.terms]
            self.numeric = self._defined_term()

    @cached_property
    def variables(self) -> dict[int, Term]:
        if self.problem.is_clausal:
            return {
                number: self.terms.variable(number) for number in range(1, self.problem.read_clauses().variables + 1)
            }
        booleans = [each for each in self._reader.functions() if each.result is BOOL and not each.parameters]
        return {number: self.terms.apply(function, ()) for number, function in enumerate(booleans, 1)}

    def term(self) -> Term:
        if not self.problem.is_clausal:
            return self.numeric or formula_of(self.terms, [(formula.literal,) for formula in self._formulas])
        ids = {sign * number: sign * term.id for number, term in self.variables.items() for sign in (1, -1)}
        return formula_of(
            self.terms, [tuple(ids[each] for each in clause) for clause in self.problem.read_clauses().clauses()]
        )

    def numeric_diagram(self, order: str, most_nodes: int) -> Diagram:
        assert self.numeric is not None
        numbers = {term.function: number for number, term in self.variables.items() if term.function}
        names = {number: self.problem.names.get(each.name, each.name) for each, number in numbers.items()}
        manager = Manager(given_order("declared" if order in ("auto", "sift") else order, names), most_nodes)
        print_remarks(self.problem)
        terminals = MultiTerminal(manager)
        diagram = Diagram(manager, terminals.term(self.numeric, numbers), names, is_dimacs=False)
        diagram.values = terminals.values
        return diagram

    def _defined_term(self) -> Term | None:
        """If the only formula equates the only symbol that is no Boolean with a term over the others."""
        others = [each for each in self._reader.functions() if each.result is not BOOL or each.parameters]
        if len(others) != 1 or len(self._formulas) != 1 or self._formulas[0].operator != EQUAL:
            return None
        sides = [side.arguments[0] if side.operator == TO_REAL else side for side in self._formulas[0].arguments]
        for name, term in (sides, sides[::-1]):
            is_name = name.function is others[0] and name.sort.numeric and not name.arguments
            if is_name and name not in subterms([term]):
                return term
        return None

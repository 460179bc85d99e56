"""What `refute bdd`, `refute count` and `refute models` share: from a problem in any language to its diagram."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping

from prover.analysis.enumeration import diagram_of
from prover.bdd.circuit import Circuit, NotPropositional
from prover.bdd.manager import FALSE, LEAF, NODE_LIMIT, TRUE, Manager
from prover.bdd.operations import exists, top_down
from prover.bdd.ordering import compact_order
from prover.budget import Budget, GaveUp, OverBudget
from prover.cli.arguments import add_limits, add_problem, positive_integer, split_names
from prover.cli.first_query import first_query
from prover.cli.output import print_remarks
from prover.errors import InputError
from prover.formats.counting import has_weights, shown_variables
from prover.formats.smtlib.reader import ScriptReader
from prover.formats.source import load
from prover.frontend.run import Problem
from prover.problems import problem_of
from prover.terms.numbers import Number
from prover.terms.symbols import BOOL
from prover.terms.table import Terms

MOST_VARIABLES = 1_000_000  # a header can claim billions
ORDER_HELP = "variables from the root down, as a,b,c (the others follow); or sift, declared or auto"


class Diagram:
    """Variables count from 1, in the order of declaration. Those that are projected away have no name."""

    def __init__(self, manager: Manager, root: int, names: dict[int, str], is_dimacs: bool) -> None:
        self.manager = manager
        self.root = root
        self.names = names
        self.is_dimacs = is_dimacs
        self.values: Mapping[int, Number] | None = None  # of the terminals, if it is the diagram of a numeric term

    def leaves(self) -> list[int]:
        return [node for node in top_down(self.manager, self.root) if self.manager.parts(node)[0] == LEAF]


def add_diagram(parser: ArgumentParser, order: str) -> None:
    add_problem(parser)
    parser.add_argument("--order", default=order, metavar="ORDER", help=f"{ORDER_HELP} (default: {order})")
    parser.add_argument("--nodes", type=positive_integer, default=NODE_LIMIT, metavar="N", help="the node limit")
    add_limits(parser)


def build_diagram(arguments: Namespace, projected: bool = False, problem: Problem | None = None) -> Diagram:
    """With `projected`, a DIMACS file's `c p show` and `c ind` lines are obeyed."""
    problem, circuit = problem or problem_of(load(arguments.problem, arguments.format)), Circuit()
    is_dimacs = problem.is_clausal
    try:
        names, order, output = (_read_clauses if is_dimacs else _read_script)(problem, circuit, arguments.order)
        shown = _read_projection(problem, len(names), projected) if is_dimacs else None
    except InputError as error:
        raise problem.locate(error) from None
    print_remarks(problem)
    try:
        if arguments.order == "sift":
            manager, root = circuit.build(output, Manager(order, arguments.nodes), sifting=True)
        else:
            manager, root = diagram_of(circuit, output, order, arguments.nodes)
        if shown is not None:
            root = _project(manager, root, names.keys() - shown)
            names = {variable: name for variable, name in names.items() if variable in shown}
    except OverBudget:
        raise
    except GaveUp as limit:
        raise GaveUp(f"{limit}; another --order may need fewer, and --nodes raises the limit") from None
    return Diagram(manager, root, names, is_dimacs)


def _read_projection(problem: Problem, variables: int, obeyed: bool) -> set[int] | None:
    """The variables to project onto, if any. The user is told how the file's requests to a counter are treated."""
    if has_weights(problem.text):
        problem.warnings.append("the weights of `c p weight` are ignored: each model counts as 1")
    shown = shown_variables(problem.text, variables)
    if shown is not None and obeyed:
        problem.notes.append(f"as the file asks, models are projected onto {len(shown)} of {variables} variables")
    elif shown is not None:
        problem.notes.append("the diagram is not projected; `refute count` and `refute models` would be")
    return shown if obeyed else None


def _project(manager: Manager, root: int, hidden: set[int]) -> int:
    """A diagram with exactly one model for each projected model: the one in which the hidden variables are false."""
    all_false = TRUE
    for level in sorted((manager.level_of[variable] for variable in hidden), reverse=True):
        all_false = manager.node(level, all_false, FALSE)
    return manager.ite(exists(manager, root, hidden), all_false, FALSE)


def _read_clauses(problem: Problem, circuit: Circuit, choice: str) -> tuple[dict[int, str], list[int], int]:
    """The variables' names, their order, and the circuit's output."""
    cnf = problem.read_clauses()
    if cnf.variables > MOST_VARIABLES:
        raise InputError(f"a decision diagram can have {MOST_VARIABLES} variables, and this has {cnf.variables}")
    names = {variable: str(variable) for variable in range(1, cnf.variables + 1)}
    clauses = cnf.clauses()
    if choice in ("auto", "sift"):
        order = compact_order([[abs(literal) for literal in clause] for clause in clauses], list(names), Budget())
    else:
        order = given_order(choice, names)
    return names, order, circuit.clauses(clauses, {variable: level for level, variable in enumerate(order)})


def _read_script(problem: Problem, circuit: Circuit, choice: str) -> tuple[dict[int, str], list[int], int]:
    reader = ScriptReader(Terms(), Budget())
    commands = first_query(reader, problem.text)
    variables = {function: variable for variable, function in enumerate(reader.functions(), 1)}
    names = {variable: problem.names.get(function.name, function.name) for function, variable in variables.items()}
    for function, variable in variables.items():
        if function.result is not BOOL or function.parameters:
            raise InputError(f"decision diagrams need a propositional problem, and '{names[variable]}' is no Boolean")
    output = TRUE
    for command in commands:
        try:
            for term in command.terms:
                output = circuit.ite(circuit.term(term, variables), output, FALSE)
        except NotPropositional:
            cause = "decision diagrams need a propositional problem, and this one has arithmetic or a quantifier"
            raise command.error(cause) from None
    by_first_use = list(dict.fromkeys([*circuit.inputs, *names]))
    return names, by_first_use if choice in ("auto", "sift") else given_order(choice, names), output


def given_order(choice: str, names: dict[int, str]) -> list[int]:
    variables, order = {name: variable for variable, name in names.items()}, dict[int, None]()
    for name in (
        [] if choice == "declared" else split_names("--order", choice.removesuffix(","), variables, "no variable")
    ):
        if variables[name] in order:
            raise InputError(f"--order: '{name}' is given twice")
        order[variables[name]] = None
    return list(order | dict.fromkeys(names))

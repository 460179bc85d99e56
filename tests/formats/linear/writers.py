"""Builds a model in each of the tools that write LP and MPS files, and has the tool write it."""

import importlib.util
from math import inf
from typing import NamedTuple


class Variable(NamedTuple):
    name: str
    lower: float
    upper: float
    kind: str  # C, I or B
    cost: float


class Constraint(NamedTuple):
    name: str
    factors: dict  # by the position of the variable
    lower: float
    upper: float

    def sides(self):
        """The row as one or two that have a single relation: their names, relations and right-hand sides."""
        if self.lower == self.upper:
            return [(self.name, "=", self.lower)]
        sides = [side for side in ((">", self.lower), ("<", self.upper)) if abs(side[1]) < inf]
        return [(self.name + "_" * place, *side) for place, side in enumerate(sides)]


class Model(NamedTuple):
    variables: list
    constraints: list
    maximise: bool
    constant: float


def finite(value):
    return value if abs(value) < inf else None


def weighted(row, variables):
    return sum(factor * variables[position] for position, factor in row.factors.items())


def objective(model, variables):
    return sum(each.cost * variable for each, variable in zip(model.variables, variables, strict=True) if each.cost)


def compared(total, relation, value):
    return total == value if relation == "=" else total >= value if relation == ">" else total <= value


def highs(model, path):
    import highspy

    tool = highspy.Highs()
    tool.silent()
    for position, each in enumerate(model.variables):
        tool.addCol(each.cost, each.lower, each.upper, 0, [], [])
        tool.passColName(position, each.name)
        if each.kind != "C":
            tool.changeColIntegrality(position, highspy.HighsVarType.kInteger)
    for position, row in enumerate(model.constraints):
        tool.addRow(row.lower, row.upper, len(row.factors), list(row.factors), list(row.factors.values()))
        tool.passRowName(position, row.name)
    tool.changeObjectiveSense(highspy.ObjSense.kMaximize if model.maximise else highspy.ObjSense.kMinimize)
    tool.changeObjectiveOffset(model.constant)
    tool.writeModel(path)


def scip(model, path):
    import pyscipopt

    tool = pyscipopt.Model()
    tool.hideOutput()
    variables = [tool.addVar(each.name, each.kind, finite(each.lower), finite(each.upper)) for each in model.variables]
    for row in model.constraints:
        tool.addCons(pyscipopt.ExprCons(weighted(row, variables), finite(row.lower), finite(row.upper)), row.name)
    tool.setObjective(objective(model, variables) + model.constant, "maximize" if model.maximise else "minimize")
    tool.writeProblem(path, verbose=False)


def pulp(model, path):
    import pulp

    tool = pulp.LpProblem("model", pulp.LpMaximize if model.maximise else pulp.LpMinimize)
    variables = [
        pulp.LpVariable(
            each.name, finite(each.lower), finite(each.upper), "Continuous" if each.kind == "C" else "Integer"
        )
        for each in model.variables
    ]
    tool += objective(model, variables) + model.constant
    for row in model.constraints:
        for name, relation, value in row.sides():
            tool += compared(weighted(row, variables), relation, value), name
    (tool.writeLP if path.endswith(".lp") else tool.writeMPS)(path)


def pyomo(model, path):
    from pyomo import environ

    tool = environ.ConcreteModel()
    domains = {"C": environ.Reals, "I": environ.Integers, "B": environ.Binary}
    variables = [environ.Var(domain=domains[each.kind], bounds=(each.lower, each.upper)) for each in model.variables]
    for each, variable in zip(model.variables, variables, strict=True):
        tool.add_component(each.name, variable)
    for position, row in enumerate(model.constraints):
        sides = (finite(row.lower), weighted(row, variables), finite(row.upper))
        tool.add_component(f"{row.name}{position}", environ.Constraint(expr=sides))
    sense = environ.maximize if model.maximise else environ.minimize
    tool.goal = environ.Objective(expr=objective(model, variables) + model.constant, sense=sense)
    tool.write(path, io_options={"symbolic_solver_labels": True})


def python_mip(model, path):
    import mip

    tool = mip.Model(solver_name="CBC")
    tool.verbose = 0
    variables = [
        tool.add_var(each.name, each.lower, each.upper, var_type=each.kind.replace("B", "I"))
        for each in model.variables
    ]
    for row in model.constraints:
        for name, relation, value in row.sides():
            tool.add_constr(compared(weighted(row, variables), relation, value), name)
    tool.objective = (mip.maximize if model.maximise else mip.minimize)(objective(model, variables) + model.constant)
    tool.write(path)


def glpk(model, path):
    import swiglpk as glp

    def limits(each):
        kinds = [[glp.GLP_DB, glp.GLP_LO], [glp.GLP_UP, glp.GLP_FR]]
        kind = glp.GLP_FX if each.lower == each.upper else kinds[each.lower == -inf][each.upper == inf]
        return kind, each.lower, each.upper

    glp.glp_term_out(glp.GLP_OFF)
    tool = glp.glp_create_prob()
    for each in model.variables:
        column = glp.glp_add_cols(tool, 1)
        glp.glp_set_col_name(tool, column, each.name)
        glp.glp_set_col_kind(tool, column, glp.GLP_CV if each.kind == "C" else glp.GLP_IV)
        glp.glp_set_col_bnds(tool, column, *limits(each))
        glp.glp_set_obj_coef(tool, column, each.cost)
    for row in model.constraints:
        index = glp.glp_add_rows(tool, 1)
        glp.glp_set_row_name(tool, index, row.name)
        glp.glp_set_row_bnds(tool, index, *limits(row))
        columns, factors = glp.intArray(len(row.factors) + 1), glp.doubleArray(len(row.factors) + 1)
        for place, (position, factor) in enumerate(row.factors.items(), 1):
            columns[place], factors[place] = position + 1, factor
        glp.glp_set_mat_row(tool, index, len(row.factors), columns, factors)
    glp.glp_set_obj_dir(tool, glp.GLP_MAX if model.maximise else glp.GLP_MIN)
    glp.glp_set_obj_coef(tool, 0, model.constant)
    if path.endswith(".lp"):
        glp.glp_write_lp(tool, None, path)
    else:
        glp.glp_write_mps(tool, glp.GLP_MPS_DECK if len(model.variables) % 2 else glp.GLP_MPS_FILE, None, path)
    glp.glp_delete_prob(tool)


def gurobi(model, path):
    import gurobipy

    with gurobipy.Env(params={"OutputFlag": 0}) as environment, gurobipy.Model(env=environment) as tool:
        variables = [tool.addVar(each.lower, each.upper, 0, each.kind, each.name) for each in model.variables]
        for row in model.constraints:
            for name, relation, value in row.sides():
                tool.addLConstr(weighted(row, variables), relation, value, name)
        tool.setObjective(objective(model, variables) + model.constant, -1 if model.maximise else 1)
        tool.write(path)


def cplex(model, path):
    import cplex

    with cplex.Cplex() as tool:
        for silence in (tool.set_log_stream, tool.set_warning_stream, tool.set_results_stream):
            silence(None)
        names, lowers, uppers, kinds, costs = map(list, zip(*model.variables, strict=True))
        tool.variables.add(costs, lowers, uppers, "".join(kinds), names)
        for row in model.constraints:
            for name, relation, value in row.sides():
                factors = [list(row.factors), list(row.factors.values())]
                tool.linear_constraints.add([factors], {"<": "L", ">": "G", "=": "E"}[relation], [value], names=[name])
        tool.objective.set_sense(-1 if model.maximise else 1)
        tool.objective.set_offset(model.constant)
        tool.write(path)


WRITERS = {  # by the module that each needs
    "highspy": highs,
    "pyscipopt": scip,
    "pulp": pulp,
    "pyomo": pyomo,
    "mip": python_mip,
    "swiglpk": glpk,
    "gurobipy": gurobi,
    "cplex": cplex,
}


def is_installed(writer):
    return importlib.util.find_spec(writer) is not None

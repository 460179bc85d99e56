"""Random sequences of calls, made on Refute and on z3 alike."""

import io
from fractions import Fraction

import z3
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, precondition, rule

import prover
from checker.audit import check

# Formulas are Python source, which means the same under both libraries' names.
CONSTANTS = st.integers(-4, 4).map(str)
INTEGERS = st.one_of(
    st.sampled_from(["i", "j", "f(i)", "f(j)", "i % 3", "If(p, i, 2)", "ToInt(x)"]),
    st.builds("{} * i + {} * j".format, CONSTANTS, CONSTANTS),
)
REALS = st.sampled_from(["x", "y", "x - y", "2 * x + y", "x + ToReal(i)", "y / 3"])
ATOMS = st.one_of(
    st.sampled_from(["p", "q", "a == b", "g(a) == g(b)", "g(g(a)) == a", "i == j", "f(i) < f(j)"]),
    st.builds("{} {} {}".format, INTEGERS | REALS, st.sampled_from(["<", "<=", "==", "!=", ">", ">="]), CONSTANTS),
)
SHAPES = st.sampled_from(["Not({})", "And({}, {})", "Or({}, {})", "Implies({}, {})", "Xor({}, {})"])
FORMULAS = st.recursive(ATOMS, lambda inner: st.builds(str.format, SHAPES, inner, inner), max_leaves=3)


def names_in(library):
    names = {name: getattr(library, name) for name in ("And", "Or", "Not", "Implies", "Xor", "If", "ToInt", "ToReal")}
    sort, integers = library.DeclareSort("U"), library.IntSort()
    variables = [*library.Ints("i j"), *library.Reals("x y"), *library.Bools("p q"), *library.Consts("a b", sort)]
    functions = {"f": library.Function("f", integers, integers), "g": library.Function("g", sort, sort)}
    return names | functions | {str(variable): variable for variable in variables}


OURS, THEIRS = names_in(prover), names_in(z3)


def z3_says(sources):
    solver = z3.SimpleSolver()
    solver.add([eval(source, THEIRS) for source in sources])
    return str(solver.check())


class BothSolvers(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.solver = prover.Solver()
        self.levels = [{}]

    def in_force(self):
        return {name: source for level in self.levels for name, source in level.items()}

    @rule(sources=st.lists(FORMULAS, min_size=1, max_size=3))
    def add(self, sources):
        for source in sources:
            name = f"c{len(self.in_force())}"
            self.solver.add(eval(source, OURS), name=name)
            self.levels[-1][name] = source

    @rule()
    def push(self):
        self.solver.push()
        self.levels.append({})

    @precondition(lambda self: len(self.levels) > 1)
    @rule(data=st.data())
    def pop(self, data):
        count = data.draw(st.integers(1, len(self.levels) - 1))
        self.solver.pop(count)
        del self.levels[-count:]

    @precondition(lambda self: len(self.in_force()) > 12)
    @rule()
    def reset(self):
        self.solver.reset()
        self.levels = [{}]

    @rule(sources=st.lists(FORMULAS, max_size=3), data=st.data())
    def query(self, sources, data):
        constraints, assumptions = self.in_force(), [eval(source, OURS) for source in sources]
        result = self.solver.check(assumptions)
        assert result.answer == z3_says([*constraints.values(), *sources]), result.reason
        audit = check(result.smtlib.encode(), io.BytesIO(result.certificate.encode()))
        assert (audit.failure, [verdict.answer for verdict in audit.verdicts]) == (None, [result.answer])
        if result == "sat":
            assert all(result.model[formula] is True for formula in [*self.solver.assertions(), *assumptions])
            assert type(result.model[OURS["x"]]) is Fraction
            return
        source_of = dict(zip(assumptions, sources, strict=True))
        failed = [source_of[assumption] for assumption in result.failed_assumptions]
        assert z3_says([constraints[name] for name in result.core] + failed) == "unsat"
        fixed = data.draw(st.sets(st.sampled_from(list(constraints)), max_size=2)) if constraints else set()
        minimal = result.minimal_core(fixed)
        assert fixed <= set(minimal)
        assert z3_says([constraints[name] for name in minimal] + sources) == "unsat"
        for member in sorted(set(minimal) - fixed):
            assert z3_says([constraints[name] for name in minimal if name != member] + sources) == "sat"


TestBothSolvers = BothSolvers.TestCase
TestBothSolvers.settings = settings(max_examples=40, stateful_step_count=25)

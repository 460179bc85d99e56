"""A toy theory with a parametric sort: a `(Box T)` holds one T. `((as box (Box T)) t)` makes one, and `unbox` opens it.

Congruence closure does the reasoning. `(box-same a b)` is another spelling of an equation, and the assertion
`(box-let c a)` defines a constant c that occurs nowhere else.
"""

from prover.proof.steps import Step
from prover.terms.operators import APPLY, EQUAL, Operator
from prover.terms.symbols import BOOL, KINDS, Sort, SortKind
from prover.theories.plugin import Plugin

BOXES = f"{__name__}:BoxPlugin"
BOX, UNBOX, SAME, LET = 910, 911, 912, 913


class BoxKind(SortKind):
    arity = 1
    theory = BOXES
    congruent = True

    def default(self, sort):
        return (sort.arguments[0].kind.default(sort.arguments[0]),)

    def token(self, value, sort):
        return f"[{sort.arguments[0].kind.token(value[0], sort.arguments[0])}]"

    def smtlib(self, value, sort):
        return f"((as box {sort}) {sort.arguments[0].kind.smtlib(value[0], sort.arguments[0])})"


KINDS["Box"] = BoxKind()
Operator(BOX, "box", (1, 1), lambda _, indices, __: indices[0], lambda v, _: (v[0],), BOXES, (Sort,), congruent=True)
Operator(UNBOX, "unbox", (1, 1), lambda _, __, a: a[0].sort.arguments[0], lambda v, _: v[0][0], BOXES, congruent=True)
Operator(SAME, "box-same", (2, 2), (None, BOOL), lambda v, _: v[0] == v[1], BOXES)
Operator(LET, "box-let", (2, 2), (None, BOOL), lambda v, _: v[0] == v[1], BOXES)


class BoxPlugin(Plugin):
    def __init__(self, encoder):
        super().__init__(encoder)
        self.constants = []
        self.definitions = []

    def content(self, box):
        return self.encoder.terms.make(UNBOX, (box,))

    def rewrite(self, facts):
        terms = {fact: self.encoder.terms.of_literal(fact.literals[0]) for fact in facts}
        self.definitions += [term.arguments for term in terms.values() if term.operator == LET]
        return [fact for fact, term in terms.items() if term.operator != LET]

    def prerequisites(self, term):
        return (self.encoder.terms.equation(*term.arguments),) if term.operator == SAME else term.arguments

    def encode(self, term):
        equation, clause = self.encoder.terms.equation, None
        if term.operator == SAME:
            self.encoder.alias(term, equation(*term.arguments).id, lambda a, b: Step("define", (-a, b), (term.id,)))
        elif term.operator == EQUAL:
            clause = (term.id, -equation(*map(self.content, term.arguments)).id)
        elif term.operator == BOX:
            clause = (equation(self.content(term), term.arguments[0]).id,)
        elif term.operator == APPLY:
            self.constants += [] if term.arguments else [term]
            clause = (equation(self.content(term), self.content(term)).id,)  # so that its content has a value
        return [Step("define", clause, (term.id,))] if clause else []

    def values(self, shared, combination):
        return [(combination.value_of(self.content(box)),) for box in shared]

    def extend_model(self, model):
        for box in self.constants:
            model.assign(box.function, (), self.encoder.plugins.combination.value_of(box))

    def finish_model(self, model):
        for constant, term in self.definitions:
            model.assign(constant.function, (), model.evaluate(term))

"""A toy extension that uses every hook.

`(_ Clock n)` has the hours 0 to n - 1, written `(_ hour k n)`, and `#noon` is `(_ hour 0 12)`. `((_ later k) t)` is k
hours later. `(Box S)` holds one S, and `((as const (Box S)) t)` is the box of t.
"""

from checker.errors import Invalid
from checker.extensions.hooks import Extension, first_step
from checker.operators import BOOL, INT, REAL
from checker.rationals import product, quotient, read_integer
from checker.replay import Verdict
from checker.smtlib.syntax import pairs

ENTRY = (("CLOCK",), ("Clock", "Box", "hour", "#noon", "later", "const", "forall", "*", "div", "and", "wish", "dawn"))


def full_turn(context, literals, evidence):
    (term,) = context.named_terms(evidence, 1)
    terms = context.terms
    turn = terms.sorts[term].replace("Clock", "later")
    if terms.operators[term] != turn or literals != [terms.equation(term, terms.arguments[term][0])]:
        raise Invalid("this is no full turn")


class Clock(Extension):
    def __init__(self):
        self.wishes = []  # the level of each

    def owns(self, name, is_sort):
        return name == ("Box" if is_sort else "later")

    def sort(self, name, indices, arguments):
        match name, indices, arguments:
            case "Clock", [hours], [] if hours > 0:
                return f"Clock:{hours}"
            case "Box", [], [content]:
                return f"Box:{content}"

    def term(self, name, scope, indices, arguments):
        match name, indices, arguments:
            case "hour", [hour, hours], [] if hour < hours:
                return scope.terms.apply(f"hour:{hour}:{hours}", ())
            case "#noon", [], []:
                return scope.terms.apply("hour:0:12", ())
            case "later", [hours], [_]:
                return scope.terms.apply(f"later:{hours}", arguments)
            case "and", [], []:
                return scope.terms.apply("true", ())

    def constant(self, name, scope, sort, argument):
        if sort == f"Box:{scope.terms.sorts[argument]}":
            return scope.terms.apply("const", (argument,))
        return None

    def binder(self, name, scope, form, read):
        """Only over one Bool, whose two cases become the arguments."""
        (variable,) = pairs(form[1])
        outer = scope.bound.get(variable, 0)
        for case in ("true", "false"):
            scope.bound[variable] = scope.terms.apply(case, ())
            yield form[2]
        scope.bound[variable] = outer
        read.append(scope.terms.apply("forall", tuple(read)))

    def command(self, name, script, command):
        if command in (["wish"], ["wish-query"]):
            self.wishes.append(script.scope.level)
            return name == "wish-query"
        return None

    def retract(self, level):
        self.wishes = [each for each in self.wishes if each <= level]

    def operator(self, name, sorts):
        match name.split(":"), sorts:
            case ["hour", hour, hours], []:
                return f"Clock:{hours}", lambda model: read_integer(hour)
            case ["later", hours], [sort] if sort.startswith("Clock:"):
                return sort, lambda model, hour: (hour + read_integer(hours)) % read_integer(sort[6:])
            case ["const"], [sort]:
                return f"Box:{sort}", lambda model, content: (content,)
            case ["forall"], _:
                return BOOL, None
            case ["*"], _:
                return REAL, lambda model, *factors: product(factors)
            case ["div"], _:
                return INT, lambda model, a, k: quotient(a - a % k, k) if k else 0

    def value(self, sort, model, text):
        kind, _, rest = sort.partition(":")
        if kind == "Box":
            return (model.read_value(text, rest),)
        if 0 <= read_integer(text) < read_integer(rest):
            return read_integer(text)
        return None

    def defines(self, operator, context, term, clause):
        terms = context.terms
        return operator == "forall" and any(clause == {-term, terms.literals[case]} for case in terms.arguments[term])

    def record(self, word, replay, fields, model):
        if word == "dawn":
            return first_step(replay, full_turn, fields)
        if word == "wishes":
            return Verdict(f"{len(self.wishes)} wishes", {}, {})
        return None

"""`forall` and `exists`: how they are read, and the two clauses that relate a quantifier to its instances.

A variable is the term `bound:|NAME|:K:SORT`. K counts the quantifiers around its own that bind the same name, and in a
define-fun the name begins with that of the function. So neither `let` nor the use of a function can carry a variable
under another quantifier that binds it.
"""

from collections import Counter
from collections.abc import Iterator

from checker.errors import Invalid
from checker.extensions.hooks import Extension, first_step
from checker.extensions.quantifiers.models import check_model, stand_in
from checker.extensions.quantifiers.substitution import BINDERS, Substitution
from checker.model import Model
from checker.operators import BOOL
from checker.replay import Replay, Verdict
from checker.rules.context import Context
from checker.smtlib.expressions import Scope
from checker.smtlib.syntax import Expression, pairs
from checker.terms import Terms
from proofs_format.names import escape


class Quantifiers(Extension):
    def __init__(self) -> None:
        self.variables: dict[str, str] = {}  # the sort of each that the script has bound; a certificate has no others
        self.around: Counter[str] = Counter()  # by name: the quantifiers that are being read and bind it
        self._substitution: Substitution | None = None

    def substitution(self, terms: Terms) -> Substitution:
        self._substitution = self._substitution or Substitution(terms)
        return self._substitution

    def retract(self, level: int) -> None:
        """Told before each query, which so gets its own allowance of work."""
        if self._substitution:
            self._substitution.work = 0

    def binder(self, name: str, scope: Scope, form: list[Expression], read: list[int]) -> Iterator[Expression]:
        if len(form) != 3 or not isinstance(form[1], list) or not form[1]:
            raise Invalid(f"{name} takes a list of variables and a formula", name)
        variables: dict[str, int] = {}
        for key, sort in pairs(form[1]).items():
            full_name = scope.owner.strip("|") + "|" + key.strip("|") if scope.owner else key.strip("|")
            operator = f"bound:|{escape(full_name)}|:{self.around[key]}:{scope.sort(sort)}"
            self.variables[operator] = scope.sort(sort)
            variables[key] = scope.terms.apply(operator, ())
        outer, names_before = {key: scope.bound.get(key, 0) for key in variables}, len(scope.trail)
        scope.bound.update(variables)
        self.around.update(list(variables))
        yield form[2]
        self.around.subtract(list(variables))
        scope.bound.update(outer)
        for _, _, given in scope.trail[names_before:]:
            if self.substitution(scope.terms).free(scope.constants[given]):
                raise Invalid(f"the term named {given} holds a bound variable", given)
        read.append(scope.terms.apply(name, (*variables.values(), read[0])))

    def operator(self, name: str, sorts: tuple[str, ...]) -> tuple[str, None] | None:
        if name in self.variables and not sorts:
            return self.variables[name], None
        if name in BINDERS and len(sorts) > 1 and sorts[-1] == BOOL:
            return BOOL, None
        return (sorts[0], None) if name == "witness" and sorts[1:] == (BOOL,) else None

    def instance(self, context: Context, literals: list[int], evidence: list[bytes]) -> None:
        """Sound because what holds of everything holds of these terms, and what holds of them holds of something."""
        quantifier, *values = context.named_terms(evidence, len(evidence) or 1)
        body = context.terms.literals[self.substitution(context.terms).instance(quantifier, values)]
        expected = {-quantifier, body} if context.terms.operators[quantifier] == "forall" else {quantifier, -body}
        if set(literals) != expected:
            raise Invalid("the clause does not relate the quantifier to this instance")

    def defines(self, operator: str, context: Context, term: int, clause: set[int]) -> bool | None:
        """Sound because the witnesses are a counterexample to `forall`, or an example of `exists`, if there is one."""
        if operator not in BINDERS:
            return None
        substitution = self.substitution(context.terms)
        body = context.terms.literals[substitution.instance(term, substitution.witnesses(term))]
        return clause == ({term, -body} if operator == "forall" else {-term, body})

    def record(self, word: str, replay: Replay, fields: list[bytes], model: Model) -> Verdict | bool | None:
        match [field.decode("latin-1") for field in fields]:
            case ["instance", *_]:
                return first_step(replay, self.instance, fields)
            case ["witness", _, value]:
                model.enter(stand_in(replay.terms, replay.context.term_of[fields[1]]), [value])
                return False
            case ["model", "over", *sizes] if len(sizes) % 2 == 0:
                check_model(replay.problem, self.substitution(replay.terms), model, sizes)
                return Verdict("sat", {}, {}, model=model)
        return None

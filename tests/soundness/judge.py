"""Z3 as the judge of what the checker accepts."""

import re
from functools import lru_cache

import z3

from proofs_format.reader import unescape
from tests.soundness import words

EFFORT = 100_000  # z3's resource limit for one query: on some small integer problems it branches for ever
_CONTEXT = z3.Context()


class FalseAcceptance(AssertionError):
    """The checker and z3 disagree."""


class Undecided(Exception):
    """Z3 has given up."""


@lru_cache(100_000)
def answers(script):
    """Z3's responses to a script without `reset`, or None if it finds an error. The script's scopes are undone."""
    try:
        whole = f"(push)(set-option :rlimit {EFFORT}){script}\n(set-option :rlimit 0)(get-info :assertion-stack-levels)"
        *responses, _, levels = z3.Z3_eval_smtlib2_string(_CONTEXT.ref(), whole).split()
        z3.Z3_eval_smtlib2_string(_CONTEXT.ref(), f"(pop {levels}")
    except z3.Z3Exception as error:
        _start_afresh()
        if "canceled" in str(error) or "resource" in str(error):
            raise Undecided(script) from None
        return None
    if "unknown" in responses:
        _start_afresh()
        raise Undecided(script)
    return responses


def _start_afresh():
    global _CONTEXT
    _CONTEXT = z3.Context()


class Printer:
    """The checker's terms as SMT-LIB text."""

    def __init__(self, terms):
        self.terms = terms
        self.texts = {}
        self.declarations = {}

    def literal(self, literal):
        if literal < 0:
            return f"(not {self.literal(-literal)})"
        if literal not in self.texts:
            self.texts[literal] = self._application(literal)
        return self.texts[literal]

    def clause(self, literals):
        return f"(or false {' '.join(map(self.literal, literals))})"

    def preamble(self):
        return "".join(self.declarations)

    def sort(self, token):
        stack = []
        for name in reversed(re.findall(r"\|[^|]*\||BitVec:\d+|\w+", token)):
            if name.startswith("|"):
                self.declarations[f"(declare-sort {name} 0)"] = None
            if name.startswith("BitVec:"):
                name = f"(_ BitVec {name[7:]})"
            stack.append(f"(Array {stack.pop()} {stack.pop()})" if name == "Array" else name)
        return stack.pop()

    def _constant(self, term):
        """A DIMACS variable, a bound variable, which is a constant wherever it is free, or a witness."""
        self.declarations[f"(declare-const ?{term} {self.sort(self.terms.sorts[term])})"] = None
        return f"?{term}"

    def _witness(self, term):
        """Its meaning is stated with `let`, so that the substitution is z3's own."""
        name, quantifier = self._constant(term), self.terms.arguments[term][1]
        if self.terms.operators[quantifier] in ("forall", "exists"):
            *variables, body = self.terms.arguments[quantifier]
            witnesses = [self._constant(self.terms.apply("witness", (each, quantifier))) for each in variables]
            bindings = "".join(f"({self.literal(x)} {w})" for x, w in zip(variables, witnesses, strict=True))
            choice = f"(= {self.literal(quantifier)} (let ({bindings}) {self.literal(body)}))"
            self.declarations[f"(assert {choice})"] = None
        return name

    def _application(self, term):
        if self.terms.operators[term] == "witness":
            return self._witness(term)
        operator, arguments = self.terms.operators[term], list(map(self.literal, self.terms.arguments[term]))
        if operator == "num":
            value = self.terms.constants[term]
            return str(value) if value.denominator == 1 else f"(/ {value.numerator} {value.denominator})"
        if operator == "var" or operator.startswith("bound:"):
            return self._constant(term)
        if operator in ("forall", "exists"):
            sorts = [self.sort(self.terms.sorts[each]) for each in self.terms.arguments[term]]
            variables = "".join(f"({name} {sort})" for name, sort in zip(arguments[:-1], sorts, strict=False))
            return f"({operator} ({variables}) {arguments[-1]})"
        if operator == "to_real":  # z3 takes it of Int terms only
            return f"(+ 0.0 {arguments[0]})"
        if " " not in operator and (text := words.for_z3(operator, arguments)):
            return text
        if operator == "diff":
            operator = "array-ext"
        elif operator.startswith("const:"):
            return f"((as const {self.sort(operator[6:])}) {arguments[0]})"
        elif " " in operator:
            name, result, *parameters = operator.split()
            operator = f"|{unescape(name)}|"
            result, *parameters = map(self.sort, (result, *parameters))
            self.declarations[f"(declare-fun {operator} ({' '.join(parameters)}) {result})"] = None
        return f"({operator} {' '.join(arguments)})" if arguments else operator

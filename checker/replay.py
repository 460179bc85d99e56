"""Replays a certificate record by record, in step with the queries of its problem.

Invariant: every stored clause is true in every model of the assertions in `problem.used`, and those are all in force.
A clause enters the store at one place, `Replay._step`, after `assume` or one of the rules has accepted it.
"""

from __future__ import annotations

from checker.dimacs import Formula
from checker.errors import Invalid, Rejected, shown
from checker.files import decode
from checker.model import Model
from checker.operators import BOOL, RANKS
from checker.rationals import read_integer, read_rational
from checker.rules import RULES
from checker.rules.context import Context
from checker.smtlib.script import Script

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Container, Iterable

    # Told of each accepted step: its rule, its clause's number, its literals, and the tokens after the colon.
    Observer = Callable[[str, bytes, list[int], list[bytes]], None]

HEADER = [b"refute-certificate", b"1"]
OPERATORS = {operator.encode(): operator for operator in RANKS}
TURN = 32  # the shares of a parallel check take turns, so many lines each


class Verdict:
    """The outcome of one query: `sat`, `unsat`, or `unknown` if the certificate offers no evidence."""

    def __init__(self, answer: str) -> None:
        self.answer = answer
        self.used: list[int] = []  # for unsat, the positions of assertions or clauses that contradict each other
        self.names: dict[int, str] = {}  # the names of those, by position
        self.clause = b""  # for unsat, the number of the closing clause
        self.model: Model | None = None


def is_dimacs(text: str) -> bool:
    return text.lstrip()[:1] not in ("(", ";", "")


class Replay:
    """The check of one certificate. Without a problem, an SMT-LIB script is expected through `feed`.

    With `share=(i, n)` only every n-th turn of inference steps is verified, and a verdict counts only if the replays
    of all the shares 0 to n - 1 give it for the same bytes.
    """

    def __init__(self, problem: bytes = b"", share: tuple[int, int] = (0, 1), observer: Observer | None = None) -> None:
        if not 0 <= share[0] < share[1]:
            raise ValueError("a share is (i, n) with 0 <= i < n")
        text = decode(problem)
        self.problem = Formula(text) if is_dimacs(text) else Script()
        if isinstance(self.problem, Script):
            self.problem.feed(text)
        self.terms = self.problem.terms
        self.context = Context(self.terms)
        self.steps = dict.fromkeys([b"assume", *RULES], 0)  # how many of each
        self.queries = 0  # how many have been verified
        self.share, self.shares = share
        self._observer = observer
        self._functions: dict[bytes, str] = {}
        self._line = 0
        self._waiting = False  # whether the problem stands at a query that has no verdict yet
        self._broken = False  # whether an earlier call ended in an exception

    def feed(self, text: str) -> None:
        """Append whole commands to the script."""
        if not isinstance(self.problem, Script):
            raise ValueError("only a script can be fed")
        self.problem.feed(text)

    def advance(self) -> bool:
        """Read the problem up to the first query without a verdict, and tell whether there is one."""
        if self._broken:
            raise Rejected("start", self._line, "an earlier part of this check has failed")
        if not self._waiting:
            self._broken = True
            self._waiting = self.problem.next_query(self.context.clauses.clear)
            self._broken = False
        return self._waiting

    def verify(self, lines: Iterable[bytes]) -> Verdict:
        """Check the section of the next query, and take no line beyond its closing line."""
        if not self.advance():
            raise Rejected("query", self._line + 1, "the problem has no further query")
        self._broken = True
        lines = iter(lines)
        line = b""
        try:
            if self.queries == 0 and self._next_record(lines) != HEADER:
                raise Invalid("expected the header: refute-certificate 1")
            if self._next_record(lines) != [b"query", b"%d" % (self.queries + 1)]:
                raise Invalid(f"expected the section: query {self.queries + 1}")
            model = Model(self.terms)
            for line in lines:
                self._line += 1
                head, colon, evidence = line.partition(b" : ")
                fields = head.split()
                if len(fields) > 1 and fields[0] in self.steps:
                    self._step(fields, evidence)
                elif verdict := self._record(line.split() if colon else fields, model):
                    self.queries += 1
                    self._waiting = self._broken = False
                    return verdict
            line = b"end"
            raise Invalid("the certificate ends before the query is answered")
        except Invalid as error:
            raise Rejected(shown(b" ".join(line.split()[:2])) or "start", self._line, error.reason) from None

    def finish(self, lines: Iterable[bytes]) -> None:
        """Check that nothing but comments follows the last section."""
        try:
            if self._next_record(lines):
                raise Invalid("the certificate goes on after the last query")
        except Invalid as error:
            raise Rejected("end", self._line, error.reason) from None

    def _next_record(self, lines: Iterable[bytes]) -> list[bytes]:
        for line in lines:
            self._line += 1
            fields = line.split()
            if fields and not fields[0].startswith(b";"):
                return fields
        return []

    def _step(self, fields: list[bytes], evidence: bytes) -> None:
        rule, number, context = fields[0], fields[1], self.context
        _check_new(number, context.clauses)
        literals = list(map(context.literal_of.__getitem__, fields[2:]))
        clause = frozenset(literals)
        if rule == b"assume":
            if evidence:
                raise Invalid("assume takes nothing after its literals")
            self.problem.used.add(self.problem.position(clause))
        elif self._line // TURN % self.shares == self.share:
            RULES[rule](context, literals, evidence.split())
        context.clauses[number] = clause
        self.steps[rule] += 1
        if self._observer:
            self._observer(rule.decode(), number, literals, evidence.split())

    def _record(self, fields: list[bytes], model: Model) -> Verdict | None:
        """Take a record that derives no clause. A closing line gives the verdict."""
        match fields:
            case [b"term", number, kind, *rest]:
                self._term(number, kind, rest)
            case [b"delete", *numbers]:
                for number in numbers:
                    if self.context.clauses.pop(number, None) is None:
                        raise Invalid(f"clause {shown(number)} is not available")
            case [b"value", name, *values] if values:
                model.enter(self.problem.symbol(_text(name)), list(map(_text, values)))
            case [b"function", number, *declaration] if len(declaration) > 2:
                _check_new(number, self._functions)
                self._functions[number] = self._declared(declaration)
            case [b"unsat", number]:
                return self._refuted(number)
            case [b"model"]:
                self.problem.check_model(model)
                verdict = Verdict("sat")
                verdict.model = model
                return verdict
            case [b"unknown"]:
                return Verdict("unknown")
            case [first, *_] if not first.startswith(b";"):
                raise Invalid("unknown or malformed record")
        return None

    def _term(self, number: bytes, kind: bytes, rest: list[bytes]) -> None:
        terms, context = self.terms, self.context
        _check_new(number, context.term_of)
        if kind in OPERATORS:
            arguments = tuple(map(context.term_of.__getitem__, rest))
            term = terms.apply(OPERATORS[kind], arguments)
            if arguments != terms.arguments[term]:
                context.turned.add(term)
            else:
                context.turned.discard(term)
        elif kind == b"apply" and rest and rest[0] in self._functions:
            term = terms.apply(self._functions[rest[0]], tuple(map(context.term_of.__getitem__, rest[1:])))
        elif kind == b"const" and len(rest) == 2:
            term = terms.apply(self._declared(rest), ())
        elif kind == b"num" and len(rest) == 1:
            term = terms.number(read_rational(_text(rest[0])))
        elif kind == b"var" and len(rest) == 1 and isinstance(self.problem, Formula):
            term = self.problem.variable(read_integer(_text(rest[0])))
        else:
            raise Invalid("unknown or malformed kind of term")
        context.term_of[number] = term
        if terms.sorts[term] == BOOL:
            context.literal_of[number] = terms.literals[term]
            context.literal_of[b"-" + number] = -terms.literals[term]

    def _declared(self, declaration: list[bytes]) -> str:
        symbol = b" ".join(declaration)
        if _text(symbol) not in self.terms.signatures:
            raise Invalid(f"the problem has not declared {shown(symbol)}")
        return _text(symbol)

    def _refuted(self, number: bytes) -> Verdict:
        """Sound because the clause follows from assertions in force, and others in force make it false."""
        try:
            denied = {self.problem.position([-literal]) for literal in self.context.clauses[number]}
        except Invalid as error:
            raise Invalid(f"no contradiction: {error.reason}") from None
        verdict = Verdict("unsat")
        verdict.used = sorted(self.problem.used | denied)
        verdict.names = {
            position: self.problem.names[position] for position in self.problem.names.keys() & verdict.used
        }
        verdict.clause = number
        return verdict


def _check_new(number: bytes, defined: Container[bytes]) -> None:
    if not number.isdigit() or number < b"1":
        raise Invalid(f"expected a positive number without leading zeros, found {shown(number)}")
    if number in defined:
        raise Invalid(f"the number {shown(number)} is already in use")


def _text(token: bytes) -> str:
    return token.decode("latin-1")

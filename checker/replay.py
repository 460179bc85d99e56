"""Replays a certificate record by record, in step with the queries of its problem.

Invariant: every stored clause is true in every model of the assertions in `problem.used`, and those are all in force.
A clause enters the store at one place, `Replay.step`, after `assume` or one of the rules has accepted it.
"""

from collections.abc import Callable, Container, Iterable, Iterator
from itertools import islice
from sys import intern

from checker.dimacs import Formula, read_variable
from checker.errors import Invalid, Rejected, shown
from checker.files import decode
from checker.model import Model
from checker.operators import BOOL
from checker.rationals import read_rational
from checker.rules import RULES
from checker.rules.context import Context
from checker.smtlib.script import Script
from checker.terms import Terms

# Told of each accepted step: its rule, its clause's number, its literals, and the tokens after the colon.
Observer = Callable[[str, bytes, list[int], list[bytes]], None]
Named = dict[int, str | None]  # assertions by position, each with its name if it has one

WITHOUT_COLON = (b"assume", b"cycle", b"trichotomy")
MOST_LISTED = 1 << 19  # literals; a table of all would double the memory for millions of variables
TURN = 32  # the shares of a parallel check take turns, so many lines each


class Verdict:
    """The outcome of one query: `sat`, `unsat`, or `unknown` if the certificate offers no evidence."""

    def __init__(self, answer: str, assumed: Named, denying: Named, clause: bytes = b"", model: Model | None = None):
        """`assumed` is shared with later verdicts, which only add to it, so that many queries take linear space."""
        self.answer, self.model = answer, model
        self.clause = clause  # for unsat, the number of the closing clause
        self._assumed, self._count, self._denying = assumed, len(assumed), denying

    @property
    def used(self) -> list[int]:
        """For unsat, the positions of assertions or clauses that contradict each other."""
        return sorted({*islice(self._assumed, self._count), *self._denying})

    @property
    def names(self) -> dict[int, str]:
        """The names of those, by position."""
        found = {position: self._denying.get(position, self._assumed.get(position)) for position in self.used}
        return {position: name for position, name in found.items() if name is not None}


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
        self.terms = Terms()
        self.context = Context(self.terms)
        script = Script(self.terms, self.context.clauses.clear)
        self.feed = script.feed  # appends whole commands to a script
        self.problem = Formula(self.terms, text) if is_dimacs(text) else script
        if self.problem is script:
            self.feed(text)
        self.steps = dict.fromkeys([b"assume", *RULES], 0)  # how many of each
        self.share, self.shares = share  # may be set between queries, as after a fork
        self._observer = observer
        self.rules: dict[bytes, Callable[..., None]] = dict(RULES)  # an extension's rule joins them at its first use
        self._functions: dict[bytes, str] = {}
        self._query = self._line = 0
        self._state = "between queries"

    def advance(self) -> bool:
        """Read the problem up to the first query without a verdict, and tell whether there is one."""
        if self._state == "between queries":
            self._state = "failed"  # for good, if an exception comes before the next assignment
            self._state = "at a query" if self.problem.next_query() else "between queries"
        return self._state == "at a query"

    def verify(self, lines: Iterable[bytes]) -> Verdict:
        """Check the section of the next query, and take no line beyond its closing line."""
        if not self.advance():
            raise Rejected("start", self._line + 1, "the problem has no further query, or the check has failed before")
        self._state = "failed"
        self._query += 1
        lines = iter(lines)
        line = b"start"
        model = Model(self.terms)
        try:
            self._open_section(lines)
            for self._line, line in enumerate(lines, self._line + 1):  # noqa: B020
                fields = line.split()
                if len(fields) > 2 and fields[0] == b"term":
                    self._term(fields[1], fields[2], fields[3:])
                elif len(fields) > 1 and fields[0] in self.steps:
                    self.step(fields)
                elif verdict := self._record(fields, model):
                    if self.context.version == 1 and self.terms.extensions.used:
                        raise Invalid(f"version 2 is needed for {', '.join(sorted(self.terms.extensions.used))}")
                    self._state = "between queries"
                    return verdict
            raise Rejected("end", self._line, "the certificate ends before the query is answered")
        except (Invalid, KeyError) as error:  # a KeyError is a number that was looked up and is not defined
            reason = error.reason if isinstance(error, Invalid) else f"{shown(error.args[0])} is not available"
            raise Rejected(shown(b" ".join(line.split()[:2])), self._line, reason) from None

    def finish(self, lines: Iterator[bytes]) -> None:
        """Check that nothing but comments follows the last section."""
        try:
            if self._next_record(lines):
                raise Invalid("the certificate goes on after the last query")
        except Invalid as error:
            raise Rejected("end", self._line, error.reason) from None

    def _open_section(self, lines: Iterator[bytes]) -> None:
        """Take the `query` record, and before it any headers, each of which must raise the version."""
        fields = self._next_record(lines)
        while len(fields) == 2 and fields[0] == b"refute-certificate":
            if fields[1] not in (b"1", b"2") or int(fields[1]) <= self.context.version:
                raise Invalid("expected the header of version 1 or 2, and of a higher version than before")
            self.context.version = int(fields[1])
            fields = self._next_record(lines)
        if not self.context.version:
            raise Invalid("expected the header: refute-certificate 1")
        if fields != [b"query", b"%d" % self._query]:
            raise Invalid(f"expected the section: query {self._query}")

    def _next_record(self, lines: Iterator[bytes]) -> list[bytes]:
        for line in lines:
            self._line += 1
            if line.lstrip()[:1] not in (b"", b";"):
                return line.split()
        return []

    def step(self, fields: list[bytes]) -> None:
        rule, number, context = fields[0], fields[1], self.context
        _check_new(number, context.clauses)
        literals = []
        for token in fields[2:]:
            if token == b":" and rule not in WITHOUT_COLON:
                break
            literals.append(context.literal_of.get(token) or context.literal(token))
        if rule == b"assume":
            position = self.problem.position(set(literals))
            self.problem.used[position] = self.problem.names.get(position)
        elif self._line // TURN % self.shares == self.share:
            self.rules[rule](context, literals, fields[len(literals) + 3 :])
        context.clauses[number] = tuple(literals)
        self.steps[rule] += 1
        if self._observer:
            self._observer(rule.decode(), number, literals, fields[len(literals) + 3 :])

    def _term(self, number: bytes, kind: bytes, rest: list[bytes]) -> None:
        terms, context = self.terms, self.context
        _check_new(number, context.term_of)
        if kind not in {b"apply", b"const", b"num", b"var"}:  # an operator, built in or of an extension, if anything
            arguments = tuple(context.named_terms(rest, len(rest)))
            term = terms.apply(intern(kind.decode("latin-1")), arguments)
            if kind == b"=":
                (context.turned.add if arguments[0] > arguments[1] else context.turned.discard)(term)
        elif kind == b"apply" and rest:
            term = terms.apply(self._functions[rest[0]], tuple(context.named_terms(rest[1:], len(rest) - 1)))
        elif kind == b"const" and len(rest) == 2:
            term = terms.apply(self._declared(rest), ())
        elif kind == b"num" and len(rest) == 1:
            term = terms.number(read_rational(rest[0].decode("latin-1")))
        elif kind == b"var" and len(rest) == 1 and isinstance(self.problem, Formula):
            term = self.problem.term(read_variable(rest[0].decode("latin-1")))
        else:
            raise Invalid("malformed kind of term")
        context.term_of[number] = term
        if terms.sorts[term] == BOOL and len(context.literal_of) < MOST_LISTED:
            context.literal_of[number] = terms.literals[term]
            context.literal_of[b"-" + number] = -terms.literals[term]

    def _record(self, fields: list[bytes], model: Model) -> Verdict | None:
        """Take a record that is neither a step nor a term. A closing line gives the verdict."""
        match fields:
            case [b"delete", *numbers]:
                for number in numbers:
                    del self.context.clauses[number]
            case [b"value", _, _, *_]:
                _, name, *values = b" ".join(fields).decode("latin-1").split(" ")
                model.enter(self.problem.symbol(name), values)
            case [b"function", number, *declaration] if len(declaration) > 2:
                _check_new(number, self._functions)
                self._functions[number] = self._declared(declaration)
            case [b"unsat", number]:
                return self.refuted(number)
            case [b"model"]:
                self.problem.check_model(model)
                return Verdict("sat", {}, {}, model=model)
            case [b"unknown"]:
                return Verdict("unknown", {}, {})
            case [first, *_] if not first.startswith(b";"):
                word, refusal = first.decode("latin-1"), "unknown or malformed record"
                return self.terms.extensions.ask("record", word, self, fields, model, refusal=refusal) or None
        return None

    def _declared(self, declaration: list[bytes]) -> str:
        symbol = b" ".join(declaration).decode("latin-1")
        if symbol not in self.terms.symbols:
            raise Invalid(f"the problem has not declared {symbol!r}")
        return symbol

    def refuted(self, number: bytes) -> Verdict:
        """Sound because the clause follows from assertions in force, and others in force make it false."""
        try:
            denied = {self.problem.position([-literal]) for literal in self.context.clauses[number]}
        except Invalid:
            raise Invalid("no contradiction: the clause has a literal that nothing in force denies") from None
        return Verdict("unsat", self.problem.used, {each: self.problem.names.get(each) for each in denied}, number)


def _check_new(number: bytes, defined: Container[bytes]) -> None:
    if not number.isdigit() or number < b"1" or number in defined:
        raise Invalid(f"{shown(number)} is already in use, or not a positive number without leading zeros")

"""Terms from tokens, with let, defined functions, `!` and `as` expanded away and nothing simplified.

Each open parenthesis has a frame, and the terms finished inside it wait on `_values` from the frame's base on.
A let binding is stored in its word, with the shadowed one on a trail, which is empty between calls of `read`.
"""

from __future__ import annotations

import cython

from proofs_format import limits
from prover.budget import Budget
from prover.formats.smtlib.ignored import skip_value
from prover.formats.smtlib.macros import Expander, Macro
from prover.formats.smtlib.names import quoted, undeclared
from prover.formats.smtlib.scanner import (
    BIT_VECTOR,
    CLOSE,
    KEYWORD,
    NUMERIC,
    OPEN,
    RESERVED_WORD,
    STRING,
    SYMBOL,
    Scanner,
    Word,
)
from prover.formats.smtlib.signature import Signature
from prover.native.vectors import IntVector
from prover.terms.model import ELEMENT
from prover.terms.numbers import Number, parse_digits, quotient
from prover.terms.operators import CORE_OPERATORS, INTERNAL, OPERATORS, find_operator
from prover.terms.symbols import BOOL, INT, KINDS, REAL, Function, Sort, load_vocabulary
from prover.terms.table import IllFormed, Term, Terms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from prover.formats.smtlib.binders import Binders

# What a frame waits for.
ARGUMENTS = 0  # of its head
BINDING = 1  # the value for the newest of `_names`
BODY = 2  # of a let, whose names are bound
ANNOTATED = 3  # the term after `!`
INDEXED = 4  # arguments of `(_ f 1 2)`, or of an operator whose index is a sort; the newest of `_indices` has them
QUALIFIED = 5  # arguments of `(as f S)`; S is the newest of `_promised`
QUANTIFIED = 6  # the body of a quantifier, whose variables are bound
PATTERN = 7  # the terms of a pattern, which follow the annotated term
PATTERN_READ = 8  # the annotated term again, and then any further attributes

TOKENS_BETWEEN_CHECKS = 8192


@cython.final
@cython.cclass
class TermReader:
    used_dialect: cython.bint  # z3's, at any time
    in_question: cython.bint  # so that the elements of a model may be named
    _scanner: Scanner
    _terms: Terms
    _signature: Signature
    _budget: Budget
    _expander: Expander
    _states: IntVector  # one entry a frame, as in the next three
    _bases: IntVector
    _offsets: IntVector
    _heads: list[Word]
    _values: list[Term]
    _names: list[Word]  # of lets whose bindings are still being read
    _promised: list[Sort]
    _indices: list[tuple[object, ...]]
    _bound: list[Word]  # the trail, with the next one
    _shadowed: list[Term | None]
    _binders: cython.Py_ssize_t
    _in_body: cython.bint  # of a function with parameters
    _owner: str | None  # the name of that function
    _quantifiers: Binders | None  # from the first on
    _countdown: cython.int

    def __init__(
        self, scanner: Scanner, terms: Terms, signature: Signature, expander: Expander, budget: Budget
    ) -> None:
        self.used_dialect = self.in_question = False
        self._scanner = scanner
        self._terms = terms
        self._signature = signature
        self._budget = budget
        self._expander = expander
        self._states, self._bases, self._offsets = IntVector(), IntVector(), IntVector()
        self._heads, self._values, self._names, self._promised, self._indices = [], [], [], [], []
        self._bound, self._shadowed = [], []
        self._binders = 0
        self._in_body = False
        self._owner = self._quantifiers = None
        self._countdown = TOKENS_BETWEEN_CHECKS

    def read(self) -> Term:
        try:
            return self._read()
        except BaseException:
            self._unbind(len(self._bound))
            self._states.size = self._bases.size = self._offsets.size = 0
            self._heads, self._values, self._names, self._promised, self._indices = [], [], [], [], []
            if self._quantifiers is not None:
                self._quantifiers.abandon()
            raise

    def read_body(self, function: str, parameters: list[Word], placeholders: tuple[Term, ...]) -> Term:
        self._bind(parameters, list(placeholders), self._scanner.start)
        self._in_body, self._owner = (True, function) if parameters else (False, None)
        self._expander.begin_body(placeholders)
        try:
            return self.read()
        finally:
            self._in_body, self._owner = False, None
            self._unbind(len(self._bound))

    @cython.cfunc
    def _read(self) -> Term:
        scanner: Scanner = self._scanner
        term: Term | None
        while True:
            self._countdown -= 1
            if self._countdown <= 0:
                self._check_limits()
            kind: cython.int = scanner.next()
            if kind == OPEN:
                term = self._open()
            elif kind == CLOSE:
                term = self._close()
            else:
                term = self._atom(scanner.word)
            while term is not None:
                if self._states.size == 0:
                    return term
                term = self._deliver(term)

    @cython.cfunc
    def _check_limits(self) -> None:
        self._countdown = TOKENS_BETWEEN_CHECKS
        self._budget.check()
        if len(self._terms.by_id) > limits.TERMS:
            raise self._scanner.error(f"there are more terms than the limit of {limits.TERMS}", self._scanner.start)

    @cython.cfunc
    def _atom(self, word: Word) -> Term:
        if word.local is not None:
            return word.local
        if word.term is not None:
            return word.term
        return self._literal(word)

    def _literal(self, word: Word) -> Term:
        """The literal that the word just read spells, since it has no other meaning."""
        scanner: Scanner = self._scanner
        text = word.text
        if word.kind == NUMERIC and text[0] == "-":
            name: Word = scanner.word_for(f"|{text}|")
            if name.local is not None or name.term is not None or name.function is not None:
                raise scanner.error(
                    f"solvers disagree on whether {text} is a number or the name |{text}|", scanner.start
                )
            return self._terms.number(-self._number(text[1:]))
        if word.kind == NUMERIC:
            word.term = self._terms.number(self._number(text))
            return word.term
        if word.kind in (SYMBOL, BIT_VECTOR) and word.function is None and (term := self._theory_literal(text, ())):
            return term
        if word.kind == SYMBOL and text in ("and", "or"):
            return self._expand(text, (), "")
        if word.kind == STRING:
            cause = "the theory of strings is not supported"
        elif word.kind == BIT_VECTOR:
            cause = "the theory of bit-vectors is not supported"
        elif word.kind != SYMBOL:
            raise scanner.unexpected("a term")
        elif word.function is not None or _operator_with(text, ()):
            cause = f"{quoted(text)} is a function and needs arguments"
        else:
            cause = undeclared("symbol", text)
        raise scanner.error(cause, scanner.start)

    def _theory_literal(self, text: str, indices: tuple[int, ...]) -> Term | None:
        load_vocabulary(text)
        try:
            for kind in KINDS.values():
                if (literal := kind.literal(text, indices)) is not None:
                    return self._terms.make(literal[0], (), literal[1])
        except IllFormed as error:
            raise self._scanner.error(str(error), self._scanner.start) from None
        return None

    def _expand(self, name: str, arguments: tuple[Term, ...], refusal: str) -> Term:
        """Return what z3's dialect means by an application to which the standard gives no meaning."""
        term: Term | None = _dialect().expand(self._terms, name, arguments)
        if term is None:
            raise IllFormed(refusal)
        self.used_dialect = True
        return term

    def _read_indices(self, sign: str = "") -> tuple[int, ...]:
        """Read numerals, which may have this sign, up to and including `)`."""
        scanner: Scanner = self._scanner
        indices: list[int] = []
        while scanner.next() != CLOSE or not indices:
            if scanner.kind != NUMERIC or not scanner.word.text.removeprefix(sign).isdigit():
                raise scanner.unexpected("a numeral")
            indices.append(int(self._atom(scanner.word).value or 0))
        return tuple(indices)

    def _number(self, text: str) -> Number:
        scanner: Scanner = self._scanner
        if len(text) > limits.NUMERAL_DIGITS:
            raise scanner.error(f"this number has more digits than the limit of {limits.NUMERAL_DIGITS}", scanner.start)
        whole, point, fraction = text.partition(".")
        if not (text.isascii() and whole.isdigit() and (fraction.isdigit() or not point)):
            raise scanner.error(f"{quoted(scanner.word.text)} is neither a number nor a symbol", scanner.start)
        ten: int = 10
        return quotient(parse_digits(whole + fraction), pow(ten, len(fraction))) if point else parse_digits(whole)

    @cython.cfunc
    def _push_frame(self, state: cython.int) -> None:
        """Begin a frame whose head is the word just read."""
        self._states.push(state)
        self._bases.push(len(self._values))
        self._offsets.push(self._scanner.start)
        self._heads.append(self._scanner.word)

    @cython.cfunc
    def _pop_frame(self) -> None:
        self._states.size -= 1
        self._bases.size -= 1
        self._offsets.size -= 1
        self._heads.pop()

    @cython.cfunc
    def _take_values(self) -> list[Term]:
        base: cython.Py_ssize_t = self._bases.data[self._bases.size - 1]
        values = self._values[base:]
        del self._values[base:]
        return values

    @cython.cfunc
    def _open(self) -> Term | None:
        """Go on after `(`. Only `(as x S)` is a whole term at once."""
        scanner: Scanner = self._scanner
        kind: cython.int = scanner.next()
        if kind == SYMBOL:
            self._require_function(scanner.word)
            self._push_frame(ARGUMENTS)
        elif kind == OPEN:
            self._open_compound_head()
        elif kind != RESERVED_WORD:
            raise scanner.unexpected("a function")
        elif scanner.word.text == "let":
            self._push_frame(BINDING)
            scanner.expect(OPEN, "the bindings of 'let'")
            scanner.expect(OPEN, "a binding '(name term)'")
            self._names.append(scanner.expect(SYMBOL, "the name to bind"))
        elif scanner.word.text == "!":
            self._push_frame(ANNOTATED)
        elif scanner.word.text in ("forall", "exists"):
            self._open_quantifier()
        else:
            return self._qualified_constant()
        return None

    @cython.cfunc
    def _require_function(self, word: Word) -> None:
        if word.local is not None or word.term is not None:
            raise self._scanner.error(f"{quoted(word.text)} is a constant and takes no arguments", self._scanner.start)
        if word.operator == 0 and word.function is None:
            word.operator = _operator_with(word.text, ())
            if word.operator == 0 and word.text not in _dialect().FUNCTIONS:
                raise self._scanner.error(undeclared("function", word.text), self._scanner.start)

    def _open_quantifier(self) -> None:
        if self._quantifiers is None:
            from prover.formats.smtlib import binders

            self._quantifiers = binders.Binders(self._scanner, self._terms, self._signature.sorts)
        self._push_frame(QUANTIFIED)
        top: cython.Py_ssize_t = self._states.size - 1
        names, variables = self._quantifiers.begin(self._owner)
        self._bind(names, variables, self._offsets.data[top])
        self._bases.data[top] = len(names)

    def _close_quantifier(self, body: Term) -> Term:
        top: cython.Py_ssize_t = self._states.size - 1
        kind = self._heads[top].text
        assert self._quantifiers is not None
        self.require_sort(body, BOOL, self._offsets.data[top])
        self._scanner.expect(CLOSE, f"')' after the body of '{kind}'")
        self._unbind(self._bases.data[top])
        return self._quantifiers.end(kind, body)

    def _close_pattern(self) -> Term:
        """Return the annotated term, to be delivered again."""
        assert self._quantifiers is not None
        annotated, *pattern = self._take_values()
        self._quantifiers.add_pattern(pattern)
        self._states.data[self._states.size - 1] = PATTERN_READ
        return annotated

    def _qualified_constant(self) -> Term:
        scanner: Scanner = self._scanner
        text, offset = scanner.word.text, scanner.start
        if text == "_":
            name = scanner.expect(SYMBOL, "a symbol").text
            if (literal := self._theory_literal(name, self._read_indices())) is None:
                raise scanner.error(undeclared("indexed symbol", name), offset)
            return literal
        if text != "as":
            raise scanner.error(f"'{text}' is not supported", offset)
        word: Word = scanner.expect(SYMBOL, "a symbol")
        if word.text.startswith("@") and word.term is None and word.local is None:
            term = self._element(word.text, self._signature.sorts.read(), offset)
        else:
            term = self._atom(word)
            self.require_sort(term, self._signature.sorts.read(), offset)
        scanner.expect(CLOSE, "')'")
        return term

    def _element(self, name: str, sort: Sort, offset: int) -> Term:
        """Return a constant for `(as @U_0 U)`, which is how a response spells an element of a declared sort."""
        number = name.removeprefix(f"@{sort.name}_")
        if not (sort.declared and number.isascii() and number.isdigit() and len(number) < 10):
            raise self._scanner.error(undeclared("symbol", name), offset)
        if not self.in_question:
            raise self._scanner.error(f"{quoted(name)} is a value of one model, and can only be asked about", offset)
        return self._terms.apply(Function(ELEMENT, name, (), sort), ())

    def _open_compound_head(self) -> None:
        scanner: Scanner = self._scanner
        if scanner.next() != RESERVED_WORD or scanner.word.text not in ("_", "as"):
            raise scanner.unexpected("'_' or 'as' after '(('")
        qualified = scanner.word.text == "as"
        head: Word = scanner.expect(SYMBOL, "a function")
        if not qualified:
            operator = find_operator(head.text)
            is_standard = operator and operator not in INTERNAL and int in OPERATORS[operator].indices
            if not is_standard and head.text not in _dialect().INDEXED_FUNCTIONS:
                raise scanner.error(undeclared("indexed function", head.text), scanner.start)
            self._push_frame(INDEXED)
            self._indices.append(self._read_indices("-" if head.text.startswith("pb") else ""))
            return
        if head.function is None and _operator_with(head.text, (Sort,)):
            self._push_frame(INDEXED)
            self._indices.append((self._signature.sorts.read(),))
        else:
            self._require_function(head)
            self._push_frame(QUALIFIED)
            self._promised.append(self._signature.sorts.read())
        scanner.expect(CLOSE, "')'")

    @cython.cfunc
    def _close(self) -> Term:
        """Finish an application at its `)`."""
        top: cython.Py_ssize_t = self._states.size - 1
        if top < 0 or self._states.data[top] not in (ARGUMENTS, QUALIFIED, INDEXED):
            if top >= 0 and self._states.data[top] == PATTERN:
                return self._close_pattern()
            raise self._scanner.unexpected("a term")
        offset: cython.Py_ssize_t = self._offsets.data[top]
        term: Term
        try:
            if self._states.data[top] == INDEXED:
                term = self._apply_indexed(self._heads[top].text, tuple(self._take_values()), self._indices.pop())
            else:
                term = self._apply(self._heads[top], tuple(self._take_values()))
        except IllFormed as error:
            raise self._scanner.error(str(error), offset) from None
        if self._states.data[top] == QUALIFIED:
            self.require_sort(term, self._promised.pop(), offset)
        self._pop_frame()
        return term

    @cython.cfunc
    def _apply_indexed(self, name: str, arguments: tuple[Term, ...], indices: tuple[object, ...]) -> Term:
        if operator := find_operator(name):
            return self._terms.make(operator, arguments, indices)
        self.used_dialect = True
        term: Term = _dialect().pseudo_boolean(self._terms, name, indices, arguments)
        return term

    @cython.cfunc
    def _apply(self, head: Word, arguments: tuple[Term, ...]) -> Term:
        function = head.function
        if function is not None:
            if type(function) is Function:
                return self._terms.apply(function, arguments)
            assert isinstance(function, Macro)
            before = self._expander.work
            term: Term = self._expander.use(function, arguments, self._in_body)
            self._countdown -= self._expander.work - before
            return term
        if head.operator == 0:
            return self._expand(head.text, arguments, "")
        try:
            if self._in_body:
                return self._expander.make_in_body(head.operator, arguments)
            return self._terms.make(head.operator, arguments)
        except IllFormed as error:
            return self._expand(head.text, arguments, str(error))

    @cython.cfunc
    def _deliver(self, term: Term) -> Term | None:
        """Give a finished term to the newest frame, and return the frame's own term if that finishes it."""
        scanner: Scanner = self._scanner
        top: cython.Py_ssize_t = self._states.size - 1
        state: cython.int = self._states.data[top]
        if state in (ARGUMENTS, QUALIFIED, INDEXED, PATTERN):
            self._values.append(term)
            return None
        if state == BINDING:
            self._values.append(term)
            scanner.expect(CLOSE, "')' after the bound term")
            self._next_binding(top)
            return None
        if state == BODY:
            scanner.expect(CLOSE, "')' after the body of 'let'")
            self._unbind(self._bases.data[top])
        elif state == QUANTIFIED:
            term = self._close_quantifier(term)
        elif not self._read_attributes(term, state == ANNOTATED):
            self._states.data[top] = PATTERN
            self._values.append(term)
            return None
        self._pop_frame()
        return term

    @cython.cfunc
    def _next_binding(self, top: cython.Py_ssize_t) -> None:
        scanner: Scanner = self._scanner
        kind: cython.int = scanner.next()
        if kind == OPEN:
            self._names.append(scanner.expect(SYMBOL, "the name to bind"))
            return
        if kind != CLOSE:
            raise scanner.unexpected("a binding '(name term)'")
        values = self._take_values()
        first: cython.Py_ssize_t = len(self._names) - len(values)
        self._bind(self._names[first:], values, self._offsets.data[top])
        del self._names[first:]
        self._states.data[top] = BODY
        self._bases.data[top] = len(values)  # a body needs no base, but must know how many names to unbind

    @cython.cfunc
    def _bind(self, names: list[Word], values: list[Term], offset: cython.Py_ssize_t) -> None:
        self._binders += 1
        word: Word
        for word in names:
            if word.binder == self._binders:
                raise self._scanner.error(f"{quoted(word.text)} is bound twice in one list", offset)
            if word.operator and word.operator in CORE_OPERATORS:
                raise self._scanner.error(f"{quoted(word.text)} is built in and cannot be bound", offset)
            word.binder = self._binders
        index: cython.Py_ssize_t
        for index in range(len(names)):
            word = names[index]
            self._bound.append(word)
            self._shadowed.append(word.local)
            word.local = values[index]

    @cython.cfunc
    def _unbind(self, count: cython.Py_ssize_t) -> None:
        for _ in range(count):
            word: Word = self._bound.pop()
            word.local = self._shadowed.pop()

    def _read_attributes(self, term: Term, first: bool) -> bool:
        """Read up to `)`, or else return False where the terms of a pattern begin."""
        scanner: Scanner = self._scanner
        quantifiers = self._quantifiers if self._quantifiers is not None and self._quantifiers.open else None
        if scanner.next() != KEYWORD and first:
            raise scanner.unexpected("an attribute such as ':named'")
        while scanner.kind != CLOSE:
            if scanner.kind != KEYWORD:
                raise scanner.unexpected("an attribute or ')'")
            if scanner.word.text == ":named":
                name: Word = scanner.expect(SYMBOL, "a name")
                if quantifiers is not None and not quantifiers.is_closed(term):
                    raise scanner.error(f"the term named {quoted(name.text)} holds a bound variable", scanner.start)
                self._signature.name(name, term)
            elif scanner.word.text == ":pattern" and quantifiers is not None:
                scanner.expect(OPEN, "the terms of a pattern, in parentheses")
                return False
            elif scanner.next() in (KEYWORD, CLOSE):
                continue
            else:
                skip_value(scanner)
            scanner.next()
        return True

    def require_sort(self, term: Term, sort: Sort, offset: int) -> None:
        if term.sort is not sort and not (term.sort is INT and sort is REAL):
            raise self._scanner.error(f"expected a term of sort {sort}, but it has sort {term.sort}", offset)


def _dialect() -> Any:
    """Return the module of z3's dialect, which a script in the standard's own words never loads."""
    from prover.formats.smtlib import dialect

    return dialect


def _operator_with(name: str, indices: tuple[type, ...]) -> int:
    """Return the number of the operator of this name if it takes such indices, and otherwise 0."""
    operator = find_operator(name)
    return operator if operator and operator not in INTERNAL and OPERATORS[operator].indices == indices else 0

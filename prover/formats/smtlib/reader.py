"""A script, one command at a time, as its text arrives.

The reader itself carries out what commands do to the symbol table. A command that fails has no effect, and reading
can go on after it.
"""

from __future__ import annotations

from collections.abc import Callable

from proofs_format import limits
from prover.budget import Budget
from prover.errors import InputError
from prover.formats.smtlib.ignored import is_question, require_well_formed, skip_value
from prover.formats.smtlib.macros import Expander, Macro, placeholder
from prover.formats.smtlib.names import quoted
from prover.formats.smtlib.scanner import CLOSE, KEYWORD, NUMERIC, OPEN, STRING, SYMBOL, Scanner, Word
from prover.formats.smtlib.signature import Signature, Span
from prover.formats.smtlib.sorts import SortName
from prover.formats.smtlib.term_reader import TermReader
from prover.terms.symbols import BOOL, REAL, Function, Sort
from prover.terms.table import IllFormed, Term, Terms

QUERIES = ("check-sat", "check-sat-assuming")
PREFERENCES = ("minimize", "maximize", "assert-soft")
COUNT_DIGITS = 9
SORT_ARGUMENTS = 100
REFUSED = {
    "declare-datatype": "the theory of datatypes is not supported",
    "declare-datatypes": "the theory of datatypes is not supported",
    **dict.fromkeys(("model-add", "model-del"), "z3py's sexpr() after check() prints z3's inner state: use to_smt2()"),
    "define-fun-rec": "recursive functions are not supported",
    "define-funs-rec": "recursive functions are not supported",
}


class Command:
    """What was read. The class gives the defaults for what a command does not have."""

    terms: tuple[Term, ...] = ()  # an assertion and any weight, the assumptions, an objective, or get-value's
    spans: tuple[Span, ...] = ()  # of those terms
    label: str | None = None  # the `:named` name of an assertion as a whole, or the group of a soft one
    count = 0  # of levels to push or pop
    keyword = ""  # of an option or a piece of information
    value = ""  # as written: what the keyword is set to, the logic, or the string to echo

    def __init__(self, name: str, scanner: Scanner) -> None:
        self.name = name
        self.line = scanner.command_line
        self._scanner = scanner
        self.span = (scanner.command_start, scanner.command_end)

    @property
    def text(self) -> str:
        return self._scanner.text(*self.span)

    def spellings(self) -> list[str]:
        """Its terms as they were written."""
        return [self._scanner.text(start, end) for start, end in self.spans]

    def error(self, cause: str) -> InputError:
        return self._scanner.error(cause, self.span[0])


class ScriptReader:
    def __init__(self, terms: Terms, budget: Budget) -> None:
        self.attempted = ""  # the name of the command last read or failed; none for a malformed question
        self.global_declarations = self.has_read_objective = False
        self.version = 1  # of the certificates that can speak of all that has been read
        self._terms = terms
        self._scanner = Scanner()
        self.signature = Signature(self._scanner, terms)
        self._expander = Expander(terms)
        self._term_reader = TermReader(self._scanner, terms, self.signature, self._expander, budget)
        self._scopes: list[int] = []  # the size of the signature at each push

    def feed(self, text: str) -> None:
        self._scanner.feed(text)

    def finish(self) -> None:
        """No more text will come, so an incomplete command is an error."""
        self._scanner.finished = True

    def functions(self) -> list[Function]:
        """The declared functions and constants in force."""
        return self.signature.functions()

    def text(self, span: Span) -> str:
        return self._scanner.text(*span)

    def levels(self) -> int:
        return len(self._scopes)

    def query_may_follow(self) -> bool:
        scanner = self._scanner
        return not scanner.finished or scanner.buffer.find(b"check-sat", scanner.command_end) >= 0

    def skip_command(self) -> Command | None:
        """The next command by name alone: it is not read and has no effect."""
        self.attempted = ""
        if not self._scanner.next_command():
            return None
        self.attempted = self._scanner.expect(SYMBOL, "the name of a command").text
        if self.attempted == "eval":
            self.version = 2
        return Command(self.attempted, self._scanner)

    def next_command(self) -> Command | None:
        """The next command, or None if no complete one is left."""
        command = self.skip_command()
        if command is None:
            return None
        if is_question(command.name):
            self.attempted = ""
            require_well_formed(self._scanner, command.name)
            self.attempted = command.name
        read = READERS.get(command.name)
        if read is None:
            cause = REFUSED.get(command.name, f"unknown command {quoted(command.name)}")
            raise self._scanner.error(cause, self._scanner.start)
        size = len(self.signature.entries)
        self._term_reader.in_question = is_question(command.name)
        try:
            read(self, command)
        except BaseException:
            self.signature.truncate(size)
            raise
        finally:
            self._term_reader.in_question = False
        if self._term_reader.used_dialect:
            self.version = 2
        return command

    def _end(self, command: Command) -> None:
        if self._scanner.next() != CLOSE:
            raise self._scanner.unexpected(f"')' to end '{command.name}'")

    def _term(self, sort: Sort | None) -> tuple[Term, Span]:
        """A term, and where it stands."""
        scanner = self._scanner
        scanner.next()
        start = scanner.position = scanner.start
        term = self._term_reader.read()
        if sort is not None and term.sort is not sort:
            self._term_reader.require_sort(term, sort, start)
        return term, (start, scanner.position)

    def _term_list(self, command: Command, sort: Sort | None) -> None:
        self._scanner.expect(OPEN, "a list of terms")
        self._terms_to_close(command, sort)
        self._end(command)

    def _terms_to_close(self, command: Command, sort: Sort | None) -> None:
        found = []
        while not self._scanner.at_close():
            found.append(self._term(sort))
        command.terms = tuple(term for term, _ in found)
        command.spans = tuple(span for _, span in found)

    def _count(self, command: Command, default: int) -> int:
        """The optional numeral that ends a command."""
        scanner = self._scanner
        if scanner.at_close():
            return default
        text = scanner.expect(NUMERIC, "a numeral").text
        if not (text.isascii() and text.isdigit() and len(text) <= COUNT_DIGITS):
            raise scanner.unexpected(f"a numeral of at most {COUNT_DIGITS} digits")
        self._end(command)
        return int(text)

    def _fresh_name(self) -> Word:
        word = self._scanner.expect(SYMBOL, "a name")
        self.signature.require_fresh(word)
        return word

    def _fresh_sort_name(self) -> Word:
        word = self._scanner.expect(SYMBOL, "the name of a sort")
        self.signature.require_fresh_sort(word)
        return word

    def _assert(self, command: Command) -> None:
        size = len(self.signature.entries)
        term, span = self._term(BOOL)
        self._end(command)
        command.terms, command.spans = (term,), (span,)
        if len(self.signature.entries) > size:
            for name, named in self.signature.named(size):
                if named is term:
                    command.label = name

    def _objective(self, command: Command) -> None:
        term, span = self._term(None)
        self._end(command)
        if not term.sort.numeric:
            hint = "for a bit-vector write (bv2nat t), and for a formula use assert-soft"
            raise self._scanner.error(f"an objective is a number, not of sort {term.sort}: {hint}", span[0])
        command.terms, command.spans = (term,), (span,)
        self.has_read_objective, self.version = True, 2

    def _assert_soft(self, command: Command) -> None:
        scanner, (formula, span), weight = self._scanner, self._term(BOOL), None
        while not scanner.at_close():
            keyword = scanner.expect(KEYWORD, "':weight', ':id' or ')'").text
            if keyword == ":weight" and weight is None:
                weight = self._term(REAL)[0]
            elif keyword == ":id" and command.label is None:
                command.label = scanner.expect(SYMBOL, "the name of a group").text
            else:
                raise scanner.error("'assert-soft' takes ':weight' and ':id', each at most once", scanner.start)
        command.terms, command.spans = (formula, weight or self._terms.number(1)), (span,)
        self.has_read_objective, self.version = True, 2

    def _check_sat(self, command: Command) -> None:
        """z3 takes assumptions here too."""
        self._terms_to_close(command, BOOL)
        if command.terms:
            self.version = 2

    def _eval(self, command: Command) -> None:
        """Its options, such as `:completion`, change nothing: every model is complete."""
        size = len(self.signature.entries)
        command.terms = (self._term(None)[0],)
        self.signature.truncate(size)
        if self._scanner.next() not in (CLOSE, KEYWORD):
            raise self._scanner.unexpected("')' to end 'eval'")

    def _check_sat_assuming(self, command: Command) -> None:
        self._term_list(command, BOOL)

    def _get_value(self, command: Command) -> None:
        size = len(self.signature.entries)
        self._term_list(command, None)
        self.signature.truncate(size)  # a name given inside a question does not outlive it

    def _declare_function(self, command: Command) -> None:
        word, parameters = self._fresh_name(), []
        if command.name == "declare-fun":
            self._scanner.expect(OPEN, "the list of argument sorts")
            while not self._scanner.at_close():
                parameters.append(self.signature.sorts.read())
        result = self.signature.sorts.read()
        self._end(command)
        self.signature.declare(word, self._terms.function(word.text, tuple(parameters), result))

    def _define_function(self, command: Command) -> None:
        scanner, signature = self._scanner, self.signature
        word, offset, size = self._fresh_name(), scanner.start, len(signature.entries)
        parameters = self._parameters() if command.name == "define-fun" else []
        placeholders = tuple(placeholder(self._terms, name.text, sort) for name, sort in parameters)
        result = signature.sorts.read()
        body = self._term_reader.read_body(word.text, [name for name, _ in parameters], placeholders)
        self._term_reader.require_sort(body, result, offset)
        self._end(command)
        try:
            dependents = self._expander.dependents()
        except IllFormed as error:
            raise scanner.error(str(error), offset) from None
        for name, term in signature.named(size):
            if name == word.text:
                raise scanner.error(f"{quoted(name)} is already declared", offset)
            if term in dependents:
                raise scanner.error(f"the term named {quoted(name)} depends on a parameter", offset)
        signature.define(word, Macro(word.text, placeholders, body, dependents) if placeholders else body)

    def _parameters(self) -> list[tuple[Word, Sort]]:
        scanner, parameters = self._scanner, []
        scanner.expect(OPEN, "the list of parameters")
        while not scanner.at_close():
            scanner.expect(OPEN, "a parameter '(name sort)'")
            parameters.append((scanner.expect(SYMBOL, "the name of a parameter"), self.signature.sorts.read()))
            scanner.expect(CLOSE, "')' after the parameter's sort")
        return parameters

    def _declare_sort(self, command: Command) -> None:
        word = self._fresh_sort_name()
        arity = self._count(command, 0)
        if arity > SORT_ARGUMENTS:
            raise command.error(f"a sort has more arguments than the limit of {SORT_ARGUMENTS}")
        self.signature.add_sort(word, SortName(arity))

    def _define_sort(self, command: Command) -> None:
        scanner, word = self._scanner, self._fresh_sort_name()
        parameters: dict[str, Sort] = {}
        scanner.expect(OPEN, "the list of sort parameters")
        while not scanner.at_close():
            name = scanner.expect(SYMBOL, "a sort parameter").text
            self.signature.require_not_owned(name, True)
            if name in parameters:
                raise scanner.error(f"{quoted(name)} is bound twice in one list", scanner.start)
            parameters[name] = Sort(name, declared=True)
        body = self.signature.sorts.read(parameters)
        self._end(command)
        self.signature.add_sort(word, SortName(len(parameters), tuple(parameters.values()), body))

    def _push(self, command: Command) -> None:
        command.count = self._count(command, 1)
        if len(self._scopes) + command.count > limits.NESTING:
            raise command.error(f"there would be more levels than the limit of {limits.NESTING}")
        self._scopes += [len(self.signature.entries)] * command.count

    def _pop(self, command: Command) -> None:
        command.count = self._count(command, 1)
        if command.count > len(self._scopes):
            raise command.error(f"'pop {command.count}' is more than the number of levels pushed, {len(self._scopes)}")
        if command.count:
            if not self.global_declarations:
                self.signature.truncate(self._scopes[-command.count])
            del self._scopes[-command.count :]

    def _reset(self, command: Command) -> None:
        self._end(command)
        self._scopes.clear()
        if command.name == "reset":
            self.global_declarations = False
            self.signature.forget_logic()
        if not self.global_declarations:
            self.signature.truncate(0)

    def _set_logic(self, command: Command) -> None:
        command.value = self._scanner.expect(SYMBOL, "the name of a logic").text
        self._end(command)
        self.signature.set_logic(command.value)

    def _keyword(self, command: Command) -> None:
        command.keyword = self._scanner.expect(KEYWORD, "a keyword").text
        self._end(command)

    def _attribute(self, command: Command) -> None:
        scanner = self._scanner
        command.keyword = scanner.expect(KEYWORD, "a keyword").text
        if scanner.next() != CLOSE:
            start = scanner.start
            if scanner.kind == KEYWORD:
                raise scanner.unexpected("a value")
            skip_value(scanner)
            command.value = scanner.text(start, scanner.position)
            self._end(command)

    def _set_option(self, command: Command) -> None:
        self._attribute(command)
        if command.keyword == ":global-declarations":
            if command.value not in ("true", "false"):
                raise command.error("the value of :global-declarations must be true or false")
            if self.signature.entries and (command.value == "true") != self.global_declarations:
                raise command.error(":global-declarations can be changed only before the first declaration")
            self.global_declarations = command.value == "true"

    def _echo(self, command: Command) -> None:
        command.value = self._scanner.expect(STRING, "a string").text
        self._end(command)


READERS: dict[str, Callable[[ScriptReader, Command], None]] = {
    "assert": ScriptReader._assert,
    "assert-soft": ScriptReader._assert_soft,
    "check-sat": ScriptReader._check_sat,
    "check-sat-assuming": ScriptReader._check_sat_assuming,
    "declare-const": ScriptReader._declare_function,
    "declare-fun": ScriptReader._declare_function,
    "declare-sort": ScriptReader._declare_sort,
    "define-const": ScriptReader._define_function,
    "define-fun": ScriptReader._define_function,
    "define-sort": ScriptReader._define_sort,
    "echo": ScriptReader._echo,
    "eval": ScriptReader._eval,
    "exit": ScriptReader._end,
    "get-assertions": ScriptReader._end,
    "get-assignment": ScriptReader._end,
    "get-info": ScriptReader._keyword,
    "get-model": ScriptReader._end,
    "get-objectives": ScriptReader._end,
    "get-option": ScriptReader._keyword,
    "get-proof": ScriptReader._end,
    "get-unsat-assumptions": ScriptReader._end,
    "get-unsat-core": ScriptReader._end,
    "get-value": ScriptReader._get_value,
    "maximize": ScriptReader._objective,
    "minimize": ScriptReader._objective,
    "pop": ScriptReader._pop,
    "push": ScriptReader._push,
    "reset": ScriptReader._reset,
    "reset-assertions": ScriptReader._reset,
    "set-info": ScriptReader._attribute,
    "set-logic": ScriptReader._set_logic,
    "set-option": ScriptReader._set_option,
}

"""From text to S-expressions: a token is a string, and a parenthesised list is a list.

Each symbol has one spelling. `|x|` becomes `x`; the bars stay only where the bare text would be taken for something
else, as in `|1|`, `|a:b|` or `|let|`.
"""

from collections.abc import Iterator
from itertools import islice

from checker.errors import Invalid, Unreadable
from checker.rationals import read_integer
from proofs_format import limits

Expression = str | list["Expression"]

RESERVED = frozenset(["(", ")", "", "!", "_", "as", "let", "exists", "forall", "match", "par"])
STRETCH = 1 << 16  # about so many characters are split into tokens at once
# `str.split` takes these for white space, and SMT-LIB does not.
FOREIGN_BLANKS = [*"\x1c\x1d\x1e\x1f\x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000", *map(chr, range(0x2000, 0x200B))]


def is_symbol(token: str) -> bool:
    if token in RESERVED or token[0] in '0123456789"' or (token[0] == "-" and token[1:2].isdigit()):
        return False
    # Outside bars, solvers begin a new token at `:` and at `#`.
    return token[0] == "|" or (":" not in token and "#" not in token and token.isprintable())


def is_keyword(expression: Expression) -> bool:
    return isinstance(expression, str) and expression.startswith(":")


def symbol(expression: Expression) -> str:
    """The expression, which must be a symbol."""
    token = expression if isinstance(expression, str) else "("
    if not is_symbol(token):
        raise Invalid(f"expected a symbol, found {token}", token)
    return token


def numeral(expression: Expression, signed: bool = False) -> int:
    if not isinstance(expression, str) or not expression.removeprefix("-" if signed else "").isdigit():
        raise Invalid("expected one numeral")
    return read_integer(expression)


def identifier(expression: Expression) -> tuple[str, tuple[int, ...]]:
    """The symbol and the indices of `name` or `(_ name numeral...)`. Only z3's weights may be negative."""
    match expression:
        case ["_", name, *indices] if indices:
            return symbol(name), tuple(numeral(index, signed=name in ("pble", "pbge", "pbeq")) for index in indices)
    return symbol(expression), ()


def pairs(expressions: list[Expression]) -> dict[str, Expression]:
    """A list `((name item) ...)` in which the names differ."""
    items: dict[str, Expression] = {}
    for pair in expressions:
        if not isinstance(pair, list) or len(pair) != 2:
            raise Invalid("expected a name and what it stands for, in parentheses")
        name = symbol(pair[0])
        if name in items:
            raise Invalid(f"{name} is bound twice", name)
        items[name] = pair[1]
    return items


class Source:
    """A text made of whole commands, which begins on line `first_line` of the script.

    `spellings` is shared by all the texts of a script: for each quoted symbol with a line end, how it was written.
    """

    def __init__(self, text: str, first_line: int, spellings: dict[str, str]) -> None:
        self.text, self.first_line, self._spellings = text, first_line, spellings
        self._start, self._stop = 0, 1  # the current command, as a range of the text's tokens

    def commands(self) -> Iterator[list[Expression]]:
        """The commands in order. Nothing past a command is looked at until the next is asked for."""
        enclosing: list[list[Expression]] = []
        items: list[Expression] = []
        count, deepest = 0, limits.NESTING
        for _, tokens in self._stretches():
            for index, token in enumerate(tokens, count):
                if token == "(":
                    if len(enclosing) == deepest:
                        raise self.error(Invalid(f"past the limit of {limits.NESTING} nested parentheses"))
                    enclosing.append(items)
                    items = []
                elif not enclosing:
                    raise self.error(Invalid(f"expected ( to open a command, found {token}"))
                elif token != ")":
                    items.append(token)
                else:
                    inner, items = items, enclosing.pop()
                    if enclosing:
                        items.append(inner)
                    else:
                        self._stop = index + 1
                        yield inner
                        self._start, self._stop = index + 1, index + 2
            count += len(tokens)
        if enclosing:
            raise self.error(Invalid("this parenthesis is never closed"))

    def error(self, fault: Invalid) -> Unreadable:
        """Place a fault: at the first use of its token in the current command, or else at the command's start."""
        places = list(islice(self._places(), self._start, self._stop))
        offsets = [offset for token, offset in places if token == fault.token] or [places[0][1]]
        return self._error_at(offsets[0], fault.reason)

    def _places(self) -> Iterator[tuple[str, int]]:
        for offset, tokens in self._stretches():
            for token in tokens:
                offset = self.text.find(token.partition("\n")[0], offset)
                yield token, offset
                offset += len(token)

    def _error_at(self, offset: int, cause: str) -> Unreadable:
        line = self.first_line + self.text.count("\n", 0, offset)
        return Unreadable(line, offset - self.text.rfind("\n", 0, offset), cause)

    def _stretches(self) -> Iterator[tuple[int, list[str]]]:
        """The tokens, a stretch at a time, with the offset of each stretch.

        Plain text, from `start` to `stop`, is split at spaces and parentheses. It ends at the next comment, quoted
        symbol or string, which is then taken whole, or else at `limit`, a parenthesis that keeps stretches short.
        """
        text = self.text
        openers = text  # has ; wherever plain text may end
        for character in ["|", '"', *FOREIGN_BLANKS]:
            openers = openers.replace(character, ";")
        start = limit = 0
        while start < len(text):
            if start >= limit:
                limit = _find(text, "(", start + STRETCH, len(text))
            stop = _find(openers, ";", start, limit)
            yield start, text[start:stop].replace("(", " ( ").replace(")", " ) ").split()
            if stop == limit:
                start = stop
            elif text[stop] == ";":
                start = _find(text, "\n", stop, len(text))
            elif text[stop] == "|":
                start = self._closed(stop)
                yield stop, [self._quoted_symbol(stop, start)]
            elif text[stop] == '"':
                start = self._closed(stop)
                while text.startswith('"', start):  # "" stands for one quote
                    start = self._closed(start)
                yield stop, [text[stop:start]]
            else:
                raise self._error_at(stop, f"the character {text[stop]!a} is not white space in SMT-LIB")

    def _closed(self, opening: int) -> int:
        """The offset just after the bar or quote that closes this one."""
        if (closing := self.text.find(self.text[opening], opening + 1)) < 0:
            raise self._error_at(opening, f"this {self.text[opening]} is never closed")
        return closing + 1

    def _quoted_symbol(self, start: int, stop: int) -> str:
        written = self.text[start:stop]
        if self.text.endswith("#", 0, start) or written.endswith("\\|"):
            raise self._error_at(start, "#| and \\| are not SMT-LIB, and solvers disagree on what they enclose")
        token = written.replace("\r\n", "\n")
        if "\n" in token and self._spellings.setdefault(token, written) != written:
            raise self._error_at(start, "this name differs from an earlier one only in its line ends")
        return token[1:-1] if is_symbol(token[1:-1]) else token


def _find(text: str, character: str, start: int, stop: int) -> int:
    return stop if (found := text.find(character, start, stop)) < 0 else found

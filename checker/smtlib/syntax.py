"""From text to S-expressions: a token is a string, and a parenthesised list is a list.

Each symbol has one spelling. `|x|` becomes `x`; the bars stay only where the bare text would be taken for something
else, as in `|1|` or `|let|`.
"""

from collections.abc import Iterator
from itertools import islice

from checker.errors import Invalid, Unreadable
from proofs_format import limits

Expression = str | list["Expression"]

RESERVED = frozenset(["(", ")", "", "!", "_", "as", "let", "exists", "forall", "match", "par"])
STRETCH = 1 << 16  # about so many characters are split into tokens at once


def is_symbol(token: str) -> bool:
    return token not in RESERVED and token[0] not in '0123456789:#"'


def symbol(expression: Expression) -> str:
    """The expression, which must be a symbol."""
    token = expression if isinstance(expression, str) else "("
    if not is_symbol(token):
        raise Invalid(f"expected a symbol, found {token}", token)
    return token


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
    """A text made of whole commands, which begins on line `first_line` of the script."""

    def __init__(self, text: str, first_line: int) -> None:
        self.text, self.first_line = text, first_line
        self._start, self._stop = 0, 1  # the current command, as a range of the text's tokens

    def commands(self) -> Iterator[list[Expression]]:
        """The commands in order. Nothing past a command is looked at until the next is asked for."""
        enclosing: list[list[Expression]] = []
        items: list[Expression] = []
        count = 0
        for _, tokens in self._stretches():
            for index, token in enumerate(tokens, count):
                if token == "(":
                    if len(enclosing) == limits.NESTING:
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
        return self._error_at(dict(reversed(places)).get(fault.token, places[0][1]), fault.reason)

    def _places(self) -> Iterator[tuple[str, int]]:
        for offset, tokens in self._stretches():
            for token in tokens:
                offset = self.text.find(token, offset) + len(token)
                yield token, offset - len(token)

    def _error_at(self, offset: int, cause: str) -> Unreadable:
        line = self.first_line + self.text.count("\n", 0, offset)
        return Unreadable(line, offset - self.text.rfind("\n", 0, offset), cause)

    def _stretches(self) -> Iterator[tuple[int, list[str]]]:
        """The tokens, a stretch at a time, with the offset of each stretch.

        Plain text, from `start` to `stop`, is split at spaces and parentheses. It ends at the next comment, quoted
        symbol or string, which is then taken whole, or else at `limit`, a parenthesis that keeps stretches short.
        """
        text = self.text
        openers = text.replace("|", ";").replace('"', ";")  # has ; wherever a comment, symbol or string may open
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
            else:
                # A string with "" inside comes out as two strings in a row. No command that counts takes a string.
                start = text.find(text[stop], stop + 1) + 1
                if start == 0:
                    raise self._error_at(stop, f"this {text[stop]} is never closed")
                if text.endswith("#|", 0, stop + 1) or text.endswith("\\|", 0, start):
                    raise self._error_at(stop, "#| and \\| are not SMT-LIB, and solvers disagree on what they enclose")
                inside = text[stop + 1 : start - 1]
                yield stop, [inside if text[stop] == "|" and is_symbol(inside) else text[stop:start]]


def _find(text: str, character: str, start: int, stop: int) -> int:
    found = text.find(character, start, stop)
    return stop if found < 0 else found

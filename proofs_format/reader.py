"""Reads a certificate as a stream of records. It checks the syntax of each line, and nothing about the proof."""

from __future__ import annotations

import re
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction

from proofs_format import limits, records
from proofs_format.names import escape

RULES = frozenset(["assume", "define", "resolve", "farkas", "cycle", "trichotomy", "transitivity", "congruence"])
RULES |= {"instance", "multiply", "gate", "bitwise", "polynomial"}

_NUMBERS = re.compile(r"(?:[1-9][0-9]*+ )*+")
_LITERALS = re.compile(r"(?:-?[1-9][0-9]*+ )*+")
_INTEGER = re.compile(r"-?[0-9]+")
_RATIONAL = re.compile(r"(-?[0-9]+)(?:/(0*[1-9][0-9]*))?")


class Malformed(ValueError):
    """A line is no record. `line` counts from 1."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"line {line}: {cause}")
        self.line = line


def read(lines: Iterable[bytes]) -> Iterator[records.Record]:
    """Yield the record on each line, skipping blank lines and comments. A file opened in binary mode will do."""
    for count, line in enumerate(lines, 1):
        line = (line.removeprefix(BOM_UTF8) if count == 1 else line).strip()
        if line and not line.startswith(b";"):
            try:
                record = _record(line.decode("ascii").split())
            except ValueError as error:
                raise Malformed(count, str(error)) from None
            yield record


def unescape(token: str) -> str:
    """Return the symbol that a token stands for. Raises ValueError unless `escape` gives exactly that token."""
    first, *rest = token.split("%")
    data = first.encode() + b"".join(bytes.fromhex(part[:2]) + part[2:].encode() for part in rest)
    name = data.decode("utf-8", "surrogateescape")
    if escape(name) != token:
        raise ValueError(f"{token} is not an escaped name")
    return name


def _record(tokens: list[str]) -> records.Record:
    match tokens:
        case [rule, number, *rest] if rule in RULES:
            colon = rest.index(":") if ":" in rest else len(rest)
            after = rest[colon + 1 :]
            evidence = tuple(map(_integer, after)) if rule == "farkas" else _numbers(after)
            return records.Step(rule, _number(number), _numbers(rest[:colon], _LITERALS), evidence)
        case ["term", number, *rest]:
            return _term(_number(number), rest)
        case ["function", number, name, result, first, *others]:
            return records.Function(_number(number), name, result, (first, *others))
        case ["delete", *clauses]:
            return records.Delete(_numbers(clauses))
        case ["value", name, value, *arguments]:
            return records.Value(name, value, tuple(arguments))
        case ["onward", name, value, *arguments]:
            return records.Onward(name, value, tuple(arguments))
        case ["by-zero", "/" | "div" | "mod" as operator, value, dividend]:
            return records.ByZero(operator, _rational(value), _rational(dividend))
        case ["optimal" | "unbounded" | "unattained" as claim, *rest] if len(rest) % 2 == 0:
            return records.Optimum(claim, tuple(zip(map(_rational, rest[::2]), _numbers(rest[1::2]), strict=True)))
        case ["refute-certificate", version]:
            return records.Header(_number(version))
        case ["query", number]:
            return records.Query(_number(number))
        case ["unsat", clause]:
            return records.Unsat(_number(clause))
        case ["model"]:
            return records.Model()
        case ["model", "over", *rest] if len(rest) % 2 == 0:
            return records.ModelOver(tuple(zip(rest[::2], _numbers(rest[1::2]), strict=True)))
        case ["witness", term, value]:
            return records.Witness(_number(term), value)
        case ["unknown"]:
            return records.Unknown()
    raise ValueError(f"no record begins with '{tokens[0][:40]}' and has {len(tokens)} tokens")


def _term(number: int, tokens: list[str]) -> records.Term:
    match tokens:
        case ["const", name, sort]:
            return records.Constant(number, name, sort)
        case ["var", variable]:
            return records.Variable(number, _number(variable))
        case ["num", value] if _RATIONAL.fullmatch(value):
            return records.Numeral(number, _rational(value))
        case ["apply", function, *arguments]:
            return records.Application(number, _number(function), _numbers(arguments))
        case [operator, *arguments] if operator not in ("const", "var", "num", "apply"):
            return records.Operation(number, operator, _numbers(arguments))
    raise ValueError(f"term {number} is malformed")


def _numbers(tokens: list[str], form: re.Pattern[str] = _NUMBERS) -> tuple[int, ...]:
    if tokens and not form.fullmatch(" ".join(tokens) + " "):
        wrong = next(token for token in tokens if not form.fullmatch(token + " "))
        raise ValueError(f"'{wrong[:40]}' is not {'a literal' if form is _LITERALS else 'a positive number'}")
    return tuple(map(int, tokens))


def _number(token: str) -> int:
    return _numbers([token])[0]


def _rational(token: str) -> Fraction:
    if not (parts := _RATIONAL.fullmatch(token)):
        raise ValueError(f"'{token[:40]}' is not a number")
    return Fraction(_integer(parts[1]), _integer(parts[2] or "1"))


def _integer(token: str) -> int:
    if not _INTEGER.fullmatch(token) or len(token) > limits.NUMERAL_DIGITS:
        raise ValueError(f"'{token[:40]}' is not an integer of at most {limits.NUMERAL_DIGITS} digits")
    return int(Decimal(token))  # `int` alone refuses more than 4,300 digits

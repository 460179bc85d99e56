"""Writes records as the lines of a certificate."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction

from proofs_format import records


def write(certificate: Iterable[records.Record]) -> Iterator[bytes]:
    """Yield a line for each record, with its line end. Raises ValueError if a name or sort is not one token."""
    for record in certificate:
        tokens = list(map(_token, _fields(record)))
        line = " ".join(tokens)
        if line.split() != tokens or not line.isascii():
            raise ValueError(f"a token of {record} is empty, holds white space or is not ASCII; escape names first")
        yield f"{line}\n".encode()


def _fields(record: records.Record) -> tuple[str | int, ...]:
    match record:
        case records.Step(rule, number, literals, evidence):
            return (rule, number, *literals, ":", *evidence) if evidence else (rule, number, *literals)
        case records.Operation(number, operator, arguments):
            return ("term", number, operator, *arguments)
        case records.Application(number, function, arguments):
            return ("term", number, "apply", function, *arguments)
        case records.Constant(number, name, sort):
            return ("term", number, "const", name, sort)
        case records.Variable(number, variable):
            return ("term", number, "var", variable)
        case records.Numeral(number, value):
            return ("term", number, "num", _rational(value))
        case records.Function(number, name, result, parameters):
            return ("function", number, name, result, *parameters)
        case records.Delete(clauses):
            return ("delete", *clauses)
        case records.Value(name, text, texts):
            return ("value", name, text, *texts)
        case records.Onward(name, text, texts):
            return ("onward", name, text, *texts)
        case records.ByZero(operator, result, dividend):
            return ("by-zero", operator, _rational(result), _rational(dividend))
        case records.Optimum(claim, bounds):
            return (claim, *(field for value, clause in bounds for field in (_rational(value), clause)))
        case records.Header(version):
            return ("refute-certificate", version)
        case records.Query(number):
            return ("query", number)
        case records.Unsat(clause):
            return ("unsat", clause)
        case records.Model():
            return ("model",)
        case records.ModelOver(sizes):
            return ("model", "over", *[field for pair in sizes for field in pair])
        case records.Witness(term, text):
            return ("witness", term, text)
        case records.Unknown():
            return ("unknown",)


def _rational(value: Fraction) -> str:
    return "/".join(map(_token, value.as_integer_ratio())).removesuffix("/1")


def _token(field: str | int) -> str:
    return field if isinstance(field, str) else str(Decimal(field))  # `str` alone refuses more than 4,300 digits

"""Weighted CNF of the MaxSAT Evaluations, in SMT-LIB. Variable k is the constant `xk`.

Each line is one clause, after its weight. Since 2022 there is no header, and a hard clause has `h` for its weight.
Before, `p wcnf VARIABLES CLAUSES TOP` made those of weight TOP hard, and under `p cnf` each was soft with weight 1.
"""

from __future__ import annotations

import re

from prover.formats.source import Source
from prover.formats.translating.builder import Translation, TranslationBuilder, combine
from prover.terms.numbers import parse_digits

MOST_VARIABLES = 100_000_000  # the answer has a character for each
HEADER = re.compile(r"\s*p\s+(?:cnf((?:\s+[0-9]{1,18}){2})|wcnf((?:\s+[0-9]{1,18}){2}(?:\s+[0-9]{1,999})?))\s*")
WEIGHT = re.compile(r"\s*(h|[0-9]{1,999})(?=\s)")
LITERALS = re.compile(r"(?:\s*-?[1-9][0-9]{0,8}(?=\s|$))*")


def translate_wcnf(source: Source) -> Translation:
    header: list[int] = []
    clauses: list[tuple[str, list[str], int]] = []  # the weight or `h`, the literals, and the line
    is_weighted, offset = True, 0
    for number, line in enumerate(source.text.split("\n"), 1):
        first = line.lstrip()[:1]
        if first == "p":
            if header or clauses:
                raise source.error("the header must come once, before the clauses", offset)
            if not (fields := HEADER.fullmatch(line)):
                raise source.error("expected the header 'p wcnf VARIABLES CLAUSES TOP'", offset)
            header, is_weighted = list(map(parse_digits, (fields[1] or fields[2]).split())), not fields[1]
        elif first not in ("", "c"):
            weight, literals = _read_clause(source, line, offset, is_weighted)
            is_top = len(header) > 2 and weight != "h" and parse_digits(weight) >= header[2]
            clauses.append(("h" if is_top else weight, literals, number))
        offset += len(line) + 1
    return _emit(source, header, clauses)


def _read_clause(source: Source, line: str, offset: int, is_weighted: bool) -> tuple[str, list[str]]:
    weight = WEIGHT.match(line) if is_weighted else None
    if is_weighted and not weight:
        raise source.error("expected a clause after its weight, which is a whole number or 'h'", offset)
    literals = LITERALS.match(line, weight.end() if weight else 0)
    assert literals is not None
    rest = line[literals.end() :].split()
    if rest != ["0"]:
        if rest[:1] == ["0"]:
            cause = "a line holds one clause, and nothing after its 0"
        else:
            cause = f"expected a literal or 0, but found {rest[0][:30]!r}" if rest else "the clause does not end with 0"
        raise source.error(cause, offset + len(line) - len(line[literals.end() :].lstrip()))
    return weight[1] if weight else "1", literals[0].split()


def _emit(source: Source, header: list[int], clauses: list[tuple[str, list[str], int]]) -> Translation:
    used = sorted({abs(int(literal)) for _, literals, _ in clauses for literal in literals})
    count = max(used[-1:] + header[:1], default=0)
    if count > MOST_VARIABLES:
        raise source.error(f"the number of variables is beyond the limit of {MOST_VARIABLES}", 0)
    builder = TranslationBuilder([])
    for variable in used:
        builder.declare(f"x{variable}", "Bool")
    for weight, literals, line in clauses:
        written = [f"not x{each[1:]}" if each[0] == "-" else f"x{each}" for each in literals] or ["false"]
        formula = combine("or", [f"({each})" if each[0] == "n" else each for each in written])
        if weight == "h":
            builder.require(formula, f"line{line}", " or ".join(written), line, as_written=False)
        else:
            builder.wish(formula, weight.lstrip("0") or "0")
    if all(weight == "h" for weight, _, _ in clauses):
        builder.optimise("minimize", "0")
    warnings = []
    if header and count > header[0]:
        warnings.append(f"the header declares {header[0]} variables, but variable {count} is used")
    if header and len(clauses) != header[1]:
        warnings.append(f"the header declares {header[1]} clauses, but the file has {len(clauses)}")
    translation = builder.finish("QF_LIA", [], warnings=warnings)
    translation.numbered = count
    return translation

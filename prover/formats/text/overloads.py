"""Symbols whose meaning depends on their neighbours: `v`, `^`, `-`, `≡`, and the `=` that names a clause.

They are settled before parsing, because the meanings differ in precedence.
"""

from __future__ import annotations

from collections import Counter
from itertools import takewhile

from prover.formats.source import Source
from prover.formats.text.spellings import CONNECTIVES, ENDS_OPERAND, QUANTIFIERS, is_formula_name
from prover.formats.translating.parsing import Token

STARTS_OPERAND = ("NAME", "FUNCTION", "BUILT_IN", "NUMBER", "OPEN", "NOT", "TRUTH", *QUANTIFIERS)
OPENERS = ("OPEN", "OPEN_SET", "OPEN_MODULUS")
CLOSERS = ("CLOSE", "CLOSE_SET")
# What an atomic formula cannot reach across.
BOUNDARIES = (
    *CONNECTIVES,
    "END",
    "COMMA",
    "LABEL",
    "PROVE",
    "TURNSTILE",
    "IF",
    "THEN",
    "ELSE",
    "QUESTION",
    "COLON",
    *QUANTIFIERS,
)


def settle_overloads(tokens: list[Token], source: Source, notes: list[str]) -> list[Token]:
    overloads = _Overloads(tokens, source, notes)
    overloads.name_formulas()
    overloads.settle_minus()
    overloads.settle_v()
    overloads.settle_carets()
    overloads.settle_congruences()
    return [token for token in overloads.tokens[1:-1] if token.kind != "SPACE"]


class _Overloads:
    def __init__(self, tokens: list[Token], source: Source, notes: list[str]) -> None:
        edge = Token("END", ";", 0, 0, 0)
        self.tokens = [edge, *tokens, edge]
        self.source = source
        self.notes = notes

    def written(self, place: int) -> str:
        return self.source.text[self.tokens[place].start : self.tokens[place].end]

    def places(self, *spellings: str) -> list[int]:
        tokens = enumerate(self.tokens)
        return [place for place, token in tokens if token.kind != "LABEL" and self.written(place) in spellings]

    def is_propositional(self) -> bool:
        return not any(token.kind in ("RELATION", "NUMBER", "IN", "SENSE") for token in self.tokens)

    def read_as(self, place: int, kind: str, value: str) -> None:
        token = self.tokens[place]
        self.tokens[place] = Token(kind, value, token.start, token.end, token.line)

    def connect(self, place: int, kind: str) -> None:
        """Read a token as a connective, which joins the lines on both of its sides."""
        note = f"'{self.tokens[place]}' between formulas is read as '{kind.lower()}'"
        self.notes += [note] * (note not in self.notes)
        self.read_as(place, kind, kind.lower())
        for neighbour in (place - 1, place + 1):
            if self.tokens[neighbour] == "":
                self.read_as(neighbour, "SPACE", " ")

    def neighbour(self, place: int, step: int) -> Token:
        """The token on one side, across the end of a line."""
        return self.tokens[place + step * (2 if self.tokens[place + step] == "" else 1)]

    def reach(self, place: int, step: int, stops: tuple[str, ...]) -> list[int]:
        """The places on one side that are in the same brackets as this one, up to the first of these kinds."""
        deeper, shallower = (OPENERS, CLOSERS) if step > 0 else (CLOSERS, OPENERS)
        places, depth = [], 0
        while 0 < (place := place + step) < len(self.tokens) - 1:
            kind = self.tokens[place].kind
            if not depth and (kind in stops or kind in shallower):
                break
            if not depth:
                places.append(place)
            depth += (kind in deeper) - (kind in shallower)
        return places

    def has(self, places: list[int], *kinds: str) -> bool:
        return any(self.tokens[place].kind in kinds for place in places)

    def name_formulas(self) -> None:
        """`C = {p, q}` names a set. `c1 = p or q` names a formula, if all premises read so and no name is used."""
        tokens = self.tokens
        uses = Counter(token for token in tokens if token.kind == "NAME")
        namings, all_named = [], True
        for place in range(1, len(tokens) - 1):
            before, token = tokens[place - 1].kind, tokens[place]
            if before not in ("END", "COMMA") or token.kind in ("END", "SORT", "NEW_SORTS", "PROVE", "TURNSTILE"):
                continue
            is_naming = token.kind == "NAME" and uses[token] == 1 and self.written(place + 1) == "="
            if is_naming and tokens[place + 2].kind == "OPEN_SET":
                is_family = tokens[place + 3].kind == "OPEN_SET"  # its clauses stay constraints of their own
                self.read_as(place, "SPACE" if is_family else "LABEL", token)
                self.read_as(place + 1, "SPACE", " ")
            elif is_naming and is_formula_name(token):
                formula = self.reach(place + 1, 1, ("END", "COMMA"))
                all_named &= bool(formula) and not self.has(formula, "RELATION", "NUMBER", "TIMES")
                namings.append(place)
            elif before == "END":
                all_named = False
        premises = takewhile(lambda token: token.kind not in ("PROVE", "TURNSTILE"), tokens)
        logical = any(token.kind in (*CONNECTIVES, "NOT") or token in ("v", "^") for token in premises)
        if namings and all_named and logical:
            self.notes.append(f"'{tokens[namings[0]]} =' and its like are read as labels: each formula is asserted")
            for place in namings:
                self.read_as(place, "LABEL", tokens[place])
                self.read_as(place + 1, "SPACE", " ")

    def settle_minus(self) -> None:
        """Where nothing is a number, `-p` is `not p`."""
        tokens = self.tokens
        if not self.is_propositional():
            return
        for place, token in enumerate(tokens):
            before = tokens[place - 1]
            if token.kind != "SIGN" or token != "-" or (before.kind in ENDS_OPERAND and before not in ("v", "V")):
                continue
            if before.line < token.line and tokens[place + 1].start > token.end:
                cause = "this dash is ambiguous: write 'not' to negate, or '*' for a bullet"
                raise self.source.error(cause, token.start)
            if self.written(place - 1) == "|" and before.end == token.start:
                cause = "'|-' is ambiguous here: write '|- p' for a claim, or '| -p' for 'or not p'"
                raise self.source.error(cause, before.start)
            self.read_as(place, "NOT", "not")

    def settle_v(self) -> None:
        """`v` between two operands is `or`, unless the problem has arithmetic and a variable of that name."""
        propositional = self.is_propositional()
        for letter in "vV":
            names = 0
            infixes: set[int] = set()
            for place in self.places(letter):
                before, token, after = self.tokens[place - 1 : place + 2]
                if propositional and (before == "") != (after == ""):
                    before, after = self.neighbour(place, -1), self.neighbour(place, 1)
                follows = before.kind in ENDS_OPERAND and place - 1 not in infixes
                is_factor = not propositional and (token.kind == "FUNCTION" or before.end == token.start)
                is_call = token.kind == "FUNCTION" and self.tokens[place - 1] == ""
                if follows and after.kind in STARTS_OPERAND and not is_factor and not is_call:
                    infixes.add(place)
                else:
                    names += 1
            if propositional or not names:
                for place in infixes:
                    self.connect(place, "OR")

    def settle_carets(self) -> None:
        """`^` is a power before a constant, and else `and`. Programmers write it for `xor`."""
        other = next((self.written(place) for place in range(len(self.tokens)) if self.rivals_caret(place)), "")
        for place in self.places("^"):
            token = self.tokens[place]
            if self.is_power(place):
                continue
            if other:
                raise self.source.error(f"'^' is ambiguous beside '{other}': write 'and', or 'xor'", token.start)
            sides = [self.reach(place, step, (*BOUNDARIES, "POWER")) for step in (-1, 1)]
            compares = [self.has(side, "RELATION", "IN") for side in sides]
            for side, compared in zip(sides, compares, strict=True):
                if any(compares) and not compared and not self.has(side, "OPEN", "CLOSE", "NOT", "TRUTH"):
                    cause = "'^' is ambiguous here: write 'and' to join formulas (an exponent must be a constant)"
                    raise self.source.error(cause, token.start)
            self.connect(place, "AND")

    def rivals_caret(self, place: int) -> bool:
        return self.tokens[place].kind == "AND" or self.written(place) in ("|", "||")

    def is_power(self, place: int) -> bool:
        before, token, after = self.tokens[place - 1 : place + 2]
        if before.kind == "NUMBER" and before.end == token.start and token.end == after.start:
            return True
        place += 1
        while self.tokens[place].kind == "SIGN":
            place += 1
        if self.tokens[place].kind != "OPEN":
            return self.tokens[place].kind in ("NUMBER", "BUILT_IN") and self.tokens[place] != "distinct"
        while self.tokens[place].kind in ("OPEN", "NUMBER", "SIGN", "TIMES", "POWER", "BUILT_IN", "COMMA"):
            place += 1
        return self.tokens[place].kind == "CLOSE"

    def settle_congruences(self) -> None:
        """`≡` is a congruence if a modulus follows, and else `iff`."""
        for place in self.places("≡", "≢"):
            right = self.reach(place, 1, (*BOUNDARIES, "RELATION"))
            moduli = [each for each in right if self.tokens[each] == "mod" and self.tokens[each].kind != "BUILT_IN"]
            if moduli and self.tokens[moduli[-1]].kind == "TIMES":
                self.read_as(moduli[-1], "MODULUS", "mod")
            elif not moduli and self.written(place) == "≡":
                self.read_as(place, "IFF", "iff")
            elif not moduli:
                cause = "'≢' needs a modulus, as in 'x ≢ 1 (mod 3)': between formulas, write 'xor'"
                raise self.source.error(cause, self.tokens[place].start)

"""What the rules may consult: the terms, the certificate's numbers for them, and the clauses derived so far.

Numbers are kept as the tokens that spell them, which saves converting each use.
"""

from __future__ import annotations

from checker.errors import Invalid, shown

TYPE_CHECKING = False
if TYPE_CHECKING:
    from checker.rationals import Number
    from checker.rules.rows import Row
    from checker.terms import Terms


class TermNumbers(dict[bytes, int]):
    def __missing__(self, token: bytes) -> int:
        raise Invalid(f"term {shown(token)} is not defined")


class Literals(dict[bytes, int]):
    def __missing__(self, token: bytes) -> int:
        raise Invalid(f"{shown(token)} is not a literal: no Bool term has that number")


class Clauses(dict[bytes, frozenset[int]]):
    def __missing__(self, token: bytes) -> frozenset[int]:
        raise Invalid(f"clause {shown(token)} is not available")


class Context:
    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.term_of = TermNumbers()
        self.literal_of = Literals()
        self.clauses = Clauses()
        self.turned: set[int] = set()  # the equations that the certificate last wrote the other way round

        # Facts about terms, each worked out once.
        self.rows: dict[int, Row] = {}
        self.edges: dict[int, tuple[int, int, Number, bool]] = {}
        self.disjuncts: dict[int, frozenset[int]] = {}
        self.repeated: dict[int, dict[int, bool]] = {}

    def named_terms(self, evidence: list[bytes], count: int) -> list[int]:
        if len(evidence) != count:
            raise Invalid(f"expected {count} term numbers after the colon")
        return list(map(self.term_of.__getitem__, evidence))

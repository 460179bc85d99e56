"""What the rules may consult: the terms, the certificate's numbers for them, and the clauses derived so far.

Numbers are kept as the tokens that spell them, which saves converting each use.
"""

from collections import Counter
from functools import cache, lru_cache

from checker.errors import Invalid
from checker.operators import BOOL
from checker.rationals import read_integer
from checker.rules.rows import edge, row
from checker.terms import Terms


class Context:
    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.version = 0  # of the format, once the header has been read
        self.term_of: dict[bytes, int] = {}
        self.literal_of: dict[bytes, int] = {}  # what `literal` gives, worked out ahead for the first Bool terms
        self.clauses: dict[bytes, tuple[int, ...]] = {}  # a literal may be repeated
        self.turned: set[int] = set()  # the equations that the certificate last wrote the other way round

        # Facts about terms, each worked out once.
        self.row = cache(lambda literal: row(terms, literal))
        self.edge = cache(lambda literal: edge(*row(terms, literal)))
        self.occurrences = cache(lambda term: Counter(terms.arguments[term]))
        self.disjuncts: dict[int, frozenset[int]] = {}
        self.integer = lru_cache(1024)(lambda token: read_integer(token.decode("latin-1")))  # most are met often

    def literal(self, token: bytes) -> int:
        """The literal of a Bool term's number, with or without a minus sign."""
        if self.terms.sorts[term := self.term_of.get(token.removeprefix(b"-"), 0)] != BOOL:
            raise KeyError(token)
        return -self.terms.literals[term] if token.startswith(b"-") else self.terms.literals[term]

    def named_terms(self, evidence: list[bytes], count: int) -> list[int]:
        if len(evidence) != count:
            raise Invalid(f"expected {count} term numbers after the colon")
        terms = []
        for token in evidence:  # for a few tokens this is much quicker than a comprehension or `map`
            terms.append(self.term_of[token])
        return terms

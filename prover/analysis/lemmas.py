"""The theory lemmas of a certificate, each as an SMT-LIB query that is unsat exactly if the lemma is valid.

They are taken from the checker's own terms while it replays, so they are the clauses that it accepted.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from prover.certifying.checker_terms import CheckerTerms
from prover.certifying.checking import Replay
from prover.formats.smtlib.logics import owned_names
from prover.formats.smtlib.printer import format_declarations, format_term, functions_in
from prover.formats.translating.builder import RESERVED, NameSupply
from prover.terms.table import Term, Terms

THEORY_RULES = (
    "farkas",
    "cycle",
    "trichotomy",
    "transitivity",
    "congruence",
    "multiply",
    "gate",
    "polynomial",
    "instance",
)
THEORY_OPERATORS = ("/", "div", "mod", "abs", "to_int", "is_int", "select")  # whose `define` steps are such lemmas
# No script can spell these, and a lemma that mentions one holds for any constant in its place.
WITNESSES = ("diff", "witness")
LOGIC = "QF_UFLIRA"


class LemmaScripts:
    """Symbols and sorts keep their names, unless another has the name or a strict reader would refuse it."""

    def __init__(self, problem: bytes) -> None:
        self.found: list[tuple[str, str, list[int]]] = []  # the rule, number and checker's literals of each
        self._replay = Replay(problem, observer=self._observe)
        self._copies = CheckerTerms(self._replay, Terms(), self._name)
        self._names: NameSupply

    def verify(self, lines: Iterable[bytes]) -> None:
        """Replay the whole certificate. Raises what the checker raises."""
        remaining = iter(lines)
        while self._replay.advance():
            self._replay.verify(remaining)
        self._replay.finish(remaining)

    def _observe(self, rule: str, number: bytes, literals: list[int], evidence: list[bytes]) -> None:
        defined, sort = self._copies.cited_head(evidence[0]) if rule == "define" else ("", "")
        is_on_words = defined.startswith("int_to_bv:") or sort.startswith("BitVec:")
        if rule in THEORY_RULES or defined in THEORY_OPERATORS or is_on_words:
            self.found.append((rule, number.decode(), literals))

    def script(self) -> Iterator[str]:
        """The lines of one script with a query for each lemma."""
        logic = "ALL" if self._copies.extensions() else LOGIC
        self._names = NameSupply((), RESERVED | {name for name, _ in owned_names(logic)})
        for term, operator, sort in self._copies.heads():
            if operator in WITNESSES:
                constant = self._copies.function(f"{operator}{term} {sort}")
                self._copies.known[term] = self._copies.terms.apply(constant, ())
            elif " " not in operator and operator.startswith(("bit:", "carry")):
                self._copies.known[term] = _in_standard_words(self._copies.term(term), self._copies.terms)
        yield f"(set-logic {logic})"
        for rule, number, literals in self.found:
            atoms = [self._copies.term(abs(literal)) for literal in literals]
            yield from (f"; {rule} {number}", "(push 1)", *format_declarations(functions_in(atoms)))
            for literal, atom in zip(literals, atoms, strict=True):
                text = format_term(atom, coerce=True)
                yield f"(assert (not {text}))" if literal > 0 else f"(assert {text})"
            yield from ("(check-sat)", "(pop 1)")

    def _name(self, written: str) -> str:
        name = written.partition("|")[0].replace("\\", "_")
        return self._names.take("_" + name if name[:1] in ("", ".", "@", "-") else name, as_written=True)


def _in_standard_words(term: Term, terms: Terms) -> Term:
    """Return what a script would write for a bit of a word, or for the carries of a sum."""
    from prover.terms import words

    if term.operator == words.BIT:
        return terms.equation(terms.make(words.EXTRACT, term.arguments, term.indices * 2), words.literal(terms, 1, 1))
    return terms.make(words.BVXOR, (terms.make(words.BVADD, term.arguments), *term.arguments))

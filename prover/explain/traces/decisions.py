"""The first decisions of a search, from the names that a person gives for them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping

from prover.errors import InputError
from prover.explain.notation import TYPESET, Notation, is_compound
from prover.solving.context import Context
from prover.solving.search import Search
from prover.terms.operators import NOT

NEGATIONS = ("not ", "-", "!", "~", "¬")
MOST_SUGGESTED = 8


def split_decisions(texts: Iterable[str]) -> list[str]:
    """At the commas that are outside brackets."""
    names = []
    for text in texts:
        depth = start = 0
        for place, character in enumerate(text + ","):
            depth += (character in "([") - (character in ")]")
            if character == "," and (depth <= 0 or place == len(text)):
                names.append(text[start:place].strip())
                start = place + 1
    return [name for name in names if name]


class Decisions:
    """A name is a formula of the problem as explanations write it, or a DIMACS number; perhaps after a negation.

    In a script, a query passes over the names that it does not have.
    """

    def __init__(self, names: list[str], renamed: Mapping[str, str]) -> None:
        self._names = names
        self._renamed = renamed
        self._found: set[str] = set()
        self._examples: list[str] = []

    def search_literals(self, search: Search) -> list[int]:
        known, literals = self._known(search), []
        for name in self._names:
            readings = [(name, 0), *[(name[len(sign) :].strip(), 1) for sign in NEGATIONS if name.startswith(sign)]]
            readings += [(text[1:-1], sign) for text, sign in readings if text.startswith("(") and text.endswith(")")]
            if found := [known[_key(text)] ^ sign for text, sign in readings if _key(text) in known]:
                self._found.add(name)
                literals.append(found[0])
        return literals

    def require_all_found(self) -> None:
        for name in self._names:
            if name not in self._found:
                examples = ", ".join(self._examples) or "none"
                raise InputError(
                    f"cannot decide '{name}': it is no variable or atom of the search, which has {examples}"
                )

    def _known(self, search: Search) -> dict[str, int]:
        notation = Notation(search.terms, self._renamed, typeset=False)
        encoded = {atom: 2 * variable for variable, atom in enumerate(search.solver.atoms.items())}
        if isinstance(search, Context):
            formulas = [term.id for term in search.terms.by_id[1:] if term.literal == term.id]
            encoded = {atom: literal for atom in formulas if (literal := search.encoder.known(atom)) >= 0}
        self._examples = [
            *map(notation.literal, list(encoded)[:MOST_SUGGESTED]),
            *["..."] * (len(encoded) > MOST_SUGGESTED),
        ]
        known: dict[str, int] = {}
        for atom, literal in encoded.items():
            known.setdefault(_key(notation.literal(atom)), literal)
            known.setdefault(_key(notation.literal(-atom)), literal ^ 1)
            term = search.terms.by_id[atom]
            if term.function and not term.arguments:
                known.setdefault(_key(self._renamed.get(term.function.name, term.function.name)), literal)
        return known


def atom_literals(search: Search) -> tuple[int, ...]:
    """A search literal for each atom of the problem, those first that the most formulas have as an operand."""
    if not isinstance(search, Context):
        return ()
    terms = search.terms
    operands = [argument.literal for term in terms.by_id[1:] if term.operator != NOT for argument in term.arguments]
    atoms = Counter(abs(literal) for literal in operands if literal and not is_compound(terms.by_id[abs(literal)]))
    return tuple(literal for atom, _ in atoms.most_common() if (literal := search.encoder.known(atom)) >= 0)


def _key(text: str) -> str:
    for typed, typeset in TYPESET.items():
        text = text.replace(typeset, typed)
    return " ".join(text.split()).replace("not ", "not\0").replace(" ", "").replace("*", "")

"""The first decisions of a search, from the names that a person gives for them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping

from prover.errors import InputError
from prover.explain.notation import INDICES, SUBSCRIPTS, TYPESET, Notation, is_compound
from prover.solving.context import Context
from prover.solving.search import Search
from prover.terms.operators import NOT

NEGATIONS = ("not ", "-", "!", "~", "¬")
MOST_SUGGESTED = 8


class Spellings:
    """A name is a formula as explanations write it, or a DIMACS number; perhaps after a negation."""

    def __init__(self, notation: Notation) -> None:
        self._notation = notation
        self._known: dict[str, tuple[int, int]] = {}  # what a name stands for, and what its negation does
        self._examples: dict[str, None] = {}

    def add(self, atom: int, positive: int, negative: int, replace: bool = False) -> None:
        notation, term = self._notation, self._notation.terms.by_id[atom]
        names = {notation.literal(-atom): (negative, positive), notation.literal(atom): (positive, negative)}
        if term.function and not term.arguments:
            names[notation.names.get(term.function.name, term.function.name)] = positive, negative
        self._examples[notation.literal(atom)] = None
        self._known |= {
            key: meant for name, meant in names.items() if (key := normal_form(name)) not in self._known or replace
        }

    def find(self, name: str) -> int | None:
        readings = [(name, 0), *[(name[len(sign) :].strip(), 1) for sign in NEGATIONS if name.startswith(sign)]]
        readings += [(text[1:-1], sign) for text, sign in readings if text.startswith("(") and text.endswith(")")]
        return next(
            (self._known[key][sign] for text, sign in readings if (key := normal_form(text)) in self._known), None
        )

    def require(self, name: str) -> int:
        if (literal := self.find(name)) is None:
            examples = ", ".join(
                [*list(self._examples)[:MOST_SUGGESTED], *["..."] * (len(self._examples) > MOST_SUGGESTED)]
            )
            raise InputError(
                f"cannot decide '{name}': it is no variable or atom of the search, which has {examples or 'none'}"
            )
        return literal


class Decisions:
    """For the solver's own search. In a script, a query passes over the names that it does not have."""

    def __init__(self, names: list[str], renamed: Mapping[str, str]) -> None:
        self._names = names
        self._renamed = renamed
        self._missing = list(names)
        self._last: Spellings | None = None

    def search_literals(self, search: Search) -> list[int]:
        spellings = self._last = Spellings(Notation(search.terms, self._renamed, typeset=False))
        encoded = {atom: 2 * variable for variable, atom in enumerate(search.solver.atoms.items())}
        if isinstance(search, Context):
            formulas = [term.id for term in search.terms.by_id[1:] if term.literal == term.id]
            encoded = {atom: literal for atom in formulas if (literal := search.encoder.known(atom)) >= 0}
        for atom, literal in encoded.items():
            spellings.add(atom, literal, literal ^ 1)
        self._missing = [name for name in self._missing if spellings.find(name) is None]
        return [found for name in self._names if (found := spellings.find(name)) is not None]

    def require_all_found(self) -> None:
        if self._last and self._missing:
            self._last.require(self._missing[0])


def atom_literals(search: Search) -> tuple[int, ...]:
    """A search literal for each atom of the problem, those first that the most formulas have as an operand."""
    if not isinstance(search, Context):
        return ()
    terms = search.terms
    operands = [argument.literal for term in terms.by_id[1:] if term.operator != NOT for argument in term.arguments]
    atoms = Counter(abs(literal) for literal in operands if literal and not is_compound(terms.by_id[abs(literal)]))
    return tuple(literal for atom, _ in atoms.most_common() if (literal := search.encoder.known(atom)) >= 0)


def normal_form(text: str) -> str:
    """The same for the spellings of one formula."""
    text = text.translate(str.maketrans(SUBSCRIPTS, INDICES)).replace("σ", "sigma")
    for typed, typeset in TYPESET.items():
        text = text.replace(typeset, typed)
    return " ".join(text.split()).replace("not ", "not\0").replace(" ", "").replace("*", "")

"""What to say about the names of SMT-LIB that are not supported."""

from __future__ import annotations

from prover.terms.symbols import RESERVED as RESERVED
from prover.terms.symbols import format_symbol as format_symbol

THEORY_OF_NAME = {
    "floating point": ("FloatingPoint", "Float16", "Float32", "Float64", "Float128", "RoundingMode", "fp", "to_fp"),
    "strings": ("String", "RegLan"),
    "sequences": ("Seq",),
    "sets": ("Set",),
    "roots and transcendental functions": ("exp", "sin", "cos", "tan", "sqrt"),
}
THEORY_OF_PREFIX = {
    "fp.": "floating point",
    "str.": "strings",
    "re.": "strings",
    "seq.": "sequences",
    "set.": "sets",
}


def quoted(name: str) -> str:
    """A name or token for a message: short and on one line."""
    shown = "".join(character if character.isprintable() else ascii(character)[1:-1] for character in name[:60])
    return f"'{shown}{'...' if len(name) > 60 else ''}'"


def undeclared(kind: str, name: str) -> str:
    """The cause to report for a symbol or sort that has no meaning."""
    theories = [theory for theory, names in THEORY_OF_NAME.items() if name in names]
    theories += [theory for prefix, theory in THEORY_OF_PREFIX.items() if name.startswith(prefix)]
    hint = f": the theory of {theories[0]} is not supported" if theories else ""
    return f"undeclared {kind} {quoted(name)}{hint}"

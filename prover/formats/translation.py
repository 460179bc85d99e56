"""The plain-text notation, LP and MPS reach the solver and the checker as SMT-LIB. This is the way in."""

from __future__ import annotations

from prover.formats.source import Source
from prover.formats.translating.builder import Constraint, Translation

__all__ = ["TRANSLATED_LANGUAGES", "Constraint", "Translation", "translate"]

TRANSLATED_LANGUAGES = ("text", "lp", "mps")


def translate(source: Source) -> Translation:
    """The problem as an SMT-LIB script with one query. Raises InputError with a place in the user's file."""
    if source.language == "text":
        from prover.formats.text.emit import translate_text

        return translate_text(source)
    if source.language == "lp":
        from prover.formats.linear.emit import translate_program
        from prover.formats.linear.lp import read_lp

        return translate_program(read_lp(source))
    if source.language == "mps":
        from prover.formats.linear.emit import translate_program
        from prover.formats.linear.mps import read_mps

        return translate_program(read_mps(source))
    raise ValueError(f"{source.language} is read directly, not translated")

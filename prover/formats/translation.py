"""The plain-text notation, LP, MPS, OPB and WCNF reach the solver and the checker as SMT-LIB. This is the way in."""

from __future__ import annotations

from prover.errors import InputError
from prover.formats.source import Source
from prover.formats.translating.builder import Constraint, Translation

__all__ = ["Constraint", "Translation", "translate"]


def translate(source: Source, optimising: bool = False) -> Translation:
    """The problem as an SMT-LIB script with one query. Raises InputError with a place in the user's file.

    The objective of LP and MPS is left out, unless `optimising`.
    """
    if source.language == "text":
        from prover.formats.text.emit import translate_text

        return translate_text(source)
    if source.language == "wcnf":
        from prover.formats.wcnf import translate_wcnf

        return translate_wcnf(source)
    if source.language == "opb":
        from prover.formats.linear.opb import translate_opb

        return translate_opb(source)
    if source.language == "lp":
        from prover.formats.linear.lp import read_lp as read
    elif source.language == "mps":
        from prover.formats.linear.mps import read_mps as read
    else:
        raise ValueError(f"{source.language} is read directly, not translated")
    from prover.formats.linear.emit import translate_program

    program = read(source)
    objective = program.objective
    if optimising and objective is not None and objective.quadratic:
        raise InputError("the objective is quadratic, and only a linear one can be optimised", path=source.path)
    return translate_program(program, optimising)

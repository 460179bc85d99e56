"""The kinds of problem. Each knows how its files are read and solved, and in what words its answers are reported."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.formats.source import Source
    from prover.frontend.run import Problem


def kind_of(language: str) -> type[Problem]:
    """Return the class for a language. Only its module is imported, and none of them loads a compiled one."""
    if language == "dimacs":
        from prover.problems.dimacs import DimacsProblem

        return DimacsProblem
    if language == "smtlib":
        from prover.problems.smtlib import SmtlibProblem

        return SmtlibProblem
    if language in ("wcnf", "opb"):
        from prover.problems.competition import CompetitionProblem

        return CompetitionProblem
    from prover.problems.translated import TranslatedProblem

    return TranslatedProblem


def problem_of(source: Source, optimising: bool = False) -> Problem:
    return kind_of(source.language)(source, optimising)

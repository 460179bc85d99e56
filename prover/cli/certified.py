"""The problem that a stored certificate is about."""

from __future__ import annotations

import os

from prover.certifying.checking import is_version_2, open_file
from prover.formats.source import load
from prover.problems import problem_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from argparse import Namespace

    from prover.frontend.run import Problem


def certified_problem(arguments: Namespace, optimising: bool = False) -> Problem:
    """Return it with the objective of an LP or MPS file if the certificate has a use for that.

    A pipe cannot be read twice, so for a certificate that is no regular file `optimising` decides.
    """
    source = load(arguments.problem, arguments.format)
    if source.language in ("lp", "mps") and arguments.certificate != "-" and os.path.isfile(arguments.certificate):
        with open_file(arguments.certificate) as stored:
            optimising = is_version_2(stored)
    return problem_of(source, optimising)

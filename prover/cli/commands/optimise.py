"""`refute optimise`: `refute solve`, with the objective of any language, and the optimum as the answer."""

from __future__ import annotations

from prover.cli.commands import solve
from prover.cli.commands.solve import configure as configure

TYPE_CHECKING = False
if TYPE_CHECKING:
    from argparse import Namespace


def run(arguments: Namespace) -> int:
    return solve.run(arguments, optimising=True)

"""The fragments of the parts and the resolution steps of the tree, as the body of one section."""

from __future__ import annotations

from collections.abc import Iterator
from typing import IO

from prover.parallel.cubes.tree import Cube, CubeLeaf, Resolvent
from prover.parallel.cubes.worker import Written
from prover.proof.steps import Step
from prover.solving.search import WrittenProof

ProofFragment = tuple[Written, IO[bytes]]

CHUNK_BYTES = 1 << 18
DIGITS_OF_A_WRITER = 10  # no number that a certificate writer gives out is longer


def suffixes(parts: int, query: int | None) -> list[bytes]:
    """One for each part, and a last for the tree. `query` is None if the certificate has no other section."""
    width = len(str(parts))
    start = b"" if query is None else b"%0*d" % (DIGITS_OF_A_WRITER - width, query)
    return [b"%s%0*d" % (start, width, part) for part in range(parts + 1)]


def join(proof: dict[Cube, CubeLeaf | Resolvent], fragments: dict[int, ProofFragment], suffix: bytes) -> WrittenProof:
    parts = [written for written, _ in fragments.values()]
    variables = {variable: token for written in parts for variable, token in written.variables.items()}
    numbers: dict[Cube, bytes] = {}
    lines: list[bytes] = []
    for cube, step in proof.items():
        if isinstance(step, CubeLeaf):
            numbers[cube] = fragments[step.part][0].clauses[step.clause]
            continue
        numbers[cube] = b"%d%s" % (len(lines) + 1, suffix)
        clause = [(b"" if literal & 1 else b"-") + variables[literal >> 1] for literal in sorted(step.failed)]
        hints = [numbers[premise] for premise in step.premises]
        lines.append(b" ".join([b"resolve", numbers[cube], *clause, b":", *hints]) + b"\n")
    assumed = sorted({literal for written in parts for literal in written.assumed})
    return WrittenProof(
        _chunks([file for _, file in fragments.values()], lines),
        numbers[()].decode("ascii"),
        [parts[0].terms[literal] for literal in sorted(proof[()].failed)],
        [Step("assume", (literal,)) for literal in assumed],
    )


def _chunks(files: list[IO[bytes]], lines: list[bytes]) -> Iterator[bytes]:
    for file in files:
        with file:
            file.seek(0)
            while chunk := file.read(CHUNK_BYTES):
                yield chunk
    yield b"".join(lines)

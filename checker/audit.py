"""A whole check, from two files to the record of what was verified."""

from io import BufferedIOBase, BytesIO

from checker.errors import Invalid, Rejected, Unreadable
from checker.files import blocks, certificate_lines, decode
from checker.lrat import Lrat
from checker.replay import Replay, Verdict, is_dimacs


class Audit:
    """The verdicts up to the first failure. The check has succeeded only if `failure` is None."""

    def __init__(self) -> None:
        self.format = "refute-certificate 1"
        self.verdicts: list[Verdict] = []
        self.steps: dict[str, int] = {}
        self.extensions: list[str] = []  # those that the verdicts rest on
        self.warnings: list[str] = []  # signs that the problem is not the one that its author meant
        self.failure: Rejected | Unreadable | None = None


def check(problem: bytes, certificate: BufferedIOBase, share: tuple[int, int] = (0, 1)) -> Audit:
    """Check a seekable certificate, or an LRAT proof, against a decompressed problem."""
    audit = Audit()
    try:
        if _is_lrat(certificate) and is_dimacs(decode(problem)):
            audit.format, proof = "LRAT", Lrat(decode(problem), audit.warnings)
            proof.verify(certificate)
            audit.verdicts, audit.steps = [Verdict("unsat", dict.fromkeys(proof.used), {})], proof.steps
        else:
            _check_certificate(audit, Replay(problem, share), certificate)
    except (Rejected, Unreadable) as failure:
        audit.failure = failure.with_traceback(None)
    return audit


def check_in_parallel(problem: bytes, certificate: BufferedIOBase, jobs: int) -> Audit:
    """Every share is given the same bytes, and the earliest failure decides. An LRAT proof is not shared out."""
    if jobs == 1 or _is_lrat(certificate):
        return check(problem, certificate)
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

    certificate.seek(0)
    copy = certificate.read()
    try:
        with ProcessPoolExecutor(jobs) as pool:
            audits = list(pool.map(_check_share, [problem] * jobs, [copy] * jobs, range(jobs), [jobs] * jobs))
    except BrokenExecutor:
        raise OSError("a checking process has died") from None
    # A share builds terms for the steps that it verifies, so even the problem may be past a limit for one share alone.
    failures = {(len(audit.verdicts), audit.failure.line): audit for audit in audits if audit.failure}
    result = failures[min(failures)] if failures else audits[0]
    result.extensions = sorted({name for audit in audits for name in audit.extensions})
    return result


def _check_share(problem: bytes, certificate: bytes, share: int, shares: int) -> Audit:
    audit = check(problem, BytesIO(certificate), (share, shares))
    for verdict in audit.verdicts:
        verdict.model = None  # it holds the term table, which stays in this process
    return audit


def _is_lrat(certificate: BufferedIOBase) -> bool:
    try:
        start = next(blocks(certificate), b"").lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")
    except Invalid:
        return False  # the replay will meet the damage and report it
    return start[:1].isdigit() or start.startswith((b"a", b"d", b"c"))


def _check_certificate(audit: Audit, replay: Replay, certificate: BufferedIOBase) -> None:
    lines = certificate_lines(certificate)
    audit.warnings = replay.problem.warnings
    while replay.advance():
        audit.verdicts.append(replay.verify(lines))
        audit.steps = {rule.decode(): count for rule, count in replay.steps.items()}
        audit.format = f"refute-certificate {replay.context.version}"
        audit.extensions = sorted(replay.terms.extensions.used)
    if not audit.verdicts:
        raise Unreadable(1, 1, "the problem has no query")
    replay.finish(lines)

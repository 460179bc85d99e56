"""The ways in which a check fails. The checker refuses by raising one of these, never by `assert`."""


class Invalid(Exception):
    """A fault whose place is not known yet. It leaves the checker as `Unreadable` or as `Rejected`."""

    def __init__(self, reason: str, token: str = "") -> None:
        self.reason = reason if len(reason) <= 300 else f"{reason[:150]} ... {reason[-150:]}"
        self.token = token  # the word of the problem to point at, if there is one


class Unreadable(Exception):
    """The problem is malformed, unsupported or too large. Lines and columns count from 1."""

    def __init__(self, line: int, column: int, cause: str) -> None:
        self.line, self.column, self.cause = line, column, cause

    def __str__(self) -> str:
        return f"{self.line}:{self.column}: {self.cause}"


class Rejected(Exception):
    """The certificate is wrong, incomplete or malformed. `step` is the first words of the record, as in `resolve 7`."""

    def __init__(self, step: str, line: int, reason: str) -> None:
        self.step, self.line, self.reason = step, line, reason

    def __str__(self) -> str:
        return f"line {self.line} ({self.step}): {self.reason}"


def shown(token: bytes) -> str:
    """Text of a certificate, made fit for a message."""
    return repr(token[:60])[2:-1]

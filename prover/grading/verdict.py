"""What grading comes to."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any


class Fault(Exception):
    """Why an answer is not correct. `line` is 0 until the place is known, and for the answer as a whole."""

    status = ""

    def __init__(self, message: str, line: int = 0) -> None:
        super().__init__(message)
        self.message, self.line = message, line


class Wrong(Fault):
    status = "wrong"


class Unfinished(Fault):
    status = "unfinished"


class Unclear(Fault):
    status = "unclear"


@dataclass(frozen=True)
class Grade:
    """`status` is `correct`, `wrong`, `unfinished` or `unclear`. `kind` is `model`, `proof` or `core`.

    `line` and `text` are those of the answer's first line that is not right, if the fault has a place.
    """

    status: str
    kind: str
    message: str
    line: int | None = None
    text: str | None = None
    rules: tuple[str, ...] = ()
    hint: str | None = None
    certificate: str | None = None

    @property
    def correct(self) -> bool:
        return self.status == "correct"

    def __bool__(self) -> bool:
        return self.correct

    def __str__(self) -> str:
        place = [f"line {self.line}: {self.text}"] if self.line else []
        return "\n".join([self.status, *place, self.message, *([f"hint: {self.hint}"] if self.hint else [])])

    def record(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {"correct": self.correct} | {key: value for key, value in vars(self).items() if key != "certificate"}


def cite(label: str) -> str:
    return f"({label})" if label.isdigit() else label


def listed(names: list[str]) -> str:
    """As `a, b and c`, cut short if there are many."""
    names = names if len(names) <= 8 else [*names[:7], f"{len(names) - 7} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))

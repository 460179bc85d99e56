"""Reads an ordinary command line without loading argparse, which takes a tenth of the time of a small problem.

It knows one form: plain words, flags, and options followed by a valid value. Help, mistakes and every other spelling
are left to argparse, which reads the same declarations.
"""

from __future__ import annotations

from types import SimpleNamespace

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any


class QuickParser:
    def __init__(self) -> None:
        self._declared: dict[str, dict[str, Any]] = {}

    def add_argument(self, name: str, **settings: Any) -> None:
        self._declared[name] = settings

    def parse(self, words: Sequence[str]) -> SimpleNamespace | None:
        """None, unless the line is certain to be right."""
        values = {
            name: settings.get("default", False if "action" in settings else None)
            for name, settings in self._declared.items()
        }
        missing = [name for name in self._declared if not name.startswith("-")]
        rest = iter(words)
        for word in rest:
            if word in self._declared and word.startswith("-"):
                name = word
                if self._declared[name].get("action") == "store_true":
                    values[name] = True
                    continue
                word = next(rest, "--")
            elif missing:
                name = missing.pop(0)
            else:
                return None
            values[name] = _value(word, self._declared[name])
            if values[name] is None:
                return None
        attributes = {name.lstrip("-").replace("-", "_"): value for name, value in values.items()}
        return None if missing else SimpleNamespace(**attributes)


def _value(word: str, settings: dict[str, Any]) -> object:
    if word.startswith("-") and word != "-":
        return None
    try:
        value = settings.get("type", str)(word)
    except Exception:  # argparse will meet it again, and word it
        return None
    return value if value in settings.get("choices", (value,)) else None

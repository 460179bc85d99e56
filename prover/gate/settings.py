"""What is asked of each obligation: the defaults, then a settings file, the options, and last the file's rules.

A settings file is read strictly, since a misspelt key would silently change what the gate proves.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from fnmatch import fnmatchcase
from typing import Any, NamedTuple

from prover.errors import InputError
from prover.gate.optima import HOW_TO_BOUND, is_condition
from prover.gate.paths import absolute

FILE_NAME = "refute-gate.toml"
ABOUT_OBJECTIVES = ("optimal", "unbounded", "unattained")
ANSWERS = ("unsat", "sat", *ABOUT_OBJECTIVES, "any")


class Requirements(NamedTuple):
    """`expect` is one of ANSWERS for all the queries of a file, or has one for each.

    `optimum` holds conditions on each optimum. With any, a single expected answer is `optimal`.
    """

    expect: str | tuple[str, ...] = "unsat"
    timeout: float = 300.0
    memory: float | None = None
    strict: bool = False
    optimum: Sequence[object] = ()

    @property
    def optimising(self) -> bool:
        """Whether the objective of an LP or MPS file counts."""
        return not {self.expect, *self.expect}.isdisjoint(ABOUT_OBJECTIVES)


class GateSettings:
    """Those of the file at `path`, if there is one. `options` holds the fields of `Requirements` that the user gave."""

    def __init__(self, path: str | None, options: dict[str, Any]) -> None:
        self.path = path
        self._folder = os.path.dirname(absolute(path or FILE_NAME))
        table = self._read() if path else {}
        self._excluded = self._patterns("exclude", table.pop("exclude", []))
        rules = table.pop("rule", [])
        if not isinstance(rules, list) or not all(isinstance(rule, dict) and "files" in rule for rule in rules):
            raise self._error("each rule is a [[rule]] table with the key 'files'")
        self._rules = [(self._patterns("files", rule.pop("files")), self._requirements(rule)) for rule in rules]
        self._default = Requirements(**{**self._requirements(table), **options})

    def excludes(self, path: str) -> bool:
        return self._matches(self._excluded, path)

    def requirements(self, path: str) -> Requirements:
        requirements = self._default
        for patterns, changes in self._rules:
            if self._matches(patterns, path):
                requirements = requirements._replace(**changes)
        if requirements.optimum and isinstance(requirements.expect, str):
            return requirements._replace(expect="optimal")
        return requirements

    def _matches(self, patterns: list[list[str]], path: str) -> bool:
        names = os.path.relpath(absolute(path), self._folder).split(os.sep) if patterns else []
        return any(_fits(pattern, names) for pattern in patterns)

    def _read(self) -> dict[str, Any]:
        import tomllib

        try:
            with open(self.path or "", encoding="utf-8-sig") as stream:
                return tomllib.loads(stream.read())
        except OSError as error:
            raise self._error(f"cannot be read: {error.strerror}") from None
        except ValueError as error:
            raise self._error(f"this is not TOML: {error}") from None

    def _patterns(self, key: str, value: object) -> list[list[str]]:
        texts = [value] if isinstance(value, str) else value
        if not isinstance(texts, list) or not all(isinstance(text, str) and text.strip("./") for text in texts):
            raise self._error(f"'{key}' takes a pattern or a list of patterns, not {value!r}")
        return [_parse_pattern(text) for text in texts]

    def _requirements(self, table: dict[str, Any]) -> dict[str, Any]:
        for key, value in table.items():
            if key not in Requirements._fields:
                raise self._error(f"unknown key '{key}': the requirements are {', '.join(Requirements._fields)}")
            if key == "strict" and not isinstance(value, bool):
                raise self._error(f"'strict' takes true or false, not {value!r}")
            if key in ("timeout", "memory") and (type(value) not in (int, float) or not 0 < value < 1e9):
                raise self._error(f"'{key}' takes a number above 0 and below 1e9, not {value!r}")
            words = value if isinstance(value, list) and value else [value]
            if key == "expect" and not all(word in ANSWERS for word in words):
                raise self._error(f"'expect' takes one of {', '.join(ANSWERS)}, or a list of those, not {value!r}")
            if key == "optimum" and value != [] and not all(map(is_condition, words)):
                raise self._error(f"'optimum' takes {HOW_TO_BOUND}, or a list of those, not {value!r}")
        if not isinstance(table.get("optimum", []), list):
            table["optimum"] = [table["optimum"]]
        return {key: tuple(value) if isinstance(value, list) else value for key, value in table.items()}

    def _error(self, cause: str) -> InputError:
        return InputError(cause, path=self.path or "")


class SettingsFinder:
    """A file's settings are the nearest at or above its folder, whichever way the file was named."""

    def __init__(self, chosen: str | None, options: dict[str, Any]) -> None:
        self._options = options
        self._chosen = None if chosen is None else GateSettings(chosen or ".", options)
        self._by_folder: dict[str, GateSettings] = {}

    def for_folder(self, folder: str) -> GateSettings:
        if self._chosen:
            return self._chosen
        folder, passed = absolute(folder), []
        while folder not in self._by_folder:
            path = os.path.join(folder, FILE_NAME)
            if os.path.lexists(path) or folder == os.path.dirname(folder):
                self._by_folder[folder] = GateSettings(path if os.path.lexists(path) else None, self._options)
            else:
                passed.append(folder)
                folder = os.path.dirname(folder)
        self._by_folder |= dict.fromkeys(passed, self._by_folder[folder])
        return self._by_folder[folder]

    def paths(self) -> list[str]:
        """Of the settings files read so far."""
        found = [self._chosen] if self._chosen else self._by_folder.values()
        return sorted({each.path for each in found if each.path})


def _parse_pattern(text: str) -> list[str]:
    """As in .gitignore: only a slash before its end ties a pattern to the folder, and it covers what lies below."""
    parts = [part for part in text.split("/") if part not in ("", ".")]
    return [*parts, "**"] if "/" in text.rstrip("/") else ["**", *parts, "**"]


def _fits(pattern: list[str], names: list[str]) -> bool:
    matched = {0}  # how many names the pattern so far can account for
    for part in pattern:
        if part == "**":
            matched = set(range(min(matched, default=len(names) + 1), len(names) + 1))
        else:
            matched = {count + 1 for count in matched if count < len(names) and fnmatchcase(names[count], part)}
    return len(names) in matched

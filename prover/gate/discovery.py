"""From the paths on the command line to the obligations, in a fixed order.

Nothing is dropped for being odd. What cannot be listed or holds no obligation becomes an obligation with a failure, and
each file that is passed over, hidden ones aside, is named in `skipped`.
"""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import NamedTuple

from prover.gate.paths import absolute, shortened
from prover.gate.record import Failure
from prover.gate.settings import FILE_NAME, Requirements, SettingsFinder
from prover.gate.store import Store

PROSE_NAMES = ("readme", "license", "licence", "copying", "notice")
OTHER_ENDINGS = (".md", ".rst", ".cert", ".cert.gz", ".cert.xz", ".lrat", ".drat")


class Obligation(NamedTuple):
    path: str
    requirements: Requirements
    failure: Failure | None = None


class Discovery:
    """`reports` are the paths of the files that this run writes."""

    def __init__(self, finder: SettingsFinder, store: Store | None, reports: Iterable[str]) -> None:
        self.obligations: list[Obligation] = []
        self.skipped: list[str] = []
        self.warnings: dict[str, str] = {}  # by the path of an obligation that has vanished
        self._finder = finder
        self._store = store
        self._ours = {os.path.realpath(path) for path in (*reports, *finder.paths())}
        self._our_names = {os.path.basename(path) for path in (*reports, *self._ours)}
        self._seen: set[tuple[str, bool]] = set()

    def add(self, path: str) -> None:
        """A file that is named counts, whatever its name."""
        if not os.path.isdir(path):
            self._take(path)
        elif not self._walk(path):
            self._take(path, "the folder holds no obligation")

    def add_vanished(self) -> None:
        """Warn of each stored certificate whose obligation is gone and not excluded. In strict mode it is red."""
        if self._store is None:
            return
        for path in self._store.obligations():
            if os.path.isfile(path) or any((absolute(path), exists) in self._seen for exists in (False, True)):
                continue  # if it was named or found, it is red already
            settings = self._finder.for_folder(os.path.dirname(path))
            if settings.excludes(path):
                continue
            warning = f"the obligation has vanished; if that is intended, delete {self._store.place(path)}"
            if (requirements := settings.requirements(path)).strict:
                self.obligations.append(Obligation(path, requirements, Failure("vanished", warning)))
            else:
                self.warnings[path] = warning

    def _take(self, path: str, fault: str = "") -> None:
        full = absolute(path)
        identity = (full, os.path.lexists(path))  # `absent/../a` names no file, even if `a` does
        if identity not in self._seen:
            self._seen.add(identity)
            requirements = self._finder.for_folder(os.path.dirname(full)).requirements(full)
            failure = Failure("unreadable", fault) if fault else None
            self.obligations.append(Obligation(shortened(path), requirements, failure))

    def _walk(self, root: str) -> bool:
        """Whether there was anything to take. Links are followed, except those back to a folder on the way here."""
        found = False
        pending: list[tuple[str, bool, tuple[str, ...]]] = [(root, True, ())]
        while pending:
            path, is_folder, above = pending.pop()
            if above and self._is_skipped(path, is_folder):
                self.skipped.append(path)
            elif not is_folder:
                self._take(path)
                found = True
            elif (real := os.path.realpath(path)) not in above:
                try:
                    with os.scandir(path) as listing:
                        entries = [(each.path, _is_folder(each)) for each in listing if not each.name.startswith(".")]
                except OSError as error:
                    self._take(path, f"the folder cannot be listed: {error.strerror}")
                    found, entries = True, []
                chain = (*above, real)
                pending += [(*entry, chain) for entry in sorted(entries, reverse=True)]
        return found

    def _is_skipped(self, path: str, is_folder: bool) -> bool:
        folder, name = os.path.split(path)
        if self._finder.for_folder(folder).excludes(path):
            return True
        if is_folder:
            return False
        if name == FILE_NAME or name.lower().endswith(OTHER_ENDINGS):
            return True
        if name.lower().removesuffix(".txt") in PROSE_NAMES:
            return True
        if name in self._our_names and os.path.realpath(path) in self._ours:
            return True
        return self._store is not None and self._store.owns(path)


def _is_folder(entry: os.DirEntry[str]) -> bool:
    try:
        return entry.is_dir()
    except OSError:
        return False  # as a file it will be reported with the cause

"""The folder of certificates. It mirrors the obligations' paths, and every file in it is whole.

The store is never believed: a file in it is only a candidate for the checker.
"""

from __future__ import annotations

import os
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress

from prover.errors import InputError
from prover.gate.paths import absolute
from prover.output_files import TRANSLATION_SUFFIX, replace_file

SUFFIX = ".cert"
PREMISES_SUFFIX = ".premises"  # after the name of a claim's certificate, for that of its premises alone
ENDINGS = (SUFFIX, SUFFIX + TRANSLATION_SUFFIX, SUFFIX + PREMISES_SUFFIX)
STALE_SECONDS = 600  # a partial file that has not grown for so long belongs to no running gate


class Store:
    def __init__(self, folder: str) -> None:
        if not folder or (os.path.lexists(folder) and not os.path.isdir(folder)):
            raise InputError("--certificates needs a folder", path=folder)
        self.folder = folder
        self._inside = os.path.join(os.path.realpath(folder), "")

    def place(self, obligation: str) -> str:
        """The path of its certificate, which follows its path from the working directory. No two share one."""
        *folders, name = os.path.relpath(absolute(obligation)).replace("%", "%25").split(os.sep)
        safe = [each.replace(".", "%2E") if each == os.pardir or each.endswith(ENDINGS) else each for each in folders]
        return os.path.join(self.folder, *safe, name + SUFFIX)

    def obligations(self) -> Iterator[str]:
        """The path of each obligation that has a certificate here. This undoes `place`."""
        for folder, names in self._listing():
            inside = os.path.relpath(folder, self.folder)
            for name in names:
                if name.endswith(SUFFIX) and name != SUFFIX:
                    path = name if inside == os.curdir else os.path.join(inside, name)
                    yield path.removesuffix(SUFFIX).replace("%2E", ".").replace("%25", "%")

    def owns(self, path: str) -> bool:
        """Whether the gate might write to this file."""
        return path.endswith(ENDINGS) and os.path.realpath(path).startswith(self._inside)

    def prepare(self) -> None:
        """Make the folder, and remove the partial files of runs that were killed."""
        try:
            os.makedirs(self.folder, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot be made: {error.strerror}", path=self.folder) from None
        for folder, names in self._listing():
            for name in names:
                if name.startswith(".refute-") and name.endswith(".partial"):
                    with suppress(OSError):  # another run has swept it
                        if os.path.getmtime(os.path.join(folder, name)) < time.time() - STALE_SECONDS:
                            os.unlink(os.path.join(folder, name))

    def _listing(self) -> Iterator[tuple[str, list[str]]]:
        """Each folder of the store with the names of its files, in order."""
        for folder, below, names in os.walk(self.folder):
            below[:] = sorted(name for name in below if name != ".git")
            yield folder, sorted(names)


def keep(path: str, chunks: Iterable[bytes]) -> None:
    os.makedirs(os.path.dirname(path), exist_ok=True)
    replace_file(path, chunks)

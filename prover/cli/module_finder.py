"""Finds Refute's own modules in one listing of each folder.

A small solve imports over a hundred. Python's general search, which asks the file system about each several times,
takes a tenth of such a run.
"""

from __future__ import annotations

import os
from functools import cache

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from importlib.machinery import EXTENSION_SUFFIXES, ExtensionFileLoader, ModuleSpec, SourceFileLoader
else:  # the same, without the import of `importlib`
    from _frozen_importlib import ModuleSpec
    from _frozen_importlib_external import EXTENSION_SUFFIXES, ExtensionFileLoader, SourceFileLoader

# How the file of a module goes on after its name, in the order in which Python tries them. A package is a folder.
KINDS = (("", SourceFileLoader), (EXTENSION_SUFFIXES[0], ExtensionFileLoader), (".py", SourceFileLoader))


class ModuleFinder:
    """For `sys.meta_path`. What it does not find is left to the other finders."""

    def find_spec(self, name: str, folders: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        if not folders or not name.startswith(("prover.", "checker.")):
            return None
        folder, stem = folders[0], name.rpartition(".")[2]
        for suffix, loader in KINDS:
            if stem + suffix in _listing(folder):
                path = f"{folder}{os.sep}{stem}{suffix or f'{os.sep}__init__.py'}"
                if not suffix and "__init__.py" not in _listing(f"{folder}{os.sep}{stem}"):
                    continue
                spec = ModuleSpec(name, loader(name, path), origin=path)
                spec.has_location = True
                spec.submodule_search_locations = None if suffix else [f"{folder}{os.sep}{stem}"]
                return spec
        return None


@cache
def _listing(folder: str) -> frozenset[str]:
    try:
        return frozenset(os.listdir(folder))
    except OSError:  # as inside an archive
        return frozenset()

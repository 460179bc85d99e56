"""Paths of obligations, which must keep meaning the file that the system opens for them."""

from __future__ import annotations

import os


def absolute(path: str) -> str:
    """As `os.path.abspath`, except that `link/..` is the folder above the link's target. Other links are kept."""
    if os.pardir in path:
        names = path.split(os.sep)
        for count in range(len(names), 0, -1):
            if names[count - 1] == os.pardir:
                return os.path.abspath(os.path.join(os.path.realpath(os.sep.join(names[:count])), *names[count:]))
    return os.path.abspath(path)


def shortened(path: str) -> str:
    """The path without a leading `./`."""
    if path.startswith(os.curdir + os.sep):
        return path.removeprefix(os.curdir).lstrip(os.sep) or path
    return path

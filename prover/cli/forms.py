"""`--html`, `--dot` and `--latex`: where each form of a result goes."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Callable, Iterable

from prover.errors import InputError
from prover.output_files import require_writable, write_whole

Form = Callable[[], str | Iterable[str]]  # gives the text, whole or in pieces


class Forms:
    """Refuses, before any work is done, a file that cannot be written or that is an input."""

    def __init__(self, arguments: Namespace, *inputs: str | None) -> None:
        self._paths = {
            form: path for form in ("html", "dot", "latex") if (path := getattr(arguments, form)) is not None
        }
        taken = [path for path in inputs if path is not None]
        for form, path in self._paths.items():
            if path != "-" or form == "html":
                require_writable(path, *taken)
                taken.append(path)
        if list(self._paths.values()).count("-") > 1:
            raise InputError("only one of --dot and --latex can go to standard output")

    def write(self, text: Form, **forms: Form) -> None:
        """The text is printed, unless a form is in its place."""
        for form, path in self._paths.items():
            if path == "-":
                text = forms[form]
            else:
                write_whole(path, map(str.encode, _pieces(forms[form])))
        sys.stdout.writelines(_pieces(text))


def _pieces(form: Form) -> Iterable[str]:
    text = form()
    return [text] if isinstance(text, str) else text

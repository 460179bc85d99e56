"""The options that a script can set, and the channel to which its responses go.

Models, cores and proofs are always available, so the `:produce-` options are only remembered. A script cannot open a
file: its channels are the two standard streams and the null device.
"""

from __future__ import annotations

import sys

from prover.solving.options import SEEDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import TextIO

    from prover.formats.smtlib.reader import Command
    from prover.solving.session import Session

PRODUCTS = ("assertions", "assignments", "models", "proofs", "unsat-assumptions", "unsat-cores")
SWITCHES = (":global-declarations", ":interactive-mode", ":print-success", *[f":produce-{each}" for each in PRODUCTS])
NUMERALS = (":random-seed", ":reproducible-resource-limit", ":verbosity")
CHANNELS = {":regular-output-channel": '"stdout"', ":diagnostic-output-channel": '"stderr"'}
PRIORITY, PRIORITIES = ":opt.priority", ("lex", "box", "pareto")
CHANNEL_NAMES = ('"stdout"', '"stderr"', '"/dev/null"', '"NUL"', '"nul"')


class ScriptSettings:
    def __init__(self, out: TextIO, session: Session) -> None:
        self._out = out
        self._session, self._given = session, session.options
        self._client: dict[str, str] | None = None
        self.values = {PRIORITY: "lex"}
        self.reset()

    def serve(self, client: dict[str, str]) -> None:
        """Obey `:timeout`. For a client of z3, which has values, start from those and accept options that tune z3."""
        self._client = client
        self.reset()

    def reset(self) -> None:
        kept = {PRIORITY: self.values[PRIORITY]}  # as z3 and the checker keep it
        self.values = dict.fromkeys(SWITCHES, "false") | dict.fromkeys(NUMERALS, "0") | CHANNELS | kept
        self.values |= {":random-seed": str(self._given.seed), **(self._client or {})}
        self._session.options = self._session.options.replace(seed=self._given.seed)
        self.print_success = self.values[":print-success"] == "true"

    def change(self, command: Command) -> bool:
        """Carry out set-option. False means `unsupported`, which is also the response to a value that does not fit."""
        keyword, value = command.keyword, command.value
        if keyword.lower() == PRIORITY:  # z3 takes it in any case. No other value may pass for lex
            self.values[PRIORITY] = value
            return value in PRIORITIES
        if keyword == ":timeout" and self._client is not None and value.isascii() and value.isdigit():
            limits = [int(value[:20]) / 1000, None if self._client else self._given.timeout]  # z3's own is a default
            self._session.options = self._session.options.replace(timeout=min(filter(None, limits), default=None))
            return True
        if self._client and keyword not in self.values:
            return True
        if keyword in NUMERALS:
            fits = value.isascii() and value.isdigit() and len(value) <= 20
            fits &= keyword != ":reproducible-resource-limit" or value == "0"
        else:
            fits = keyword in self.values and value in (CHANNEL_NAMES if keyword in CHANNELS else ("true", "false"))
        if fits:
            self.values[keyword] = value
            self.print_success = self.values[":print-success"] == "true"
            if keyword == ":random-seed":
                self._session.options = self._session.options.replace(seed=int(value) % SEEDS)
        return fits

    def respond(self, response: str) -> None:
        channel = self.values[":regular-output-channel"]
        if channel in ('"stdout"', '"stderr"'):
            stream = self._out if channel == '"stdout"' else sys.stderr
            stream.write(response + "\n")
            stream.flush()

    def respond_error(self, message: str) -> None:
        escaped = message.replace('"', '""')
        self.respond(f'(error "{escaped}")')

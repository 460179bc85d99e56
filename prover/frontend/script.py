"""The interpreter of SMT-LIB scripts.

A command either *shapes* the problem or is a *question* about it. A well-formed question that fails gets an error
response and nothing else happens. After any other command has failed, later answers could be about another problem than
the one written, so a file stops there; a conversation goes on, since its other party has seen the error.
"""

from __future__ import annotations

from prover.budget import GaveUp
from prover.errors import InputError
from prover.formats.smtlib.ignored import is_question
from prover.formats.smtlib.reader import PREFERENCES, QUERIES, ScriptReader
from prover.formats.source import STANDARD_INPUT
from prover.frontend.script_settings import PRIORITY, ScriptSettings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TextIO

    from prover.formats.smtlib.reader import Command
    from prover.solving.outcome import Outcome
    from prover.solving.session import Session

CHUNK_BYTES = 1 << 16


class Script:
    """With `interactive`, the checker starts with no script, and is fed each command that succeeds.

    With `brief`, only the latest outcome keeps its model or core, so that memory does not grow with each query.
    """

    def __init__(self, session: Session, out: TextIO, interactive: bool = False, brief: bool = False) -> None:
        self.session = session
        self.reader = ScriptReader(session.terms, session.budget)
        session.functions = self.reader.functions
        self.settings: ScriptSettings = ScriptSettings(out, session)
        self.interactive = interactive
        self.outcomes: list[Outcome] = []
        self.failed = False  # a shaping command has failed
        self.assertions: list[Command] = []  # those in force
        self.answered: tuple[Command, Outcome] | None = None  # the last query, until the assertions change
        self.on_outcome: Callable[[Outcome], None] | None = None  # told while the query is still in force
        self._brief = brief
        self._exited = False
        self._lost = ""  # the limit that was passed while a shaping command was read: the problem is no longer known

    def run_text(self, text: str, until: Callable[[list[Outcome]], bool] | None = None) -> None:
        self.reader.feed(text)
        self.reader.finish()
        self.resume(until)

    def run_stream(self, read: Callable[[int], bytes]) -> None:
        """Answer each command as soon as it is complete, without waiting for more input. `read` is as `read1`."""
        from prover.formats.smtlib.stream import StreamDecoder

        decoder = StreamDecoder(STANDARD_INPUT)
        while not self._exited:
            chunk = read(CHUNK_BYTES)
            self.reader.feed(decoder.decode(chunk))
            if not chunk:
                self.reader.finish()
            self.resume()
            self._exited |= not chunk

    def resume(self, until: Callable[[list[Outcome]], bool] | None = None) -> None:
        """Carry out the complete commands that the reader holds, or only until the outcomes meet a condition."""
        reader = self.reader
        while not self._exited and not (until and until(self.outcomes)):
            try:
                command = reader.skip_command() if self._lost else reader.next_command()
                if command is None:
                    break
                self._execute(command)
            except InputError as error:
                self.session.settle()
                self.settings.respond_error(
                    f"line {error.line} column {error.column}: " * bool(error.line) + error.cause
                )
                if not is_question(reader.attempted):
                    self.failed = True
                    if not self.interactive:
                        raise
            except GaveUp as limit:
                self._pass_limit(str(limit))
        self.session.settle()

    def _pass_limit(self, reason: str) -> None:
        name = self.reader.attempted
        self.session.settle()
        if not is_question(name):
            self._lost, self.answered = reason, None
        if name in QUERIES:
            self._give_up()
        elif is_question(name) or self.interactive:
            self.settings.respond_error(reason)

    def _give_up(self) -> None:
        self.session.require_version_2()  # the checker will read what was skipped here, and that may need it
        self.outcomes.append(self.session.give_up(self._lost))
        self.settings.respond("unknown")

    def _execute(self, command: Command) -> None:
        name = command.name
        if name in QUERIES:
            self._query(command)
        elif is_question(name):
            from prover.frontend.script_questions import answer

            self.session.settle()
            if self._lost and name != "get-info":
                raise command.error(f"the script was not read to this point: {self._lost}")
            self.settings.respond(f"(:reason-unknown {self._lost})" if self._lost else answer(self, command))
        else:
            acknowledged = self.settings.print_success
            if acknowledged or name in ("set-option", "reset"):
                self.session.settle()
            supported = name != "set-option" or bool(self._lost) or self.settings.change(command)
            self._exited = name == "exit"
            if not self._lost and not self._exited:
                self._shape(command)
            if not supported:
                self.settings.respond("unsupported")
            elif self.settings.print_success or (acknowledged and name == "reset"):
                self.settings.respond("success")

    def _shape(self, command: Command) -> None:
        name, session = command.name, self.session
        if self.interactive:
            session.certificate.feed(command.text)
        if name == "assert":
            session.add(command.terms[0], command.label)
            self.assertions.append(command)
        elif name in PREFERENCES:
            from prover.solving.optimisation.objective import Preference

            title = command.label or "" if name == "assert-soft" else " ".join(command.spellings()[0].split())
            session.prefer(Preference(name, command.terms[0], title, *command.terms[1:]))
        elif name == "push":
            for _ in range(command.count):
                session.push()
        elif name == "pop":
            for _ in range(command.count):
                session.pop()
            del self.assertions[len(session.assertions) :]
        elif name in ("reset", "reset-assertions"):
            session.reset()
            self.assertions.clear()
            if name == "reset":
                self.settings.reset()
        else:
            return
        self.answered = None

    def _query(self, command: Command) -> None:
        session, self.answered = self.session, None
        if self._brief and self.outcomes:
            self.outcomes[-1].drop_details()
        if self._lost:
            self._give_up()
            return
        if self.reader.version == 2:
            session.require_version_2()
        priority = self.settings.values[PRIORITY]
        if priority != "lex" and len({each.group for each in session.preferences}) > 1:
            raise command.error(f"the priority {priority} is not supported: objectives are ranked in their order (lex)")
        try:
            last = not self.reader.query_may_follow()
            outcome = session.check(command.terms, last, command.text if self.interactive else "", self._announce)
        except InputError as error:  # the chosen method does not fit
            raise command.error(error.cause) from None
        finally:
            if session.options.timeout is not None:  # a limit on each query does not run on while we wait or read
                session.budget.start(None, session.options.memory)
        self.outcomes.append(outcome)
        self.answered = (command, outcome)
        if self.on_outcome:
            self.on_outcome(outcome)
        if self.settings.values.get(":dump-models") == "true":
            from prover.formats.smtlib.printer import format_model

            session.settle()
            if outcome.model:
                self.settings.respond(format_model(outcome.model, self.reader.functions()))

    def _announce(self, outcome: Outcome) -> None:
        self.settings.respond(outcome.answer)

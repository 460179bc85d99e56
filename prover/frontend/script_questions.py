"""The responses to `echo`, `eval` and the `get-` commands. None of them changes the script's state."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from proofs_format import RELEASE
from prover.formats.smtlib.names import format_symbol
from prover.formats.smtlib.printer import format_model, format_string, format_value
from prover.formats.smtlib.reader import Command
from prover.solving.outcome import Outcome
from prover.terms.model import BY_ZERO, Model
from prover.terms.symbols import BOOL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.frontend.script import Script


def answer(script: Script, command: Command) -> str:
    return ANSWERS[command.name](script, command)


def _listed(items: Iterable[str], separator: str = " ") -> str:
    return f"({separator.join(items)})"


def _after(expected: str, script: Script, command: Command) -> tuple[Command, Outcome]:
    """The last query, which must have had this answer and still be about the assertions in force."""
    if script.answered is None:
        state = "the assertions have changed since the last query" if script.outcomes else "there has been no query"
    elif script.answered[1].answer != expected:
        state = f"the last answer was {script.answered[1].answer}"
    else:
        return script.answered
    raise command.error(f"'{command.keyword or command.name}' needs the answer {expected}, but {state}")


def _model(script: Script, command: Command) -> Model:
    """That of `sat`, or the best that was found before an optimisation gave up."""
    model = (script.answered and script.answered[1].model) or _after("sat", script, command)[1].model
    assert model is not None
    return model


def _get_objectives(script: Script, command: Command) -> str:
    from prover.frontend.optima import format_objectives

    _model(script, command)
    return format_objectives(script.outcomes[-1].optimum)


def _get_model(script: Script, command: Command) -> str:
    model = _model(script, command)
    return format_model(
        model, [*script.reader.functions(), *[each for each in BY_ZERO.values() if each in model.tables]]
    )


def _eval(script: Script, command: Command) -> str:
    return format_value(_model(script, command).evaluate(command.terms[0]), command.terms[0].sort)


def _get_value(script: Script, command: Command) -> str:
    model = _model(script, command)
    values = [format_value(model.evaluate(term), term.sort) for term in command.terms]
    return _listed([f"({text} {value})" for text, value in zip(command.spellings(), values, strict=True)])


def _get_assignment(script: Script, command: Command) -> str:
    model = _model(script, command)
    named = [(name, term) for name, term in script.reader.signature.named() if term.sort is BOOL]
    return _listed([f"({format_symbol(name)} {format_value(model.evaluate(term), BOOL)})" for name, term in named])


def _get_unsat_core(script: Script, command: Command) -> str:
    assertions, _ = _after("unsat", script, command)[1].core()
    return _listed([format_symbol(assertion.name) for assertion in assertions if assertion.name is not None])


def _get_unsat_assumptions(script: Script, command: Command) -> str:
    query, outcome = _after("unsat", script, command)
    spellings = dict(zip(query.terms, query.spellings(), strict=True))
    return _listed([spellings[term] for term in outcome.core()[1]])


def _get_proof(script: Script, command: Command) -> str:
    _after("unsat", script, command)
    return format_string(script.session.certificate.text())


def _get_assertions(script: Script, command: Command) -> str:
    return _listed([assertion.spellings()[0] for assertion in script.assertions], "\n ")


def _get_info(script: Script, command: Command) -> str:
    match command.keyword:
        case ":name":
            value = '"Refute"'
        case ":version":
            value = format_string(RELEASE)
        case ":authors":
            value = '"the Refute project"'
        case ":error-behavior":
            value = "continued-execution" if script.interactive else "immediate-exit"
        case ":assertion-stack-levels":
            value = str(script.reader.levels())
        case ":reason-unknown":
            reason = _after("unknown", script, command)[1].reason
            value = reason if reason in ("timeout", "memout") else format_string(reason)
        case ":all-statistics":
            return _statistics(script)
        case _:
            return "unsupported"
    return f"({command.keyword} {value})"


def _statistics(script: Script) -> str:
    """The number of queries, and the counters of the last."""
    counters: dict[str, float] = {"queries": len(script.outcomes)}
    counters |= script.outcomes[-1].statistics if script.outcomes else {}
    shown = {name: f"{value:.3f}" if isinstance(value, float) else value for name, value in counters.items()}
    return _listed([f":{name.replace('_', '-').replace(' ', '-')} {value}" for name, value in shown.items()])


ANSWERS: dict[str, Callable[[Script, Command], str]] = {
    "echo": lambda script, command: command.value,
    "eval": _eval,
    "get-assertions": _get_assertions,
    "get-assignment": _get_assignment,
    "get-info": _get_info,
    "get-model": _get_model,
    "get-objectives": _get_objectives,
    "get-option": lambda script, command: script.settings.values.get(command.keyword, "unsupported"),
    "get-proof": _get_proof,
    "get-unsat-assumptions": _get_unsat_assumptions,
    "get-unsat-core": _get_unsat_core,
    "get-value": _get_value,
}

"""z3's parameters: those that are obeyed, and those that can be ignored because no answer depends on them."""

from __future__ import annotations

from typing import Any

from prover.pythonic.errors import Unsupported, Z3Exception
from prover.pythonic.layout import LIMITS
from prover.pythonic.printing import DECIMALS

NO_TIMEOUT = 2**32 - 1  # milliseconds
DEFAULTS: dict[str, Any] = {"timeout": NO_TIMEOUT, "random_seed": 0, "core.minimize": False, "priority": "lex"}
GLOBAL = dict(DEFAULTS)  # what a solver goes by unless it has been told otherwise

MODULES = ("smt.", "sat.", "opt.", "solver.")
IGNORED = (  # prefixes
    *("auto_config", "model", "proof", "unsat_core", "produce_", "verbose", "html_mode", "logic", "parallel."),
    *("threads", "arith.", "mbqi", "ematching", "qi.", "phase", "restart", "relevancy", "case_split", "macro_finder"),
    *("maxsat_engine", "cardinality.", "pb.", "bv.", "array.", "local_search", "euf"),
)


def settings(arguments: tuple[Any, ...], keywords: dict[str, Any]) -> dict[str, Any]:
    """Return the parameters of a call that takes them as keywords, or as names and values in turn."""
    if len(arguments) % 2:
        raise Z3Exception("expected a value after the name of each parameter")
    pairs = [*zip(arguments[::2], arguments[1::2], strict=True), *keywords.items()]
    return {str(name).lstrip(":").lower().replace("-", "_"): setting for name, setting in pairs}


def update(chosen: dict[str, Any], given: dict[str, Any]) -> None:
    for full_name, setting in given.items():
        name = full_name.partition(".")[2] if full_name.startswith(MODULES) else full_name
        name = "random_seed" if name == "seed" else name
        if name in ("timeout", "random_seed"):
            if not str(setting).isdecimal():
                raise Z3Exception(f"{full_name} must be a whole number from 0 up, not {setting!r}")
            chosen[name] = int(setting)
        elif name == "core.minimize":
            chosen[name] = str(setting).lower() == "true"
        elif name == "priority":
            if setting not in ("lex", "box", "pareto"):
                raise Z3Exception(f"{full_name} must be 'lex', 'box' or 'pareto', not {setting!r}")
            chosen[name] = setting
        elif not name.startswith(IGNORED):
            raise Unsupported(f"the parameter {full_name}")


def set_param(*arguments: Any, **keywords: Any) -> None:
    """Set parameters of printing, or of every solver."""
    for name, setting in settings(arguments, keywords).items():
        if name in LIMITS or name in DECIMALS:
            (LIMITS if name in LIMITS else DECIMALS)[name] = int(setting)
        else:
            update(GLOBAL, {name: setting})


set_option = set_pp_option = set_param


def reset_params() -> None:
    GLOBAL.update(DEFAULTS)

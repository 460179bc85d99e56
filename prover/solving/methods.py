"""Which procedures fit a problem, and which `auto` takes. Each is imported only when it is chosen."""

from __future__ import annotations

from prover.errors import InputError
from prover.solving.options import METHODS, Options
from prover.terms.symbols import ARITHMETIC

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from prover.encoding.arithmetic import ArithmeticPlugin
    from prover.encoding.encoder import Encoder
    from prover.theories.arithmetic.bounds import Arithmetic
    from prover.theories.simplex.solver import Simplex

GENERAL = ("auto", "cdcl", "dpll")
PROPOSITIONAL = (*GENERAL, "bdd", "walksat")


def arithmetic_of(encoder: Encoder) -> ArithmeticPlugin | None:
    """Return the plug-in of arithmetic, if the problem needs a solver for it."""
    plugin: Any = encoder.plugins.loaded.get(ARITHMETIC)
    return plugin if plugin is not None and (plugin.bounds.forms or plugin.is_shared) else None


def simplex_of(encoder: Encoder) -> Simplex:
    """Return the solver for arithmetic, which must be the simplex."""
    plugin: Any = encoder.plugins.loaded[ARITHMETIC]
    simplex: Simplex = plugin.solver
    return simplex


def is_difference(arithmetic: ArithmeticPlugin) -> bool:
    from prover.theories.difference.solver import is_difference_logic

    return is_difference_logic(arithmetic.bounds.forms)


def fits(method: str, encoder: Encoder) -> bool:
    """Return whether a method can decide what has been encoded."""
    if method in GENERAL or encoder.plugins.has_extensions():
        return method in GENERAL
    if (arithmetic := arithmetic_of(encoder)) is None:
        return method == "congruence" or not encoder.plugins.needs_equality
    if method in (*PROPOSITIONAL, "congruence"):
        return False
    if method == "difference":
        return is_difference(arithmetic)
    return method in ("branch-and-bound", "omega") or not encoder.occurrences.has_integers


def require_fit(method: str, encoder: Encoder | None) -> None:
    """Refuse a method that cannot decide the encoded problem, or, without an encoder, a set of clauses."""
    if not (method in PROPOSITIONAL if encoder is None else fits(method, encoder)):
        raise refusal(method, encoder)


def refusal(method: str, encoder: Encoder | None) -> InputError:
    """Return the error for a method that does not fit, which lists those that do."""
    fitting = PROPOSITIONAL if encoder is None else [name for name in METHODS if name != method and fits(name, encoder)]
    return InputError(f"the method '{method}' does not fit this problem; these do: {', '.join(fitting)}")


def choose_arithmetic(method: str, encoder: Encoder, arithmetic: ArithmeticPlugin, allow_difference: bool) -> str:
    """The name of the procedure for the bounds encoded so far."""
    if method not in GENERAL:
        return method
    if allow_difference and not encoder.occurrences.has_binders and is_difference(arithmetic):
        from prover.theories.difference.solver import is_faster_than_simplex

        if is_faster_than_simplex(arithmetic.bounds):
            return "difference"
    return "branch-and-bound" if encoder.occurrences.has_integers else "simplex"


def make_arithmetic(name: str, arithmetic: ArithmeticPlugin, options: Options) -> Arithmetic:
    host, bounds, encoder = arithmetic.bounds.host, arithmetic.bounds, arithmetic.encoder
    if name == "difference":
        from prover.theories.difference.solver import Difference

        return Difference(host, bounds, encoder)
    if name == "fourier-motzkin":
        from prover.theories.elimination.solver import FourierMotzkin

        return FourierMotzkin(host, bounds, encoder)
    if name == "omega":
        from prover.theories.omega.solver import Omega

        return Omega(host, bounds, encoder)
    from prover.theories.simplex.solver import Simplex

    simplex = Simplex(host, bounds, encoder)
    if name == "branch-and-bound":
        from prover.theories.integers.solver import require_integers

        require_integers(simplex, complete=options.method != name)
    return simplex

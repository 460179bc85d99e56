"""Which procedures fit a problem, and which `auto` takes. Each is imported only when it is chosen."""

from __future__ import annotations

from prover.errors import InputError
from prover.solving.options import METHODS, Options

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.encoding.encoder import Encoder
    from prover.theories.arithmetic.bounds import Arithmetic

GENERAL = ("auto", "cdcl", "dpll")
PROPOSITIONAL = (*GENERAL, "bdd", "walksat")


def fits(method: str, encoder: Encoder) -> bool:
    forms = encoder.bounds.forms
    if method in GENERAL or not (forms or encoder.needs_equality):
        return True
    if method in PROPOSITIONAL:
        return False
    numeric = bool(forms) or encoder.has_numeric_functions
    if method == "congruence" or not numeric:
        return method == "congruence" and not numeric
    if method == "difference":
        from prover.theories.difference.solver import fits as are_differences

        return are_differences(forms)
    return method in ("branch-and-bound", "omega") or not encoder.census.has_integers


def require_fit(method: str, encoder: Encoder | None) -> None:
    """Refuse a method that cannot decide the encoded problem, or, without an encoder, a set of clauses."""
    if not (method in PROPOSITIONAL if encoder is None else fits(method, encoder)):
        raise refusal(method, encoder)


def refusal(method: str, encoder: Encoder | None) -> InputError:
    """Return the error for a method that does not fit, which lists those that do."""
    fitting = PROPOSITIONAL if encoder is None else [name for name in METHODS if name != method and fits(name, encoder)]
    return InputError(f"the method '{method}' does not fit this problem; these do: {', '.join(fitting)}")


def choose_arithmetic(method: str, encoder: Encoder, allow_difference: bool) -> str:
    """The name of the procedure for the bounds encoded so far."""
    if method not in GENERAL:
        return method
    if allow_difference and fits("difference", encoder):
        from prover.theories.difference.solver import suits

        if suits(encoder.bounds):
            return "difference"
    return "branch-and-bound" if encoder.census.has_integers else "simplex"


def make_arithmetic(name: str, encoder: Encoder, options: Options) -> Arithmetic:
    host, bounds = encoder.host, encoder.bounds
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

    simplex = Simplex(host, bounds, encoder, options.bland)
    if name == "branch-and-bound":
        from prover.theories.integers.solver import require_integers

        require_integers(simplex, complete=options.method != name)
    return simplex

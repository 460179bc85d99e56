"""The errors of this layer, and the names of z3py that it has only in order to say that it lacks them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NoReturn

LACKING = {
    "algebraic datatypes": "Datatype CreateDatatypes TupleSort DisjointSum",
    "strings and sequences": """String Strings StringVal StringSort SeqSort Length Contains PrefixOf SuffixOf SubString
        SubSeq IndexOf Replace Empty Unit StrToInt IntToStr CharSort""",
    "regular expressions": "Re ReSort InRe Star Plus Option Range Union Intersect Complement Loop Full",
    "floating point": """FP FPs FPVal FPSort Float16 Float32 Float64 Float128 FloatSingle FloatDouble RNE RNA RTP RTN
        RTZ fpAdd fpSub fpMul fpDiv fpAbs fpIsNaN fpToFP fpToReal fpBVToFP""",
    "sets": "SetSort EmptySet FullSet SetAdd SetDel SetUnion SetIntersect SetDifference IsMember IsSubset",
    "lambda terms and maps over arrays": "Lambda Map AsArray Default Ext",
    "recursive functions": "RecFunction RecAddDefinition",
    "irrational numbers": "Sqrt Cbrt",
    "tactics": "Tactic Goal Then AndThen OrElse ParOr Repeat With TryFor Probe When Cond describe_tactics tactics",
    "fixed points": "Fixedpoint",
    "special relations": "PartialOrder LinearOrder TreeOrder TransitiveClosure",
    "user propagators": "UserPropagateBase",
}


class Z3Exception(Exception):
    """A mistake in the use of this layer."""

    @property
    def value(self) -> str:
        return str(self)


class Unsupported(Z3Exception, NotImplementedError):
    def __init__(self, what: str) -> None:
        super().__init__(f"prover.pythonic does not support {what}")


class Partial:
    """An object whose namesake in z3py has more methods."""

    __slots__ = ()

    if not TYPE_CHECKING:  # so that a type checker still reports a misspelt name

        def __getattr__(self, name: str) -> NoReturn:
            raise AttributeError(f"prover.pythonic does not support {type(self).__name__}.{name}")


def refusals() -> dict[str, Callable[..., NoReturn]]:
    """Return, for each name that is lacking, a function that raises."""

    def refusal(what: str) -> Callable[..., NoReturn]:
        def refuse(*_: object, **__: object) -> NoReturn:
            raise Unsupported(what)

        return refuse

    return {name: refusal(f"{topic} ({name})") for topic, names in LACKING.items() for name in names.split()}


@contextmanager
def as_z3_errors() -> Iterator[None]:
    """Turn the errors of the Python API into the one that z3py's users catch."""
    try:
        yield
    except (TypeError, ValueError) as error:
        raise Z3Exception(str(error)) from None

"""The best that arithmetic can make of a model while the search's Boolean values are kept."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from prover.solving.context import Context
    from prover.terms.model import Model
    from prover.terms.numbers import Number
    from prover.terms.table import Term

    Point = dict[Term, Number]


class Cell:
    """`point` is in the cell. Towards `vertex` the cost approaches `infimum`, or along `ray` it falls for ever."""

    def __init__(self, infimum: Number) -> None:
        self.infimum = infimum
        self.point: Point = {}
        self.vertex: Point = {}
        self.ray: Point | None = None


def improve(context: Context, objective: Point, model: Model) -> Cell:
    return Cell(sum(factor * model.evaluate(unknown) for unknown, factor in objective.items()))

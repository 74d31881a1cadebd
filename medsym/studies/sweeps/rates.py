"""Sweeps over the rate at which no answer is given."""

from copy import deepcopy
from dataclasses import replace
from functools import partial

from medsym.inputs.ensemble import Ensemble
from medsym.proof.tasks.inconclusive import read_rate
from medsym.runs.rows import Row
from medsym.studies.sweeps.axes import read_axis
from medsym.studies.sweeps.plan import Plan, Point, View


class Single:
    """One ensemble, which only rates can make a sweep."""

    columns: tuple[str, ...] = ()
    length, view = 1, View("")

    def __init__(self, ensemble: Ensemble) -> None:
        self._ensemble = ensemble
        self.description: object = {"ensemble": ensemble.to_dict()}

    def point(self, number: int) -> Point:
        # A copy has no balls from earlier points, which could change the last digit of a bound.
        return Point(number, {}, partial(deepcopy, self._ensemble))

    def confirm(self, row: Row) -> None:
        """The description already holds the ensemble."""


class AtRates:
    """Each point of another plan at each rate. The rate varies fastest."""

    def __init__(self, inner: Plan, rates: object) -> None:
        self._inner, self._axis = inner, (axis := read_axis(rates, "rate", is_count=False))
        for k in axis.extremes:
            read_rate(axis.value(k))
        self.columns = (*inner.columns, "rate")
        self.length = inner.length * axis.length
        self.description: object = [inner.description, {"rate": axis.description}]
        view = inner.view
        if axis.length < max(2, view.steps) and view.abscissa:
            self.view = view._replace(curves=(*view.curves, "rate"))
        else:
            curves = tuple(filter(None, (*view.curves, view.abscissa)))
            self.view = View("rate", axis.is_logarithmic, curves)

    def point(self, number: int) -> Point:
        rest, position = divmod(number, self._axis.length)
        point = self._inner.point(rest)
        return replace(
            point, number=number, cells=point.cells | {"rate": self._axis.value(position)}
        )

    def confirm(self, row: Row) -> None:
        self._inner.confirm({**row, "point": str(int(row["point"]) // self._axis.length)})

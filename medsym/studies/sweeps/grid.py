"""Every combination of a family's parameters."""

import math
from collections.abc import Mapping
from functools import partial

from medsym.arguments import one_of
from medsym.documents import read_object
from medsym.ensembles.entries import read_vector
from medsym.ensembles.families import FAMILIES
from medsym.ensembles.keys import COUNT_PARAMETERS, LIST_PARAMETERS
from medsym.errors import InputError
from medsym.inputs.ensemble import Ensemble
from medsym.runs.rows import Row
from medsym.studies.sweeps.axes import MAX_POINTS, read_axis
from medsym.studies.sweeps.plan import Point

_CAPTIONS = ("name", "description", "labels")


class Grid:
    """The family's last parameter varies fastest."""

    def __init__(self, document: object) -> None:
        if not isinstance(document, Mapping) or "family" not in document:
            raise InputError(
                'a sweep runs over the parameters of a family. Give "family", or a folder of '
                "ensembles."
            )
        family = one_of("family", document["family"], FAMILIES)
        names = FAMILIES[family].parameters
        read_object(document, ("family", *names), ("priors", *_CAPTIONS))
        self._axes = {
            name: read_axis(document[name], name, name in COUNT_PARAMETERS)
            for name in names
            if name not in LIST_PARAMETERS
        }
        if not self._axes:
            raise InputError(
                f"the family {family} has no scalar parameter to vary. Sweep a folder, with a file "
                "for each ensemble."
            )
        fixed = {"family": family} | {
            name: [str(number) for number in read_vector(document[name], name)]
            for name in (*LIST_PARAMETERS, "priors")
            if name in names or document.get(name) is not None
        }
        self._shared = fixed | {key: document[key] for key in _CAPTIONS if key in document}
        self.columns = tuple(self._axes)
        self.length = math.prod(axis.length for axis in self._axes.values())
        if self.length > MAX_POINTS:
            raise InputError(
                f"{self.length:,} points are past the limit of {MAX_POINTS:,}. Split the sweep."
            )
        self.description: object = fixed | {k: axis.description for k, axis in self._axes.items()}
        self.abscissa = max(reversed(self.columns), key=lambda name: self._axes[name].length)
        self.is_logarithmic = self._axes[self.abscissa].is_logarithmic
        self.curves = tuple(name for name in self.columns if name != self.abscissa)

    def point(self, number: int) -> Point:
        cells, rest = {}, number
        for name, axis in reversed(self._axes.items()):
            rest, position = divmod(rest, axis.length)
            cells[name] = axis.value(position)
        return Point(number, cells, partial(Ensemble, self._shared | cells))

    def confirm(self, row: Row) -> None:
        """The description already fixes every point."""

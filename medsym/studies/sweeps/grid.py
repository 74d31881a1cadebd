"""Every combination of a family's parameters."""

import math
from collections.abc import Mapping
from functools import partial

from medsym.arguments import one_of
from medsym.documents import read_object
from medsym.ensembles.entries import read_list, read_rows, read_vector
from medsym.ensembles.families import FAMILIES
from medsym.ensembles.keys import CAPTIONS, COUNT_PARAMETERS, LIST_PARAMETERS
from medsym.errors import InputError
from medsym.inputs.ensemble import Ensemble
from medsym.runs.rows import Row
from medsym.studies.sweeps.axes import read_axis
from medsym.studies.sweeps.plan import Point, View


class Grid:
    """The family's last parameter varies fastest, or its noise if it has one."""

    def __init__(self, document: object) -> None:
        if not isinstance(document, Mapping) or "family" not in document:
            raise InputError(
                'a sweep runs over the parameters of a family. Give "family", a folder of '
                "ensembles, or rates for the task inconclusive."
            )
        family = one_of("family", document["family"], FAMILIES)
        names = FAMILIES[family].parameters
        if "noise" in document:
            if not FAMILIES[family].takes("noise"):
                raise InputError(f"the family {family} takes no noise. Remove it.")
            names = (*names, "noise")
        read_object(document, ("family", *names), ("priors", *CAPTIONS))
        self._axes = {
            name: read_axis(document[name], name, name in COUNT_PARAMETERS)
            for name in names
            if name not in LIST_PARAMETERS
        }
        fixed = {"family": family} | {
            name: _spelled(document[name], name)
            for name in (*LIST_PARAMETERS, "priors")
            if name in names or document.get(name) is not None
        }
        self._shared = fixed | {key: document[key] for key in CAPTIONS if key in document}
        # The column that shows each parameter best.
        shown = {name + "_dB" * bool(axis.decibels): axis for name, axis in self._axes.items()}
        pairs = zip(self._axes, shown, strict=True)
        self.columns = tuple(dict.fromkeys(name for pair in pairs for name in pair))
        self.length = math.prod(axis.length for axis in self._axes.values())
        self.description: object = fixed | {k: axis.description for k, axis in self._axes.items()}
        longest = max(reversed(shown), key=lambda name: shown[name].length, default="")
        curves = tuple(name for name in shown if name != longest)
        self.view = View(longest, False, curves, dict(fixed), tuple(self._axes))
        if (axis := shown.get(longest)) is not None:
            self.view = self.view._replace(is_logarithmic=axis.is_logarithmic, steps=axis.length)

    def point(self, number: int) -> Point:
        cells, decibels, rest = {}, {}, number
        for name, axis in reversed(self._axes.items()):
            rest, position = divmod(rest, axis.length)
            cells[name] = axis.value(position)
            if axis.decibels:
                decibels[f"{name}_dB"] = axis.decibels(position)
        return Point(number, cells | decibels, partial(Ensemble, self._shared | cells))

    def confirm(self, row: Row) -> None:
        """The description already fixes every point."""


def _spelled(given: object, name: str) -> list[object]:
    first = read_list(given, name)[0]
    if name == "amplitudes" and (
        isinstance(first, list | tuple) or getattr(first, "shape", ()) != ()
    ):
        return [list(map(str, row)) for row in read_rows(given, name)]
    return list(map(str, read_vector(given, name)))

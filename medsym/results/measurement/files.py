"""A measurement with its states, as a file for NumPy, MATLAB, any reader of JSON, or LaTeX."""

import io
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from medsym.documents import FilePath, as_path
from medsym.errors import InputError
from medsym.inputs.ensemble import origin_of, states_of
from medsym.inputs.origin import files_among
from medsym.memory import require_memory
from medsym.progress import during
from medsym.results import bases
from medsym.results.measurement.latex import latex_document
from medsym.results.measurement.view import Exhibit, priors_of
from medsym.saving import json_text, require_writable, write_bytes

# Enough for floats, however few digits were asked for. Those that are not proved are not written.
_LEAST_PLACES = 16


def _arrays(exhibit: Exhibit) -> dict[str, Any]:
    """Floats, and text."""
    view, captions = exhibit.view, exhibit.captions
    povm, states = view.povm, view.states
    operators = np.empty((povm.count, povm.dimension, povm.dimension), complex)
    for j in range(povm.count):
        operators[j] = povm.approx_operator(j)
    weight = bases.cut_off_weight(states_of(exhibit.ensemble), view.basis)
    return {
        "povm": operators,
        "priors": priors_of(exhibit.ensemble, _LEAST_PLACES).to_numpy(),
        "states" if states.are_kets else "density_matrices": states.approx(),
        "outcome_probabilities": exhibit.whole.approx_table(),
        **{name: float(value) for name, value in captions.values.items()},
        **({} if weight is None else {"cut_off_weight": float(weight)}),
        "task": captions.task,
        "basis": view.basis.name,
    }


def _npz(exhibit: Exhibit) -> bytes:
    names = {"labels": exhibit.labels, "outcomes": exhibit.captions.outcomes}
    np.savez(buffer := io.BytesIO(), **_arrays(exhibit), **names)  # type: ignore[arg-type]
    return buffer.getvalue()


def _mat(exhibit: Exhibit) -> bytes:
    from scipy.io import savemat

    def cells(texts: list[str]) -> np.ndarray:
        return np.array([text.encode(errors="replace").decode() for text in texts], dtype=object)

    names = {"labels": cells(exhibit.labels), "outcomes": cells(exhibit.captions.outcomes)}
    savemat(buffer := io.BytesIO(), _arrays(exhibit) | names)
    return buffer.getvalue()


def _json(exhibit: Exhibit) -> bytes:
    view, captions = exhibit.view, exhibit.captions
    places = max(view.digits, _LEAST_PLACES)
    if view.states.are_kets:
        states = {"states": view.kets(places)}
    else:
        states = {"density_matrices": view.enclosed(view.states, places)}
    arrays = {
        "priors": priors_of(exhibit.ensemble, places),
        **states,
        "povm": view.enclosed(view.povm, places),
        "outcome_probabilities": exhibit.whole.table(places),
    }
    document = {
        "task": captions.task,
        **captions.parameters,
        **{name: value.to_dict() for name, value in captions.values.items()},
        **bases.described(states_of(exhibit.ensemble), view.basis),
        "labels": exhibit.labels,
        "outcomes": captions.outcomes,
        **{name: array.to_strings() for name, array in arrays.items()},
    }
    return (json_text(document) + "\n").encode()


class _Format(NamedTuple):
    contents: Callable[[Exhibit], bytes]
    most_entries: int  # of the POVM


_FORMATS = {
    ".npz": _Format(_npz, 2**30),
    ".mat": _Format(_mat, 2**27 - 2**10),  # MATLAB reads no variable of 2 GB from this format
    ".json": _Format(_json, 4_000_000),
    ".tex": _Format(lambda exhibit: latex_document(exhibit).encode(), 100_000),
}


def check_file(path: FilePath, count: int = 0, dimension: int = 0) -> str:
    """Refuse what cannot be saved, with `count` operators in that dimension. Returns the suffix."""
    suffix = as_path(path).suffix.lower()
    if suffix not in _FORMATS:
        raise InputError(
            f"cannot tell the format from {path}. End it in .npz, .mat, .json or .tex."
        )
    if count * dimension**2 > (most := _FORMATS[suffix].most_entries):
        raise InputError(
            f"{count:,} operators in dimension {dimension:,} are past the limit of {most:,} "
            f"entries for a {suffix} file. A .npz file takes the most, and the basis square_root "
            "has only as many dimensions as there are pure states."
        )
    require_writable(path)
    return suffix


def save(path: FilePath, exhibit: Exhibit) -> None:
    count, basis = len(exhibit.captions.outcomes), exhibit.view.basis
    dimension = bases.dimension_of(states_of(exhibit.ensemble), basis)
    suffix = check_file(path, count, dimension)
    if set(files_among(path)) & set(origin_of(exhibit.ensemble).files):
        raise InputError(f"the output would overwrite the input {path}. Choose another name.")
    # A float is a sixth of a ball, and is held three times over.
    require_memory(count * dimension**2 / 2, 53, "the POVM", "Choose a basis of fewer dimensions.")
    with during(f"writing the measurement as {suffix}"):
        write_bytes(path, _FORMATS[suffix].contents(exhibit))

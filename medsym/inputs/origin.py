"""What an ensemble remembers of where it came from. None of it changes the problem."""

import os
from typing import Any, NamedTuple

import numpy as np


class Origin(NamedTuple):
    files: tuple[str, ...] = ()  # so that no result is saved over one
    dims: tuple[int, ...] | None = None  # of QuTiP's tensor factors


def files_among(*sources: object) -> tuple[str, ...]:
    paths = (source for source in sources if isinstance(source, str | os.PathLike))
    # Unlike Path's, this test takes a list of priors that is too long for a name.
    return tuple(map(os.path.realpath, filter(os.path.isfile, paths)))


def tensor_dims(states: Any) -> tuple[int, ...] | None:
    """Those that the QuTiP objects among the states agree on."""
    is_array = isinstance(states, np.ndarray) and states.dtype == object and states.ndim == 1
    listed = states if is_array or isinstance(states, list | tuple) else []
    found = {tuple(x.dims[bool(x.isbra)]) for x in listed if hasattr(x, "isbra") and not x.issuper}
    return found.pop() if len(found) == 1 else None

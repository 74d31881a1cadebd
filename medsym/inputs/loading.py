"""medsym.load: an ensemble from a file, or by its name."""

import difflib
from pathlib import Path

from medsym.documents import FilePath, as_path
from medsym.ensembles.families import FAMILIES
from medsym.errors import InputError, located, quoted
from medsym.inputs.ensemble import Ensemble, either, ensemble_of_draft
from medsym.inputs.files import from_file
from medsym.inputs.names import MIXED, PURE, SHELVES, shipped, task_entry
from medsym.inputs.origin import Origin, files_among
from medsym.inputs.priors import give_priors
from medsym.inputs.readers.table import Hints
from medsym.progress import during


def load(
    source: FilePath,
    probs: object = None,
    *,
    priors: object = None,
    layout: str | None = None,
    variable: str | None = None,
    decimal: str | None = None,
    headers: str | None = None,
    imaginary: str | None = None,
    complex: str | None = None,
    repair: bool = True,
) -> Ensemble:
    """Read a file, standard input for "-", or else a shipped ensemble, such as "paper".

    The file is an ensemble file, or a bare matrix as text, .npy, .npz, .mat or .xlsx. `priors`,
    or `probs`, is a list or a file. The keywords settle what the file leaves open, as the flags of
    the same names do: see docs/files.md. Check `notes` for what was assumed.
    """
    hints = Hints(decimal, headers, imaginary, variable, complex=complex)
    as_path(source)
    probs = either(probs, priors)
    if source == "-" and isinstance(probs, str) and probs == "-":
        raise InputError("standard input can be read only once. Give the priors in another way.")
    with located(str(source)), during(f"reading {quoted(source)}"):
        draft = from_file(_find(source), hints, layout, probs is not None, repair)
    draft.origin = Origin(files_among(source, probs))
    if probs is not None:
        give_priors(draft, probs, decimal)
    with located(str(source)):
        return ensemble_of_draft(draft)


def _find(source: FilePath) -> FilePath:
    ensembles = shipped(PURE, MIXED)
    try:
        exists, is_folder = source == "-" or Path(source).exists(), Path(source).is_dir()
    except OSError as error:
        raise InputError(f"cannot read the file ({error.strerror}). Check the path.") from None
    if isinstance(source, str) and source in ensembles and (is_folder or not exists):
        return ensembles[source]
    if entry := task_entry(source):
        # Whoever asked would take the answer to another task for this entry's.
        raise InputError(
            f"this entry of the library poses the task {entry.task}. For anything else, name its "
            f"ensemble: {entry.ensemble}."
        )
    if not exists and source in FAMILIES:
        parameters = " and ".join(FAMILIES[str(source)].parameters)
        raise InputError(f"this family needs its parameters. Give {parameters}.")
    if not exists:
        close = difflib.get_close_matches(str(source).lower(), [*shipped(*SHELVES), *FAMILIES])
        guess = f" Did you mean {' or '.join(close)}?" if close else ""
        raise InputError(
            f"no such file.{guess} Check the path, or name an ensemble that medsym library lists."
        )
    return source

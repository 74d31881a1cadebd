"""From what a user names to the plan of a sweep."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from medsym.documents import FilePath, as_path, read_json, with_lowercase_keys
from medsym.errors import InputError, located
from medsym.inputs.ensemble import Ensemble
from medsym.inputs.loading import load
from medsym.studies.sweeps.axes import MAX_POINTS
from medsym.studies.sweeps.folder import Folder, read_load_options
from medsym.studies.sweeps.grid import Grid
from medsym.studies.sweeps.plan import Plan
from medsym.studies.sweeps.rates import AtRates, Single

SweepSource = Mapping[str, object] | FilePath | Ensemble


def read_plan(source: SweepSource, out: Path, load_options: object, rate: object) -> Plan:
    plan = _ensembles(source, out, load_options, has_rates=rate is not None)
    if rate is not None:
        plan = AtRates(plan, rate)
    if not plan.columns:
        raise InputError(
            "this family has no scalar parameter to vary. Give it noise, or sweep a folder, with a "
            "file for each ensemble."
        )
    if plan.length > MAX_POINTS:
        raise InputError(
            f"{plan.length:,} points are past the limit of {MAX_POINTS:,}. Split the sweep."
        )
    return plan


def _ensembles(source: SweepSource, out: Path, load_options: object, has_rates: bool) -> Plan:
    is_folder = False
    if not isinstance(source, Mapping | Ensemble):
        is_folder = os.path.isdir(as_path(source))  # noqa: PTH112
    options = read_load_options(load_options, is_folder)
    if isinstance(source, str | os.PathLike):
        if is_folder:
            with located(str(source)):
                return Folder(as_path(source), out, options)
        if has_rates and not _names_a_family(as_path(source)):
            return Single(load(source, **options))
    if options:
        name = next(iter(options))
        raise InputError(f"the option {name} is for the files of a folder. Leave it out.")
    if isinstance(source, Mapping) and "family" not in source and has_rates:
        source = Ensemble(source)
    if isinstance(source, Mapping | Ensemble):
        return Single(source) if has_rates and isinstance(source, Ensemble) else Grid(source)
    with located(str(source)):
        is_array = as_path(source).suffix.lower() in (".npy", ".npz", ".mat", ".xlsx")
        return Grid(None if is_array else _document(source))


def _document(path: FilePath) -> object:
    document = read_json(path)
    return with_lowercase_keys(document) if isinstance(document, dict) else document


def _names_a_family(path: Path) -> bool:
    """A pipe is not looked into, since it can be read only once."""
    with suppress(InputError, OSError):
        return path.is_file() and isinstance(keys := _document(path), dict) and "family" in keys
    return False

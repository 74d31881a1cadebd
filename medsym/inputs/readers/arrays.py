"""NumPy's binary files, and the guard around any library that reads one."""

import io
import math
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from medsym.documents import check_file_size
from medsym.errors import InputError, quoted
from medsym.inputs.readers.stored import Arrays, Stored
from medsym.limits import check_entry_count


@contextmanager
def blaming_the_file(kind: str) -> Iterator[None]:
    """On damaged files, the libraries raise errors of every type."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # noqa: BLE001
        raise InputError(
            f"the {kind} file is damaged or cut short ({quoted(error, 80)}). Save it again."
        ) from None


def zip_members(data: bytes) -> list[str]:
    with blaming_the_file(".npz or .xlsx"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_file_size(sum(member.file_size for member in archive.infolist()))
        return archive.namelist()


def npy_arrays(data: bytes) -> Arrays:
    return {"": _npy_array(partial(io.BytesIO, data), ".npy")}


def npz_arrays(data: bytes) -> Arrays:
    archive = zipfile.ZipFile(io.BytesIO(data))
    names = [name for name in archive.namelist() if name.endswith(".npy")]
    if not names:
        raise InputError("the archive is neither .npz nor .xlsx. Save it as .xlsx or .csv.")
    return {name[:-4]: _npy_array(partial(archive.open, name), ".npz") for name in names}


def _npy_array(open_file: Callable[[], IO[bytes]], kind: str) -> Stored:
    def read() -> NDArray[Any]:
        if dtype.kind not in "iufc":
            what = "pickled objects, which could run code" if dtype.hasobject else "no numbers"
            raise InputError(f"the array holds {what}. Save it with dtype=complex.")
        check_entry_count(math.prod(shape))
        with blaming_the_file(kind), open_file() as file:
            return in_native_order(formats.read_array(file, allow_pickle=False))

    formats = np.lib.format
    with blaming_the_file(kind), open_file() as file:
        is_old = formats.read_magic(file) == (1, 0)
        read_header = formats.read_array_header_1_0 if is_old else formats.read_array_header_2_0
        shape, _, dtype = read_header(file)
    if dtype.hasobject:  # as a matrix, it is refused for what it holds and not for its shape
        shape = shape[:2] or (1,)
    return Stored(shape, read, is_aside=dtype.kind in "SU")


def in_native_order(array: NDArray[Any]) -> NDArray[Any]:
    return array.astype(array.dtype.newbyteorder("="), copy=False)

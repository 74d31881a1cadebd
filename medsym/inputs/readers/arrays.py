"""NumPy's and MATLAB's binary files. Sizes are checked before any array is made."""

import io
import math
import struct
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from medsym.documents import check_file_size
from medsym.errors import InputError, quoted
from medsym.inputs.readers.table import Hints, Table, choose
from medsym.limits import check_entry_count, check_shape

Shape = tuple[int, ...]
_PRIOR_NAMES = ("priors", "prior", "probs", "probabilities")
_MAT_MATRIX, _MAT_COMPRESSED = 14, 15
_MAT_NUMBER_TYPES = (1, 2, 3, 4, 5, 6, 7, 9, 12, 13)
_MAT_NUMBER_CLASSES = range(5, 16)
_MAT_SPARSE = 5


@contextmanager
def blaming_the_file(kind: str) -> Iterator[None]:
    """On damaged files, the libraries raise errors of every type."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except Exception as error:  # noqa: BLE001
        raise InputError(
            f"the {kind} file is damaged or cut short ({quoted(error, 80)}). Save it again."
        ) from None


def zip_members(data: bytes) -> list[str]:
    with blaming_the_file(".npz or .xlsx"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_file_size(sum(member.file_size for member in archive.infolist()))
        return archive.namelist()


def read_npy(data: bytes, hints: Hints) -> Table:
    if hints.variable is not None:
        raise InputError("a .npy file holds one array, with no name. Leave out --variable.")
    with blaming_the_file(".npy"):
        return _table(_npy_array(io.BytesIO(data)), "")


def read_npz(data: bytes, hints: Hints) -> Table:
    with blaming_the_file(".npz"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = [name[:-4] for name in archive.namelist() if name.endswith(".npy")]
        if not names:
            raise InputError("the archive is neither .npz nor .xlsx. Save it as .xlsx or .csv.")
        shapes = {name: _npy_header(archive.open(f"{name}.npy"))[0] for name in names}
        return _chosen(shapes, lambda name: _npy_array(archive.open(f"{name}.npy")), hints)


def _npy_header(file: IO[bytes]) -> tuple[Shape, np.dtype[Any]]:
    formats = np.lib.format
    is_old = formats.read_magic(file) == (1, 0)
    read = formats.read_array_header_1_0 if is_old else formats.read_array_header_2_0
    shape, _, dtype = read(file)
    return shape, dtype


def _npy_array(file: IO[bytes]) -> NDArray[Any]:
    shape, dtype = _npy_header(file)
    if dtype.kind not in "iufc":
        what = "pickled objects, which could run code" if dtype.hasobject else "no numbers"
        raise InputError(f"the array holds {what}. Save it with dtype=complex.")
    _check_matrix(shape)
    file.seek(0)
    return np.lib.format.read_array(file, allow_pickle=False)


def read_mat(data: bytes, hints: Hints) -> Table:
    from scipy.io import loadmat, whosmat

    def load(name: str) -> NDArray[Any]:
        _check_matrix(shapes[name])
        array = loadmat(io.BytesIO(numeric), variable_names=[name])[name]
        if not isinstance(array, np.ndarray):
            array.check_format(full_check=True)
            array = array.toarray()
        return np.asarray(array)

    with blaming_the_file(".mat"):
        numeric = data[:128] + b"".join(_numeric_variables(data))
        shapes = {name: shape for name, shape, _ in whosmat(io.BytesIO(numeric))}
        shapes.pop("__function_workspace__", None)
        return _chosen(shapes, load, hints)


def _numeric_variables(data: bytes) -> Iterator[bytes]:
    """The variables of a .mat file that are arrays of numbers, unpacked.

    SciPy trusts the tags inside them, and a wrong one crashes the interpreter.
    """
    order = "<" if data[126:128] == b"IM" else ">"
    unpacked = 0
    for tag, content in _mat_elements(memoryview(data)[128:], order):
        if tag == _MAT_COMPRESSED:
            stream = zlib.decompressobj()
            tag, size = struct.unpack(order + "II", stream.decompress(content, 8))
            check_file_size(unpacked := unpacked + size)
            content = memoryview(stream.decompress(stream.unconsumed_tail, size + 1))
            if len(content) != size or not stream.eof:
                raise ValueError("a variable is incomplete")
        flags = struct.unpack_from(order + "I", content, 8)[0] if tag == _MAT_MATRIX else 0
        if flags & 0xFF in _MAT_NUMBER_CLASSES:
            # Flags, shape, name and real part; then an imaginary part and sparse indices, if any.
            expected = 4 + bool(flags & 0x800) + 2 * (flags & 0xFF == _MAT_SPARSE)
            parts = [(tag, len(part)) for tag, part in _mat_elements(content, order)]
            tags_fit = all(tag in _MAT_NUMBER_TYPES for tag, _ in parts[3:])
            if len(parts) != expected or parts[0] != (6, 8) or not tags_fit:
                raise ValueError("a variable has wrong tags")
            yield struct.pack(order + "II", tag, len(content)) + content


def _mat_elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at < len(data):
        tag, size = struct.unpack_from(order + "II", data, at)
        if tag >> 16:  # up to four bytes share a word with their tag
            tag, size, start, at = tag & 0xFFFF, tag >> 16, at + 4, at + 8
        else:
            start, at = at + 8, at + 8 + size + (0 if tag == _MAT_COMPRESSED else -size % 8)
        if tag == 0 or start + size > min(at, len(data)):
            raise ValueError("an element is incomplete")
        yield tag, data[start : start + size]


def _chosen(
    shapes: Mapping[str, Shape], load: Callable[[str], NDArray[Any]], hints: Hints
) -> Table:
    priors = [name for name in shapes if name.lower() in _PRIOR_NAMES]
    others = [name for name in shapes if name not in priors]
    if hints.vector:
        names = priors or [name for name in others if _is_vector(shapes[name])]
    else:
        names = others
    name = choose(list(shapes) if hints.variable else names, hints.variable, "array")
    table = _table(load(name), name)
    if len(shapes) > 1:
        table.notes.append(f"Of the file's {len(shapes)} arrays, {quoted(name)} was read.")
    if len(priors) == 1 and name not in priors:
        table.priors = _table(load(priors[0]), priors[0])
    return table


def _is_vector(shape: Shape) -> bool:
    return sum(length > 1 for length in shape) == 1


def _check_matrix(shape: Shape) -> None:
    check_entry_count(math.prod(shape))
    # A stack of column vectors is the one array of three axes that has a single reading.
    if not (len(shape) in (1, 2) or shape[2:] == (1,)) or min(shape) < 1:
        raise InputError(
            f"the array has the shape {shape}, and is no matrix. Save one row for each state or, "
            "for density matrices, use Ensemble.from_states in Python."
        )
    check_shape(*(*shape, 1)[:2])


def _table(array: NDArray[Any], name: str) -> Table:
    matrix = np.atleast_2d(array[:, :, 0] if array.ndim == 3 else array)
    matrix = matrix.astype(matrix.dtype.newbyteorder("="), copy=False)
    return Table(matrix, matrix, name=name)

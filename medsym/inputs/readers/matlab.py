"""The arrays of numbers in a .mat file, also inside cell arrays and structs.

SciPy trusts the tags in a file, and a wrong one crashes the interpreter. So the file is taken apart
here, and SciPy gets one checked array at a time.
"""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from medsym import limits
from medsym.documents import check_file_size
from medsym.errors import InputError
from medsym.inputs.readers.arrays import blaming_the_file, in_native_order
from medsym.inputs.readers.stored import Arrays, Shape, Stored

_TEXT, _MATRIX, _COMPRESSED = 1, 14, 15
_NUMBER_TYPES = (1, 2, 3, 4, 5, 6, 7, 9, 12, 13)
_CELL, _STRUCT, _CHARACTERS, _SPARSE = 1, 2, 4, 5
_NUMBER_CLASSES = range(5, 16)
_IS_COMPLEX = 0x800
_DEEPEST_STRUCT = 4

Element = tuple[int, memoryview]


@dataclass(frozen=True)
class _Variable:
    order: str  # of the bytes
    flags: int
    shape: Shape
    parts: list[Element]  # flags, shape and name, and then the contents

    @property
    def kind(self) -> int:
        return self.flags & 0xFF


def mat_arrays(data: bytes) -> Arrays:
    order = "<" if data[126:128] == b"IM" else ">"
    arrays: dict[str, Stored] = {}
    with blaming_the_file(".mat"):
        for element in _unpacked(memoryview(data)[128:], order):
            # MATLAB's own workspace for functions has no name.
            if (variable := _variable(element, order)) and (name := _name(variable.parts[2][1])):
                arrays.update(_arrays_in(variable, name, 0))
    return arrays


def mat_word(data: bytes, name: str) -> str | None:
    """The ASCII text of that variable, in whatever width it is stored. None if there is none."""
    order = "<" if data[126:128] == b"IM" else ">"
    with blaming_the_file(".mat"):
        for tag, content in _unpacked(memoryview(data)[128:], order):
            parts = list(islice(_elements(content, order), 4)) if tag == _MATRIX else []
            if len(parts) == 4 and _name(parts[2][1]) == name:
                if struct.unpack_from(order + "I", parts[0][1])[0] & 0xFF != _CHARACTERS:
                    raise InputError(f"{name} is no text. Save it as characters, in single quotes.")
                return bytes(parts[3][1]).replace(b"\0", b"").decode("latin-1")
    return None


def _arrays_in(variable: _Variable, name: str, depth: int) -> Iterator[tuple[str, Stored]]:
    shape, contents, order = variable.shape, variable.parts[3:], variable.order
    if variable.kind in _NUMBER_CLASSES:
        yield name, Stored(shape, partial(_numbers, variable), is_aside=depth > 0)
    elif variable.kind == _CELL:
        found = (_variable(element, order) for element in contents)
        items = [item for item in found if item and item.kind in _NUMBER_CLASSES]
        if items and len(items) == math.prod(shape):
            yield name, _cell_array(shape, items, is_aside=depth > 0)
    elif variable.kind == _STRUCT and math.prod(shape) == 1 and depth < _DEEPEST_STRUCT:
        (_, width_bytes), (_, names), *fields = contents
        (width,) = struct.unpack(order + "i", width_bytes)
        for k, element in enumerate(fields):
            if field := _variable(element, order):
                field_name = _name(names[k * width : (k + 1) * width])
                yield from _arrays_in(field, f"{name}.{field_name}", depth + 1)


def _cell_array(shape: Shape, items: list[_Variable], is_aside: bool) -> Stored:
    def read() -> list[NDArray[Any]]:
        if max(shape) != len(items):
            raise InputError("the cell array has several rows and columns. Save it as c(:).")
        limits.check_state_count(len(items))
        limits.check_entry_count(sum(math.prod(item.shape) for item in items))
        return [_numbers(item) for item in items]

    if all(math.prod(item.shape) == 1 for item in items):
        return Stored(shape, lambda: np.concatenate(read()), is_aside=True)
    d = max(items[0].shape)
    could_be_states = all(item.shape in ((d, 1), (1, d), (d, d)) for item in items)
    return Stored((len(items), d), read, is_cell=True, is_aside=is_aside or not could_be_states)


def _numbers(variable: _Variable) -> NDArray[Any]:
    from scipy.io import loadmat

    def packed(tag: int, content: bytes | memoryview) -> bytes:
        start = struct.pack(variable.order + "II", tag, len(content))
        return b"".join([start, content, bytes(-len(content) % 8)])

    limits.check_entry_count(math.prod(variable.shape))
    flags, shape, _, *contents = variable.parts
    with blaming_the_file(".mat"):
        # The real part; then an imaginary part and sparse indices, if any.
        expected = 1 + bool(variable.flags & _IS_COMPLEX) + 2 * (variable.kind == _SPARSE)
        if len(contents) != expected or any(tag not in _NUMBER_TYPES for tag, _ in contents):
            raise ValueError("a variable has wrong tags")
        body = b"".join(
            packed(*part) for part in (flags, shape, (_TEXT, memoryview(b"x")), *contents)
        )
        header = b"MATLAB".ljust(124) + struct.pack(variable.order + "HH", 0x100, 0x4D49)
        array = loadmat(io.BytesIO(header + packed(_MATRIX, body)))["x"]
        if not isinstance(array, np.ndarray):
            array.check_format(full_check=True)
            array = array.toarray()
        return in_native_order(np.asarray(array).reshape(variable.shape))


def _variable(element: Element, order: str) -> _Variable | None:
    """None for text, objects and the like."""
    tag, content = element
    flags = struct.unpack_from(order + "I", content, 8)[0] if tag == _MATRIX and content else 0
    if flags & 0xFF not in (_CELL, _STRUCT, *_NUMBER_CLASSES):
        return None
    parts = list(_elements(content, order))
    shape = tuple(length for (length,) in struct.iter_unpack(order + "i", parts[1][1]))
    if (parts[0][0], len(parts[0][1])) != (6, 8) or not 2 <= len(shape) <= 32 or min(shape) < 0:
        raise ValueError("a variable has wrong tags")
    return _Variable(order, flags, shape, parts)


def _name(field: memoryview) -> str:
    return bytes(field).partition(b"\0")[0].decode("latin-1")


def _unpacked(data: memoryview, order: str) -> Iterator[Element]:
    unpacked = 0
    for tag, content in _elements(data, order):
        if tag == _COMPRESSED:
            stream = zlib.decompressobj()
            tag, size = struct.unpack(order + "II", stream.decompress(content, 8))
            check_file_size(unpacked := unpacked + size)
            content = memoryview(stream.decompress(stream.unconsumed_tail, size + 1))
            if len(content) != size or not stream.eof:
                raise ValueError("a variable is incomplete")
        yield tag, content


def _elements(data: memoryview, order: str) -> Iterator[Element]:
    at = 0
    while at < len(data):
        tag, size = struct.unpack_from(order + "II", data, at)
        if tag >> 16:  # up to four bytes share a word with their tag
            tag, size, start, at = tag & 0xFFFF, tag >> 16, at + 4, at + 8
        else:
            start, at = at + 8, at + 8 + size + (0 if tag == _COMPRESSED else -size % 8)
        if tag == 0 or start + size > min(at, len(data)):
            raise ValueError("an element is incomplete")
        yield tag, data[start : start + size]

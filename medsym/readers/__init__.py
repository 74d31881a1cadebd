"""Read a bare array of numbers from a file, in whatever form a program or a person saved it."""

from medsym.readers.files import read_array
from medsym.readers.table import Hints, Table

__all__ = ["Hints", "Table", "read_array"]

"""Read the parts that several witnesses of version 2 have."""

from collections.abc import Mapping

from medsym import limits
from medsym.documents import read_object
from medsym.ensembles.entries import read_list
from medsym.errors import InputError, located
from medsym.proof.bracket import BracketWitness
from medsym.proof.coordinates import Rank
from medsym.proof.numbers import read_counts, read_indices, read_matrix

WHOLE = "give whole numbers, none of them negative."


def read_ranks(parts: Mapping[str, object]) -> tuple[Rank, ...]:
    if "ranks" not in parts:
        return ()
    with located("ranks"):
        return tuple(map(read_rank, read_list(parts["ranks"], "ranks")))


def read_bracket(parts: Mapping[str, object], what: str) -> BracketWitness:
    blocks = enumerate(read_list(parts["Z"], "Z"), 1)
    return BracketWitness(
        tuple(read_matrix(block, f"Z, block {k}") for k, block in blocks),
        read_matrix(parts["M"], "M"),
        read_indices(parts["outcomes"], "outcomes", what),
    )


def read_rank(document: object) -> Rank:
    parts = read_object(document, ["basis", "digits"])
    (digits,) = read_counts([parts["digits"]], "digits", 0, WHOLE)
    if digits > 4 * limits.MAX_WORKING_DIGITS:
        raise InputError(f"digits is past the limit of {4 * limits.MAX_WORKING_DIGITS:,}.")
    return Rank(read_indices(parts["basis"], "basis"), digits)

"""Read the witness of a certificate of version 2, as specified in docs/certificate.md."""

from medsym import limits
from medsym.documents import read_object
from medsym.ensembles.entries import read_list
from medsym.errors import InputError, located
from medsym.proof.bracket import BracketWitness
from medsym.proof.coordinates import Coordinates, Cycle, PureWitness, Rank
from medsym.proof.numbers import read_counts, read_indices, read_matrix

_WHOLE = "give whole numbers, none of them negative."


def read_pure_witness(document: object, size: int) -> PureWitness:
    parts = read_object(document, ["vectors", "Z", "M", "outcomes"], ["symmetry", "rank"])
    blocks = enumerate(read_list(parts["Z"], "Z"), 1)
    Z = tuple(read_matrix(block, f"Z, block {k}") for k, block in blocks)
    with located("symmetry"):
        cycle = _read_cycle(parts["symmetry"]) if "symmetry" in parts else Cycle.trivial(size)
    with located("rank"):
        rank = _read_rank(parts["rank"]) if "rank" in parts else None
    vectors, M = read_matrix(parts["vectors"], "vectors"), read_matrix(parts["M"], "M")
    return PureWitness(
        Coordinates(vectors, tuple(map(len, Z)), cycle, rank),
        BracketWitness(Z, M, read_indices(parts["outcomes"], "outcomes", "a row of vectors")),
    )


def _read_cycle(document: object) -> Cycle:
    parts = read_object(document, ["order", "charges", "orbits"])
    return Cycle(
        read_counts([parts["order"]], "order", 0, _WHOLE)[0],
        read_counts(parts["charges"], "charges", 0, _WHOLE),
        tuple(read_indices(orbit, "orbits") for orbit in read_list(parts["orbits"], "orbits")),
    )


def _read_rank(document: object) -> Rank:
    parts = read_object(document, ["basis", "digits"])
    (digits,) = read_counts([parts["digits"]], "digits", 0, _WHOLE)
    if digits > 4 * limits.MAX_WORKING_DIGITS:
        raise InputError(f"digits is past the limit of {4 * limits.MAX_WORKING_DIGITS:,}.")
    return Rank(read_indices(parts["basis"], "basis"), digits)

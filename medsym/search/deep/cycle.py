"""A cyclic symmetry that permutes the answers, as a rotation does for PSK and QAM."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from flint import acb, acb_mat, arb, fmpq

from medsym.arithmetic.approx import Matrices, from_floats, to_floats
from medsym.arithmetic.balls import (
    adjoint,
    hermitian_part,
    identity,
    norm_bound,
    real_diagonal,
    scale_columns,
    scale_rows,
)
from medsym.search.deep.frame import Frame

_ALIKE = 1e-9


class Cycle(NamedTuple):
    """U = diag exp(2πi·charges/order) takes each operator to the next of its orbit, in the frame.

    The last operator commutes with U, and is an orbit by itself. Then some best Z commutes with U
    too, and one element of the POVM gives the others of its orbit. F has the first of each.
    """

    frame: Frame
    charges: Matrices
    orbits: list[list[int]]
    F: list[acb_mat]

    def turned(self, A: acb_mat, times: int) -> acb_mat:
        angles = [fmpq(2 * times * charge, len(self.orbits[0])) for charge in self.charges.tolist()]
        return scale_rows(A, [acb(angle).exp_pi_i() for angle in angles]).mid()

    def spread(self, M: Mapping[int, acb_mat]) -> dict[int, acb_mat]:
        """The factors of all the outcomes, from one for each orbit that is used."""
        return {
            j: self.turned(A, times) / arb(len(self.orbits[k])).sqrt()
            for k, A in M.items()
            for times, j in enumerate(self.orbits[k])
        }


def cycle_in(F: Sequence[acb_mat], frame: Frame, tolerance: arb) -> Cycle | None:
    """The longest that is found, if it holds to the tolerance."""
    V, first = to_floats(frame.V), frame.seen(F[0])
    floats, before = V.conj().T @ np.array(list(map(to_floats, F[:-1]))) @ V, frame.whitened(first)
    # Each coordinate takes its phase from the earlier one that it is most strongly joined to.
    links = [(a, int(np.abs(before[a, :a]).argmax())) for a in range(1, len(before))]
    unlike = np.abs(np.abs(floats) - np.abs(floats[0])).max(axis=(1, 2))
    alike, orbits, turns = np.flatnonzero(unlike < _ALIKE), list[list[int]](), np.zeros(0)
    for j in alike[1:]:
        after, angles = frame.whitened(frame.seen(F[j])), np.zeros(len(before))
        for a, b in links:
            angles[a] = angles[b] + np.angle(after[a, b] * before[a, b].conj())
        if (found := _orbits(floats, np.exp(1j * angles))) and not 0 < len(orbits) <= len(found):
            orbits, turns = found, angles / (2 * np.pi)
            if len(orbits[0]) == len(alike):
                break
    if not orbits:
        return None
    # These phases make the first operator real, if any do.
    phases = [acb(1)]
    for a, b in links:
        phases.append((phases[b] * first[a, b].sgn()).mid() if before[a, b] else acb(1))
    frame = frame._replace(V=scale_columns(frame.V, phases).mid())
    first = scale_columns(scale_rows(first, [x.conjugate() for x in phases]), phases)
    if norm_bound(first.imag.mid()) < tolerance / 2:
        first = acb_mat(first.real)
    last = scale_columns(identity(len(before)), real_diagonal(frame.seen(F[-1])))
    merged = [hermitian_part(first), *(frame.seen(F[orbit[0]]) for orbit in orbits[1:]), last]
    charges = np.rint(turns * len(orbits[0])).astype(int) % len(orbits[0])
    cycle = Cycle(frame, charges, [*orbits, [len(F) - 1]], [A.mid() for A in merged])
    return cycle if _holds(cycle, F, tolerance) else None


def _orbits(F: Matrices, phases: Matrices) -> list[list[int]]:
    """Under diag(phases), or none unless it permutes the operators in cycles of one length."""
    images = [np.abs(F - phases[:, None] * A * phases.conj()).max(axis=(1, 2)) for A in F]
    following = [int(distances.argmin()) for distances in images]
    if max(map(np.min, images)) > _ALIKE or len(set(following)) < len(F):
        return []
    orbits = list[list[int]]()
    for j in range(len(F)):
        if not any(j in orbit for orbit in orbits):
            orbits.append(orbit := [j])
            while following[orbit[-1]] != j:
                orbit.append(following[orbit[-1]])
    return orbits if len(orbits[0]) > 1 and len(set(map(len, orbits))) == 1 else []


def _holds(cycle: Cycle, F: Sequence[acb_mat], tolerance: arb) -> bool:
    """On an irregular vector."""
    V = cycle.frame.V
    probe = from_floats(np.exp(1j * np.arange(V.nrows())[:, None] ** 2))
    inside = adjoint(V) * probe
    return all(
        norm_bound((F[j] * probe - V * cycle.turned(A * cycle.turned(inside, -k), k)).mid())
        < tolerance
        for A, orbit in zip(cycle.F, cycle.orbits, strict=True)
        for k, j in enumerate(orbit)
    )

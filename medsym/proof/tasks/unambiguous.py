"""The greatest probability of an answer, when no answer may be wrong: docs/unambiguous.md."""

from dataclasses import dataclass

from flint import acb_mat, arb

from medsym.arithmetic.balls import adjoint, column_products, hermitian_product, identity, total
from medsym.arithmetic.zero_test import sign
from medsym.ensembles.problem import States
from medsym.ensembles.thermal import ThermalStates
from medsym.proof.bracket import BracketWitness, check_form
from medsym.proof.coordinates import Rank
from medsym.proof.kernels import Kernels
from medsym.proof.placement import PlacedStates
from medsym.proof.positivity import NotProvedError, least_eigenvalue_bound
from medsym.proof.tasks.task import Bounds, Task
from medsym.proof.vectors import StateVectors
from medsym.proof.witness import as_balls, height_bits


@dataclass(frozen=True)
class KernelWitness:
    """The bases that make the kernels exact, and a bracket on them unless all are empty.

    Thermal states need nothing.
    """

    ranks: tuple[Rank, ...] = ()
    spans: tuple[tuple[int, ...], ...] = ()
    bracket: BracketWitness | None = None

    def height_bits(self) -> int:
        if self.bracket is None:
            return 0
        # Z is as small as the value, and its leading zeros take no precision.
        return height_bits(self.bracket.M)

    def kernels(self, states: States) -> Kernels:
        return Kernels(StateVectors(states, self.ranks), self.spans)


class Unambiguous(Task):
    """Outcome j names state j, and lies in the kernel of the others. The last gives no answer."""

    name, meaning = "unambiguous", "Greatest probability of an answer, with none wrong"
    abstains = needs_kernels = True

    def operators(self, placed: PlacedStates) -> list[acb_mat]:
        return [*map(placed.operator, range(placed.size)), placed.mixture([])]

    def values(self, states: States, placed: PlacedStates, bounds: Bounds) -> dict[str, arb]:
        raise NotProvedError("a bracket without the kernels proves nothing of this task")


def enclosed_value(states: States, witness: KernelWitness) -> arb:
    if not isinstance(states, ThermalStates):
        return sharpened(states, value_on(witness.kernels(states), witness.bracket))
    if witness != KernelWitness():
        raise NotProvedError("thermal states take an empty witness")
    if sign(states.noise) != 1:
        raise NotProvedError("the noise is not proved to be positive")
    # Each has full rank.
    return arb(len(states.possible_states()) == 1)


def value_on(kernels: Kernels, bracket: BracketWitness | None) -> arb:
    """Theorem 18: a ball around both the value and what the witness's POVM achieves."""
    _, U, C = kernels.bases()
    if (bracket is None) != (not kernels.owners):
        raise NotProvedError("the witness needs Z and M just if some state can be identified")
    if bracket is None:
        return arb(0)
    states, size = kernels.vectors.states, U.nrows()
    check_form(states.size, size, bracket)
    if len(bracket.Z) > 1:
        raise NotProvedError("Z has several blocks, but the problem has no symmetry")
    Z, parts = as_balls(bracket.Z[0]), parts_in_kernels(kernels, bracket)
    rows = U * parts
    unused = identity(size) - hermitian_product(rows, rows)
    least_eigenvalue_bound(unused, "what the measurement leaves of the identity")
    ceiling = Z.trace().real
    if not ceiling > 0:
        raise NotProvedError("Z is not proved to be positive definite")
    least_eigenvalue_bound(Z / ceiling, "Z")
    above = kernels.own_entries(adjoint(U) * (Z * U), kernels.owners) - C
    least_eigenvalue_bound(above / ceiling, "Z minus a state, on its kernel,")
    gain = total(column_products(parts, C * parts))
    return gain.union(ceiling)


def sharpened(states: States, ball: arb) -> arb:
    """The value alone, from a ball around it."""
    return arb(1) if states.is_orthogonal else ball


def parts_in_kernels(kernels: Kernels, bracket: BracketWitness) -> acb_mat:
    """The columns of U times this are the rows of M, each projected on its outcome's kernel."""
    overlaps = adjoint(kernels.bases().U) * as_balls(bracket.M).transpose()
    return kernels.own_entries(overlaps, bracket.outcomes)

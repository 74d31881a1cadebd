"""The bases in which a result can be given, and the choice among them."""

import math
from dataclasses import dataclass, replace
from itertools import accumulate, islice

from flint import acb, arb

from medsym import limits
from medsym.arguments import one_of, whole_number
from medsym.arithmetic.balls import bits_for, largest, smallest, working_precision
from medsym.ensembles.families import Optical
from medsym.ensembles.problem import Problem, States
from medsym.ensembles.thermal import ThermalStates
from medsym.errors import InputError
from medsym.proof import fock
from medsym.results.enclosure import Enclosure, enclose_real

BASES = ("standard", "square_root", "fock", "weighted_states")
SKEW = (
    "The basis is that of the weighted states, which is not orthonormal, so the operators do not "
    'sum to the identity matrix. For one that is, solve with basis="square_root" '
    "(--basis square_root)."
)
_NO_ROOT = (
    "The basis square_root is that of pure states. These are mixed, and keep their usual basis, "
    "which is orthonormal too."
)
_PARTS = (
    "This basis may hold only a part of a state, so a density matrix that is shown or saved can "
    "have a trace well below one. outcome_probabilities is for the whole states. To get those, "
    'choose basis="fock" (--basis fock), which is large here.'
)
_DESCRIPTIONS = {
    "standard": "the coordinates of the states",
    "square_root": "orthonormal, with the weighted states as the columns of G^(1/2)",
    "certificate": "orthonormal, that of the certificate's vectors",
    "weighted_states": "skew, not orthonormal; square_root is orthonormal",
}
# A probability moves by about the root of the weight that is cut off, so floats do not notice.
_CUT_OFF_PLACES = 30
_WEIGHT_DIGITS = 6
# A state loses at most the proof's allowance over its prior, and the proof has ten digits to spare.
_NEGLIGIBLE_PRIOR = 1e-8
_FEW_ENTRIES = 400_000  # of a POVM in a Fock basis that nobody asked for


@dataclass(frozen=True)
class Basis:
    """`dims` are those of the tensor factors, if they are known.

    On an array, `holds_kets` tells a list of vectors from an operator.
    """

    name: str
    dims: tuple[int, ...] | None = None
    is_chosen: bool = False
    holds_kets: bool = False
    notes: tuple[str, ...] = ()

    @property
    def of_kets(self) -> "Basis":
        return replace(self, holds_kets=True)

    @property
    def is_skew(self) -> bool:
        return self.name == "weighted_states"

    @property
    def levels(self) -> int:
        """Of each mode of the Fock basis."""
        return self.dims[0] if self.dims else 0

    def __str__(self) -> str:
        if self.name != "fock":
            return f"{self.name} ({_DESCRIPTIONS[self.name]})"
        return f"fock (0 to {self.levels - 1} photons in each mode)"


def orthonormal_basis(states: States) -> Basis:
    """The one that is used unless another is asked for."""
    if states.dimension:
        return Basis("standard")
    return Basis("square_root" if isinstance(states, Problem) else "certificate")


def chosen_basis(
    states: States,
    name: object = None,
    cutoff: object = None,
    may_be_skew: bool = False,
    has_vectors: bool = True,
) -> Basis:
    """From a user's arguments. Mixed states have no G, so square_root keeps their own basis.

    `has_vectors` says whether a certificate for thermal states will have vectors near them.
    """
    if cutoff is not None and name != "fock":
        raise InputError('cutoff applies to the basis "fock". Choose that, or leave cutoff out.')
    may_be_skew = may_be_skew and isinstance(states, Problem)
    if name is None:
        is_skew = may_be_skew and not states.dimension
        return Basis("weighted_states") if is_skew else _usual_basis(states, has_vectors)
    name = one_of("basis", name, BASES)
    if name == "fock":
        return _fock_basis(states, cutoff)
    if name == "standard" and not states.dimension:
        raise InputError(
            "the ensemble has no coordinates, so it has no standard basis. Choose square_root."
        )
    if name == "weighted_states" and not may_be_skew:
        raise InputError(
            "the skew basis weighted_states is for the minimum error of pure states only. Leave "
            "out the basis, or choose square_root."
        )
    if name == "square_root" and not isinstance(states, Problem):
        usual = _usual_basis(states, has_vectors)
        return replace(usual, notes=(_NO_ROOT, *usual.notes))
    return Basis(name, is_chosen=True)


def _usual_basis(states: States, has_vectors: bool) -> Basis:
    """A certificate's space need not hold a thermal state that hardly counts in its proof."""
    usual = orthonormal_basis(states)
    if not isinstance(states, ThermalStates):
        return usual
    with working_precision(64):
        if has_vectors and smallest(states.priors()) > _NEGLIGIBLE_PRIOR:
            return usual
    levels = _approx_levels(states.signal, states.modes)
    if (states.size + 1) * levels ** (2 * states.modes) <= _FEW_ENTRIES:
        return Basis("fock", (levels,) * states.modes)
    return replace(usual, notes=(_PARTS,))


def dimension_of(states: States, basis: Basis) -> int:
    """Zero for that of a certificate, which only the search settles."""
    if basis.name in ("square_root", "weighted_states"):
        return states.size
    return math.prod(basis.dims) if basis.dims else states.dimension or 0


def signal_of(states: States) -> Optical | None:
    """The coherent states, under any noise."""
    signal = states.signal if isinstance(states, ThermalStates) else states
    return signal if isinstance(signal, Optical) else None


def amplitudes_of(signal: Optical) -> list[list[acb]]:
    return [[alpha.ball() for alpha in row] for row in signal.amplitudes()]


def described(states: States, basis: Basis) -> dict[str, object]:
    """Keys for JSON."""
    keys: dict[str, object] = {"basis": basis.name}
    if (weight := cut_off_weight(states, basis)) is not None:
        keys |= {"cutoff": basis.levels, "cut_off_weight": weight.to_dict()}
    return keys | ({"basis_note": SKEW} if basis.is_skew else {})


def cut_off_weight(states: States, basis: Basis) -> Enclosure | None:
    """The most that any state has outside a Fock basis."""
    signal, levels = signal_of(states), basis.levels
    if signal is None or basis.name != "fock":
        return None
    # This covers the recurrence's loss, and a tail that falls as 1/levels!.
    with working_precision(512 + 16 * levels):
        noise = signal.noise.ball().real
        tails = [fock.cut_off_weight(row, noise, levels) for row in amplitudes_of(signal)]
        return enclose_real(largest(tails).nonnegative_part(), _WEIGHT_DIGITS)


def _fock_basis(states: States, cutoff: object) -> Basis:
    if (signal := signal_of(states)) is None:
        raise InputError(
            "the Fock basis is for the families psk, qam and coherent. Choose square_root."
        )
    modes, most = len(signal.amplitudes()[0]), limits.MAX_FOCK_DIMENSION
    if cutoff is None:
        levels = _approx_levels(signal, modes)
    else:
        levels = whole_number("cutoff", cutoff, 1, most)
    if levels**modes > most:
        raise InputError(
            f"the Fock basis of these states is past the limit of {most:,} dimensions, for all "
            "modes together. Give a smaller cutoff, or choose the basis square_root."
        )
    return Basis("fock", (levels,) * modes, is_chosen=True)


def _approx_levels(signal: Optical, modes: int) -> int:
    """The least number that will do for the brightest mode, or one past the limit."""
    most = limits.MAX_FOCK_DIMENSION
    with working_precision(bits_for(_CUT_OFF_PLACES) + 128):
        noise, enough = signal.noise.ball().real, 1 - arb(10) ** -_CUT_OFF_PLACES / modes
        alphas = [alpha for row in amplitudes_of(signal) for alpha in row]
        brightest = max(alphas, key=lambda alpha: alpha.abs_upper())
        shares = (p.mid() for p in islice(fock.photon_probabilities(brightest, noise), most))
        return next((k for k, kept in enumerate(accumulate(shares), 1) if kept > enough), most + 1)

"""Optical states of one mode, on the first number states."""

from flint import acb_mat

from medsym.arithmetic.balls import hermitian_product, norm_squared, scale_columns
from medsym.ensembles.families import Optical
from medsym.ensembles.problem import States
from medsym.ensembles.thermal import ThermalStates, raising


def signal_of(states: States) -> Optical | None:
    signal = states.signal if isinstance(states, ThermalStates) else states
    return signal if isinstance(signal, Optical) else None


def fock_blocks(states: States, side: int) -> tuple[acb_mat, ...]:
    """⟨k|pᵢρᵢ|l⟩ for k, l < side, with no error from the cut.

    With N noise photons and s = 1/(1+N), ρ = s·exp(−s|α|²)·exp(sαa†)·(sN)^(a†a)·exp(sᾱa). The first
    operator only raises and the last only lowers, so no higher number state takes part.
    """
    signal = signal_of(states)
    assert signal is not None
    N = signal.noise.ball().real
    numbers: list[tuple[int, ...]] = [(k,) for k in range(side)]
    s = 1 / (1 + N)
    weights = [(s * N) ** k for k in range(1 if N.is_zero() else side)]
    blocks = []
    for (amplitude,), prior in zip(signal.amplitudes(), states.priors(), strict=True):
        alpha = amplitude.ball()
        L = acb_mat([row[: len(weights)] for row in raising([s * alpha], numbers).tolist()])
        scale = prior * s * (-s * norm_squared([alpha])).exp()
        blocks.append(hermitian_product(scale_columns(L, weights), L) * scale)
    return tuple(blocks)

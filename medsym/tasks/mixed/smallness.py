"""How small P_e may be, since its relative digits need that much more precision."""

import math
from itertools import combinations

from flint import arb

from medsym import limits
from medsym.arithmetic import exact
from medsym.arithmetic.approx import approx_log2
from medsym.arithmetic.balls import (
    bits_for,
    column_products,
    norm_squared,
    total,
    working_precision,
)
from medsym.ensembles.mixed import DensityMatrices
from medsym.ensembles.problem import States
from medsym.ensembles.thermal import ThermalStates


def approx_error_bits(states: States) -> int | None:
    """About −log₂ P_e, or None if that is past every limit. The proof corrects a poor guess."""
    if states.is_orthogonal:
        return 0
    with working_precision(128):
        if isinstance(states, ThermalStates):
            error = _chernoff_bound(states)
        else:
            error = _overlap(states) if isinstance(states, DensityMatrices) else arb(1)
    place = -approx_log2(error.abs_upper())
    return None if place > bits_for(limits.MAX_WORKING_DIGITS) else math.ceil(max(0, place))


def _overlap(states: DensityMatrices) -> arb:
    """Σ tr(σᵢσⱼ) over the pairs is at most P_e. For flat spectra it is d times less."""
    before, *others = states.operators()
    terms = []
    for operator in others:
        terms += column_products(before, operator)
        before = before + operator
    return total(terms)


def _chernoff_bound(states: ThermalStates) -> arb:
    N, p = states.noise.ball().real, states.priors()
    spread = (N.sqrt() + (N + 1).sqrt()) ** 2
    terms = []
    for i, j in combinations(states.possible_states(), 2):
        step = map(exact.subtract, states.amplitudes[i], states.amplitudes[j])
        terms.append(p[i].min(p[j]) * (-norm_squared([z.ball() for z in step]) / spread).exp())
    return total(terms)

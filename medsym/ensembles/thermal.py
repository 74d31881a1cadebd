"""Coherent states with thermal noise, as mixtures of displaced number states."""

import math
from itertools import combinations_with_replacement, product

from flint import acb, acb_mat, arb, ctx

from medsym import limits
from medsym.arithmetic import exact
from medsym.arithmetic.balls import adjoint, scale_rows, total
from medsym.ensembles.families import Optical, within_range
from medsym.ensembles.problem import States, resolved
from medsym.errors import InputError, located
from medsym.memory import require_memory

# The measured peak of a proof, in matrices of the size of G.
_COPIES = 8


class ThermalStates(States):
    """ρ = Σ tₖ·D(α)|k⟩⟨k|D(α)†, over the photon numbers k of all modes.

    With N noise photons in each of m modes, tₖ = N^|k|/(1+N)^(|k|+m). A cut-off keeps the k whose
    sum |k| is below `terms`, and drops a positive part of each state.
    """

    def __init__(self, signal: Optical) -> None:
        self.signal, self.noise, self.amplitudes = signal, signal.noise, signal.amplitudes()
        self.kind, self.size, self.modes = signal.kind, signal.size, len(self.amplitudes[0])

    def document(self) -> dict[str, object]:
        return self.signal.document()

    def rank(self, terms: int) -> int:
        """Of each state that is cut off there."""
        return math.comb(terms - 1 + self.modes, self.modes)

    def tail(self, terms: int) -> arb:
        """The trace of what is dropped."""
        counts = (math.comb(k - 1 + self.modes, k) for k in range(terms))
        return 1 - total([count * self.weight(k) for k, count in enumerate(counts)])

    def weight(self, photons: int) -> arb:
        """tₖ, for a k with so many photons."""
        N = self.noise.ball().real
        return (N / (1 + N)) ** photons / (1 + N) ** self.modes

    def numbers(self, terms: int) -> list[tuple[int, ...]]:
        """The k that are kept: by their sum, and then with the photons in the earliest modes."""
        modes = range(self.modes)
        choices = (c for k in range(terms) for c in combinations_with_replacement(modes, k))
        return [tuple(map(choice.count, modes)) for choice in choices]

    def gram(self, terms: int) -> acb_mat:
        """Of the vectors √(pᵢtₖ)·D(αᵢ)|k⟩, state by state. Its trace is one less the tail."""
        count = self.vector_count(terms)
        require_memory(_COPIES * count * count, ctx.prec, f"working with {count:,} vectors")
        return self._kept(f"gram {terms}", lambda: resolved(lambda: self._gram(terms)))

    def vector_count(self, terms: int) -> int:
        """Raises InputError past the limit."""
        if terms > limits.MAX_THERMAL_VECTORS or (
            (count := self.size * self.rank(terms)) > limits.MAX_THERMAL_VECTORS
        ):
            raise InputError(
                f"these thermal states need more than the limit of {limits.MAX_THERMAL_VECTORS:,} "
                "vectors in all. Ask for fewer digits, or give less noise, states or modes."
            )
        return count

    def _gram(self, terms: int) -> acb_mat:
        numbers, everyone = self.numbers(terms), range(self.size)
        roots = [self.weight(sum(k)).sqrt() for k in numbers]
        overlaps, scales = self.signal.inner_products(), [p.sqrt() for p in self.priors()]
        blocks, known = {}, dict[tuple[exact.Exact, ...], acb_mat]()
        for i, j in combinations_with_replacement(everyone, 2):
            step = tuple(map(exact.subtract, self.amplitudes[j], self.amplitudes[i]))
            step = (exact.ZERO,) * self.modes if i == j else step
            if step not in known:
                # ⟨k|D(α)†D(β)|l⟩ = ⟨α|β⟩·⟨k|exp(γa†)·exp(−γ̄a)|l⟩, with γ = β − α.
                up, down = (
                    scale_rows(raising([sign * z.ball() for z in step], numbers), roots)
                    for sign in (1, -1)
                )
                known[step] = up * adjoint(down)
            if overlaps[i, j].contains(0):
                # It was rounded up into range, which the huge entries of the block would magnify.
                block = known[step] * self.signal.inner_product(i, j).ball()
                block = acb_mat([list(map(within_range, row)) for row in block.tolist()])
                block *= scales[i] * scales[j]
            else:
                block = known[step] * (overlaps[i, j] * scales[i] * scales[j])
            blocks[j, i], blocks[i, j] = adjoint(block).tolist(), block.tolist()
        rows = ((i, k) for i in everyone for k in range(len(numbers)))
        return acb_mat([[z for j in everyone for z in blocks[i, j][k]] for i, k in rows])


def raising(gamma: list[acb], numbers: list[tuple[int, ...]]) -> acb_mat:
    """exp(Σ γa†) on these number states, which must include all that have fewer photons."""
    place = {k: row for row, k in enumerate(numbers)}
    L = acb_mat(len(numbers), len(numbers), 1)
    roots = [arb(count).sqrt() for count in range(sum(numbers[-1]) + 1)]
    for row, k in enumerate(numbers):
        for start in product(*(range(count + 1) for count in k)):
            if (column := place[start]) != row:
                mode = next(m for m, count in enumerate(k) if count > start[m])
                below = place[(*k[:mode], k[mode] - 1, *k[mode + 1 :])]
                factor = roots[k[mode]] / (k[mode] - start[mode])
                L[row, column] = L[below, column] * gamma[mode] * factor
    return L


def with_noise(family: States) -> States:
    """Without noise, the states stay pure."""
    with located(family.kind):
        if isinstance(family, Optical) and family.noise != exact.ZERO:
            return ThermalStates(family)
    return family

"""A line G(t) = (1 − t)·G₀ + t·G₁ with a center on it, exactly and in balls."""

from itertools import combinations_with_replacement

from flint import acb_mat, arb, ctx

from medsym import limits
from medsym.arguments import one_of
from medsym.arithmetic import exact
from medsym.arithmetic.balls import bits_for, identity, largest, norm_bound, working_precision
from medsym.arithmetic.zero_test import is_zero
from medsym.ensembles.entries import read_number
from medsym.ensembles.problem import Problem
from medsym.ensembles.typed import problem_near
from medsym.errors import InputError, UndecidedError, located
from medsym.inputs.ensemble import Ensemble, problem_of
from medsym.paper.algorithms.starts import near_root
from medsym.proof.maps import root_of
from medsym.proof.positivity import NotProvedError, least_eigenvalue_bound
from medsym.search.conditioning import approx_conditioning

_MAX_EXTRA_BITS = bits_for(limits.DEFAULT_EXTRA_DIGITS)


class Line:
    """Building one proves that the center lies inside 𝒢. The ends need not."""

    def __init__(self, start: Ensemble | str, end: Ensemble, center: object = 0) -> None:
        self.end = problem_of(end)
        self.size = self.end.size
        # None stands for the near start, which has no exact form.
        self.start: Problem | None = None
        if not isinstance(start, str):
            self.start = problem_of(start)
            if self.start.size != self.size:
                raise InputError(
                    f"the start has {self.start.size} states and the end has {self.size}. "
                    "Give two ensembles of the same size."
                )
        elif one_of("start", start, ["identity", "near"]) == "identity":
            self.start = problem_near(identity(self.size))
        with located("the center"):
            self.center = read_number(center)
            if is_zero(exact.subtract(self.center, exact.conjugate(self.center))) is False:
                raise InputError("it is complex. Give a real t.")
        self._root_bits = 2 * approx_conditioning(self.end).bits if self.start is None else 0
        # This many bits resolve the least eigenvalue at the center.
        self.bits = self._prove_inside()

    def _first_gram(self) -> acb_mat:
        if self.start is not None:
            return self.start.gram()
        with working_precision(ctx.prec + self._root_bits + 64):
            if (root := near_root(root_of(self.end.gram()))) is None:
                raise InputError(
                    "the paper's near start does not exist for this ensemble, since its root is "
                    'not positive definite. Start from "identity".'
                )
            return root * root

    def _at_center(self) -> tuple[acb_mat, acb_mat]:
        G0, G1 = self._first_gram(), self.end.gram()
        return G0 + (G1 - G0) * self.center.ball().real, G1 - G0

    def _prove_inside(self) -> int:
        bits = 64
        while bits < 2 * _MAX_EXTRA_BITS:
            try:
                with working_precision(bits):
                    least_eigenvalue_bound(self._at_center()[0], "G")
            except NotProvedError:
                bits *= 2
            else:
                return bits
        point = "the start" if self.center == exact.ZERO else f"the point t = {self.center}"
        raise InputError(
            f"{point} is not inside the set of positive definite Gram matrices, so no series "
            "starts there. Use linearly independent states, or another center."
        )

    def is_a_point(self) -> bool:
        """True proves G₀ = G₁."""
        start, end = self.start, self.end
        if start is None:
            return self.size == 1
        with working_precision(64):
            if not self._at_center()[1].contains(acb_mat(self.size, self.size)):
                return False
        return (start.weights == end.weights and start.document() == end.document()) or all(
            is_zero(exact.subtract(start.entry(i, j), end.entry(i, j)))
            for i, j in combinations_with_replacement(range(self.size), 2)
        )

    def balls(self) -> tuple[acb_mat, acb_mat]:
        """G at the center, and Δ, each to the working precision relative to its size."""
        wanted, extra = ctx.prec, self.bits
        while extra < 4 * _MAX_EXTRA_BITS:
            with working_precision(wanted + extra):
                G, Delta = self._at_center()
                size = largest([entry.abs_lower() for entry in Delta.entries()])
                if norm_bound(Delta - Delta.mid()) < size * arb((1, -wanted)):
                    return G, Delta
            extra *= 4
        raise UndecidedError(
            "the two ends of the line cannot be told apart, nor proved equal. If they are equal, "
            "the radius is infinite."
        )

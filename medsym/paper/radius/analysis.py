"""medsym.radius: estimate a radius of convergence, locate its singularity, and bound it."""

from contextlib import suppress
from dataclasses import replace

import mpmath
from flint import acb, arb

from medsym import limits
from medsym.arguments import digit_count, whole_number
from medsym.arithmetic.balls import bits_for, working_precision
from medsym.arithmetic.mp import to_complex, to_real
from medsym.ensembles.typed import problem_near
from medsym.errors import InputError, UndecidedError
from medsym.inputs.sources import Source, as_ensemble, as_start
from medsym.paper.algorithms.expansion import Expansion
from medsym.paper.algorithms.polynomial_system import PolynomialSystem
from medsym.paper.radius.bounds import Bounds
from medsym.paper.radius.coefficients import estimates_at, expand, joint_estimates, resolved_traces
from medsym.paper.radius.crossings import approx_cause, approx_crossings
from medsym.paper.radius.estimates import RadiusEstimate
from medsym.paper.radius.findings import Findings, Singularity
from medsym.paper.radius.line import Line
from medsym.paper.radius.locating import FoldSearch, seen_singularities
from medsym.paper.radius.proving import prove_radius
from medsym.paper.radius.result import Radius
from medsym.progress import Listener, Progress, listener_of
from medsym.search.conditioning import approx_conditioning

# The coefficients are right to this many digits, which Hermite–Padé needs.
_SERIES_DIGITS, _LARGE_SERIES_DIGITS, _MANY_STATES = 120, 60, 24
_FEW_STATES = 12
_SUCCESS_ORDER = 72
_MAX_SUCCESS_DIGITS = 5000


def radius(
    start: Source,
    end: Source,
    digits: int = 30,
    *,
    center: object = 0,
    order: int = 150,
    progress: Progress = None,
) -> Radius:
    """The radius of convergence of the d_kl along G(t) = (1 − t)·G₀ + t·G₁, about t = `center`.

    `start` may also be "identity" or "near", the paper's two starting points. The estimates use
    the coefficients up to `order` at least. `progress` is as for `solve`.

    Only the point t = `center` has to be positive definite. Ends that agree but cannot be proved
    equal, such as the near start of a symmetric ensemble and that ensemble, raise UndecidedError.
    On the command line a family has to be in a file, as for `boundary` and `map`.
    """
    start, end = as_start(start), as_ensemble(end)
    digits = digit_count(digits)
    order = whole_number("order", order, 40, limits.MAX_TAYLOR_ORDER)
    line = Line(start, end, center)
    if line.size > limits.MAX_RADIUS_STATES:
        raise InputError(
            f"radius is limited to {limits.MAX_RADIUS_STATES} states; this line has {line.size}. "
            "For a rough radius, use medsym.taylor and the radius_estimate of its first step."
        )
    if line.is_a_point():
        return Radius(Findings(line, Bounds(None, None, line.center, digits)))
    return Radius(_Analysis(line, digits, listener_of(progress) or (lambda _: None)).run(order))


class _Analysis:
    def __init__(self, line: Line, digits: int, announce: Listener) -> None:
        self.line, self.digits, self.announce = line, digits, announce
        with working_precision(2 * line.bits):
            self.conditioning = approx_conditioning(problem_near(line.balls()[0]))
        self.series_digits = _SERIES_DIGITS if line.size <= _MANY_STATES else _LARGE_SERIES_DIGITS
        # Newton's method at a fold keeps half of its bits.
        self.bits = 2 * self.conditioning.working_bits(bits_for(digits + 30))
        with working_precision(self.bits):
            self.crossings = approx_crossings(*line.balls())

    def series(self, order: int, digits: int) -> Expansion:
        system = PolynomialSystem(self.conditioning.working_bits(bits_for(digits)))
        with working_precision(system.bits):
            return expand(system, *self.line.balls(), self.line.center.ball().real, order)

    def locate(
        self, order: int, effort: int
    ) -> tuple[Expansion, list[tuple[acb, arb]], FoldSearch, bool | None]:
        """The last item says whether hidden folds were swept for, or is None if all is in doubt."""
        self.announce(f"computing {effort * order} coefficients")
        series = self.series(effort * order, effort * self.series_digits)
        self.announce("locating the nearest singularity")
        seen = seen_singularities(series, effort * self.series_digits)
        with working_precision(effort * self.bits):
            search = FoldSearch(series, *self.line.balls(), abs(self.crossings[0].offset))
            search.try_sightings(seen, 1 + 1e-9)
            with suppress(UndecidedError):
                swept = search.sweep(1e-6)
                if swept or _agrees(joint_estimates(series, self.series_digits), search.reach):
                    return series, seen, search, swept
        return series, seen, search, None

    def run(self, order: int) -> Findings:
        """With more terms and more bits, until the singularity is located or proved."""
        for effort in (1, 2, 4):
            series, seen, search, swept = self.locate(order, effort)
            # The proof finds its own singularities, and often one that the search has missed.
            if swept is not None or effort == 1:
                findings = self.findings(series, seen, search, bool(swept))
                if swept is not None or (findings.singularity and findings.singularity.proved):
                    return findings
            if self.line.size > _FEW_STATES or 2 * effort * order > limits.MAX_TAYLOR_ORDER:
                break
        raise UndecidedError(
            f"the coefficients show a radius near {mpmath.nstr(series.radius_estimate, 3)}, but "
            "neither the boundary nor a simple fold was found there. Move the center or an end "
            "a little."
        )

    def findings(
        self, series: Expansion, seen: list[tuple[acb, arb]], search: FoldSearch, swept: bool
    ) -> Findings:
        with working_precision(self.bits):
            center, crossings = self.line.center.ball().real, self.crossings
            fold, distance = search.fold, search.reach
            if fold is None:
                singularity = self.boundary_singularity()
            else:
                singularity = Singularity("fold", to_complex(center + fold), to_real(distance))
            singularity = replace(singularity, swept=swept)
            estimates = self.shifted(joint_estimates(series, self.series_digits))
            zeros = [to_real(center + crossing.offset) for crossing in crossings]
            others = [to_complex(center + z) for z, _ in seen]
        self.announce("estimating the radius of P_s")
        success = self.shifted(self.success_estimates(series))
        self.announce("proving the radius")
        bounds, singularity = prove_radius(self.line, self.digits, singularity)
        return Findings(self.line, bounds, singularity, series, estimates, success, zeros, others)

    def boundary_singularity(self) -> Singularity:
        depth = 2 * self.conditioning.bits + 64
        with working_precision(bits_for(self.digits) + 8 * depth):
            G, Delta = self.line.balls()
            offset = approx_crossings(G, Delta)[0].offset
            t = to_complex(acb(self.line.center.ball().real + offset))
            distance = to_real(abs(offset))
        with working_precision(8 * depth):
            return Singularity("boundary", t, distance, *approx_cause(G, Delta, offset, depth))

    def shifted(self, estimates: tuple[RadiusEstimate, ...]) -> tuple[RadiusEstimate, ...]:
        """With locations in t, not as offsets from the center."""
        with working_precision(self.conditioning.working_bits(bits_for(self.series_digits))):
            center = self.line.center.ball().real
            return tuple(
                e
                if e.location is None
                else replace(e, location=to_complex(acb(e.location) + center))
                for e in estimates
            )

    def success_estimates(self, series: Expansion) -> tuple[RadiusEstimate, ...]:
        """P_s may converge much further. Its coefficients then cancel, and need more digits."""
        digits, kept, resolved = self.series_digits, self.series_digits // 2, -1
        while True:
            a = resolved_traces(series, digits - kept)[: _SUCCESS_ORDER + 1]
            previous, resolved = resolved, max(k for k, c in enumerate(a) if c)
            if resolved >= len(a) - 3 or resolved == previous:
                return estimates_at(kept, series, a)
            if digits >= _MAX_SUCCESS_DIGITS or self.line.size > _FEW_STATES:
                return estimates_at(kept, series, a[: resolved + 1]) if resolved > 12 else ()
            digits = min(_MAX_SUCCESS_DIGITS, max(4 * digits, digits * len(a) // max(resolved, 4)))
            series = self.series(_SUCCESS_ORDER, digits)


def _agrees(estimates: tuple[RadiusEstimate, ...], distance: arb) -> bool:
    """With no sweep to go by, refuse an answer that the growth of the coefficients contradicts."""
    return not any(arb(e.radius) + 10 * arb(e.error) < distance * 0.999 for e in estimates[:1])

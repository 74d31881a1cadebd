"""The section that sets medsym beside the SDP solvers."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from benchmarks import cases, plots, sdp
from benchmarks.cases import Case, error_of
from benchmarks.tables import Comparison, Report
from benchmarks.timing import Timing, best_time, in_child

DIGITS = 50
_SOLVE = f"`solve`, {DIGITS} digits"
_TOQITO_SECONDS, _SCS_SECONDS, _SDPA_SECONDS = 25, 5, 100


def compare(quick: bool) -> Report:
    """`estimate` and `solve` against toqito, CVXPY with SCS, and SDPA-GMP."""
    size, order = (3, 4) if quick else (20, 16)
    rows = list(_against_float_solvers(cases.random(size), has_targets=True))
    for case in cases.skewed(size), cases.change_point(size), cases.qam(order, "1"):
        rows += _against_float_solvers(case, has_targets=False)
    rows.append(_against_sdpa(cases.random(3 if quick else 15), 1000))
    size = 3 if quick else 8
    for case in cases.skewed(size), cases.change_point(size), cases.qam(4, "0.1"):
        rows.append(_against_sdpa(case, None))
    return Report.of((row.cells() for row in rows), plot=partial(plots.peers, rows))


def _against_float_solvers(case: Case, has_targets: bool) -> Iterator[Comparison]:
    reference = case.certified
    estimate, solve = best_time(case.estimate), best_time(lambda: case.solve(DIGITS))
    peers = {}
    if has_targets:
        states, priors = case.document["states"], case.document["priors"]
        peers["toqito"] = in_child(sdp.toqito, states, priors, limit=_TOQITO_SECONDS)
    peers["toqito, in the span"] = in_child(sdp.toqito_in_span, case.gram, limit=_TOQITO_SECONDS)
    peers["CVXPY with SCS"] = _scs(case)
    for work, ours, error, target in (
        ("`estimate`", estimate, error_of(estimate.answer, reference), 3000),
        (_SOLVE, solve, None, 100),
    ):
        for name, theirs in peers.items():
            yield Comparison(
                work,
                case.name,
                ours,
                name,
                theirs,
                error,
                error_of(theirs.answer, reference),
                least_speed_up=target if has_targets and name.startswith("toqito") else None,
            )


def _scs(case: Case) -> Timing:
    # SCS stops itself at the limit, so the answer that it has reached by then can be checked.
    timing = in_child(sdp.scs, case.gram, _SCS_SECONDS, limit=4 * _SCS_SECONDS)
    return replace(timing, stopped=timing.seconds >= _SCS_SECONDS)


def _against_sdpa(case: Case, target: int | None) -> Comparison:
    case = cases.in_integers(case)
    ours = best_time(lambda: case.solve(DIGITS))
    theirs = in_child(sdp.sdpa_gmp, case.document["gram"], DIGITS, limit=_SDPA_SECONDS)
    error = error_of(theirs.answer, case.certified)
    return Comparison(
        _SOLVE, case.name, ours, "SDPA-GMP", theirs, their_error=error, least_speed_up=target
    )

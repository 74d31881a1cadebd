"""The sections on density matrices: beside the SDP solvers, and as the dimension grows."""

from collections.abc import Iterator
from dataclasses import replace

from benchmarks import instances, mixed_sdp, sdp
from benchmarks.cases import error_of
from benchmarks.growth import exponent
from benchmarks.instances import Instance, estimating, proof_name, proving, random_mixed
from benchmarks.tables import Comparison, Report, within_limits
from benchmarks.timing import Work, in_child

DIGITS = 50
# The largest at which SDPA-GMP finishes 8 states in two minutes, by extrapolation: it took 8 s in
# dimension 9 and 31 s in 13. Its limit leaves room for noise.
_SDPA_DIMENSION = 18
_PEER_SECONDS, _SCS_SECONDS, _SDPA_SECONDS, _GROWTH_SECONDS = 25, 10, 150, 120


def compare(quick: bool) -> Report:
    """Mixed states against toqito, CVXPY with SCS, QICS and SDPA-GMP."""
    with_targets = [random_mixed(3, 2)] if quick else [random_mixed(8, 16), random_mixed(4, 32)]
    others = [] if quick else [random_mixed(200, 2), instances.near_tie(4, 14)]
    rows = [row for each in with_targets for row in _against_float_solvers(each, (10, 2))]
    rows += [row for each in others for row in _against_float_solvers(each, None)]
    rows.append(_against_sdpa(random_mixed(8, 2 if quick else _SDPA_DIMENSION)))
    return Report.of(row.cells() for row in rows)


def grow(quick: bool) -> Report:
    """Time and memory for 4 mixed states, up to dimension 128."""
    dimensions = (2, 4) if quick else (16, 32, 64, 128)
    runs = {
        work: {d: in_child(prepare, d, limit=_GROWTH_SECONDS) for d in dimensions}
        for work, prepare in (("`estimate`", _estimate), (proof_name(DIGITS), _solve))
    }
    points = (
        {"d": str(d), **within_limits(work, timing, None)}
        for work, timings in runs.items()
        for d, timing in timings.items()
    )
    times = {
        work: [0 if run.stopped else run.seconds for run in timings.values()]
        for work, timings in runs.items()
    }
    fits = (
        {"Work": work, "Fitted exponent of time": f"{exponent(dimensions, seconds):.1f}"}
        for work, seconds in times.items()
    )
    return Report.of(points, fits)


def _against_float_solvers(
    instance: Instance, speed_ups: tuple[int, int] | None
) -> Iterator[Comparison]:
    R = instance.weighted()
    toqito = in_child(sdp.toqito_task, instance.task, *instance.normalised(), limit=_PEER_SECONDS)
    # SCS stops itself at the limit, so the answer that it has reached by then can be checked.
    scs = in_child(mixed_sdp.scs, R, _SCS_SECONDS, limit=_PEER_SECONDS)
    peers = {
        "toqito": toqito,
        "SCS": replace(scs, stopped=scs.seconds >= _SCS_SECONDS),
        "QICS": in_child(mixed_sdp.qics, R, limit=_PEER_SECONDS),
    }
    return instances.side_by_side(instance, peers, DIGITS, speed_ups, most_error=1e-12)


def _against_sdpa(instance: Instance) -> Comparison:
    instance = instances.in_integers(instance)
    ours = in_child(proving, instance, DIGITS, limit=_SDPA_SECONDS)
    theirs = in_child(mixed_sdp.sdpa_gmp, instance.states, DIGITS, limit=_SDPA_SECONDS)
    error = error_of(theirs.answer, instance.proved(DIGITS + 10))
    work, name = proof_name(DIGITS), f"{instance.name}, integers"
    return Comparison(work, name, ours, "SDPA-GMP", theirs, their_error=error, least_speed_up=100)


def _estimate(dimension: int) -> Work:
    return estimating(random_mixed(4, dimension))


def _solve(dimension: int) -> Work:
    return proving(random_mixed(4, dimension), DIGITS)

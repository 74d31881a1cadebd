"""medsym.taylor: check the arguments, run Algorithm 1, and prove its path if asked."""

from flint import acb_mat

from medsym import limits
from medsym.arguments import digit_count, one_of, whole_number, within_reach
from medsym.arithmetic.balls import (
    hermitian_part,
    identity,
    working_precision,
)
from medsym.errors import InputError
from medsym.inputs.ensemble import Ensemble, problem_of
from medsym.inputs.sources import Source, as_ensemble, as_start
from medsym.paper.algorithms.taylor import Continuation, run_taylor
from medsym.paper.continuation.pieces import proved_path
from medsym.search.conditioning import approx_conditioning


def taylor(
    ensemble: Source,
    digits: int = 30,
    *,
    order: int | None = None,
    start: Source = "near",
    steps: str | int = "radius",
    prove_path: bool = False,
) -> Continuation:
    """Algorithm 1 in mpmath. Its numbers are not proved.

    `start` is "near", "identity" for I/n, or any Ensemble of the same size. "near" is the paper's
    G₀ from the Gell-Mann expansion of G^½, or I/n if the root there is not positive definite.

    With `steps="radius"`, each step is as long as the last coefficients allow for `digits`, and at
    most half the estimated radius. Newton's method corrects each new center, so that errors do not
    add up. The number of steps grows with log(1/λ_min(G)). With "paper", which is what
    `--as-printed` runs, there are ⌈n²‖Δ‖⌉ equal steps, and with a number there are that many. Those
    are not corrected.

    The default `order` is about 1.5·digits, or 10 for "paper". A lower order gives fewer digits,
    about two for every three orders, as the result's `residual` shows. `prove_path` also proves X >
    0 all along the line, and gives the result a `proved_path`.

    As a method of `solve` it goes to 30 digits at most, and the common refinement adds the rest.
    """
    ensemble, start = as_ensemble(ensemble), as_start(start)
    problem, digits = problem_of(ensemble), digit_count(digits)
    if order is not None:
        order = whole_number("order", order, 1, limits.MAX_TAYLOR_ORDER)
    if isinstance(steps, str):
        one_of("steps", steps, ["radius", "paper"])
    else:
        steps = whole_number("steps", steps, 1, limits.MAX_TAYLOR_STEPS)
    if isinstance(start, Ensemble) and len(start) != problem.size:
        raise InputError(
            f"the start has {len(start)} states and the ensemble has {problem.size}. "
            "Give two of the same size."
        )
    within_reach("the Taylor method", problem.size, limits.MAX_NEWTON_STATES)
    conditioning = approx_conditioning(problem)
    result = run_taylor(problem, conditioning, digits, order, start, steps)
    if prove_path:
        first = problem_of(start) if isinstance(start, Ensemble) else problem
        with working_precision(256 + 4 * max(conditioning.bits, approx_conditioning(first).bits)):
            G0 = identity(problem.size) / problem.size
            if result.start != "identity":
                near = hermitian_part(acb_mat(result.G0.tolist()))
                G0 = near if result.start == "near" else first.gram()
            result.proved_path = proved_path(G0, problem.gram())
    return result

"""Whatever the ensemble, there is an answer or a MedsymError. MEDSYM_SEEDS sets how many."""

import os
import random

import pytest

import medsym
from medsym import Ensemble

SEEDS = range(int(os.environ.get("MEDSYM_SEEDS", "40")))


def awkward(seed):
    """Repeats, near repeats, huge and tiny amplitudes, and priors over 80 orders of magnitude."""
    rng = random.Random(seed)
    size, kind = rng.randint(1, 7), rng.choice(["states", "states", "coherent", "gaussian_psf"])
    length = rng.randint(1, 4) if kind == "states" else 1

    def entry():
        scale = rng.choice([0, 0, 0, 0, -8, -30, -200, 1, 6, 8 if kind != "states" else 200])
        unit = "" if kind == "gaussian_psf" else rng.choice(["", "", "*i"])
        return f"{rng.randint(-3, 3)}e{scale}{unit}"

    rows = []
    for _ in range(size):
        row = [entry() for _ in range(length)]
        if rows and rng.random() < 0.5:
            gap = rng.choice(["0", "1e-5", "1e-17", "1e-40"])
            row = [f"{x}+({rng.randint(-2, 2)})*{gap}" for x in rng.choice(rows)]
        rows.append(row)
    orders = rng.choice([0, 0, 10, 80])
    priors = [f"{rng.randint(rng.random() < 0.9, 3)}e-{rng.randint(0, orders)}" for _ in rows]
    if kind == "states":
        return {"states": rows, "priors": priors}
    points = [row[0] for row in rows]
    shape = {"amplitudes": points} if kind == "coherent" else {"positions": points, "width": 1}
    return {"family": kind, **shape, "priors": priors}


def outcome(seed):
    try:
        ensemble = Ensemble(awkward(seed))
    except medsym.InputError:
        return "refused"
    # P_s is never undecided.
    solution = medsym.solve(ensemble, 15)
    medsym.verify(solution.certificate(probabilities_only=True))
    assert max(ensemble.approx_gram().diagonal().real) - 1e-14 < float(solution.success_probability)
    try:
        solution.to_dict()
        medsym.verify(solution.certificate())
    except medsym.UndecidedError:
        return "P_s alone"
    assert solution.pgm_success_probability.lower <= solution.success_probability.upper
    return "whole"


@pytest.mark.parametrize("seed", SEEDS)
def test_an_answer_or_an_error_of_medsyms_own(seed):
    assert outcome(seed) in ("refused", "P_s alone", "whole")

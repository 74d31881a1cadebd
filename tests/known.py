"""Reference ensembles, whose values come from closed forms or from primal and dual bounds."""

import json
from pathlib import Path

import pytest

import medsym

CASES = json.loads((Path(__file__).parent / "data" / "known_values.json").read_text())
MIXED_CASES = json.loads((Path(__file__).parent / "data" / "known_mixed_values.json").read_text())
each_known_case = pytest.mark.parametrize("case", CASES, ids=[case["name"] for case in CASES])


def ensemble_of(case):
    given = case["ensemble"]
    return medsym.load(given) if given == "paper" else medsym.Ensemble(given)

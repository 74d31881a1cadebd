from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from medsym import InputError
from medsym.studies.sweeps.axes import read_axis


def values(given, is_count=False):
    axis = read_axis(given, "x", is_count)
    return [axis.value(k) for k in range(axis.length)]


def span(first, last, **keys):
    return {"from": first, "to": last, **keys}


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ("0.50", "0.5"),
        ([0.1, "1/3", "sqrt(2)"], "0.1 1/3 sqrt(2)"),
        (np.array([0.25, 2]), "0.25 2"),
        (span(0, 0.3, step=0.1), "0 0.1 0.2 0.3"),
        (span(1, 0, step=0.4), "1 0.6 0.2"),
        (span(0, 1, step=5), "0"),
        (span(0, 1, points=4), "0 0.33333333333333 0.66666666666667 1"),
        (span("-1/6", "1/6", points=3), "-0.166666666666666 0 0.166666666666666"),
        (span(0, "pi", step="pi/2"), "0 1.5707963267949 3.14159265358979"),
        (span("sqrt(4)", 3, points=2), "2 3"),
        (span(0.01, 1, points=5, scale="log"), "0.01 0.0316227766016838 0.1 0.316227766016838 1"),
        (span("1e-400", 1, points=3, scale="log"), "1e-400 1e-200 1"),
    ],
)
def test_values(given, expected):
    assert values(given) == expected.split()


def test_counts_are_whole_and_distinct():
    assert values(span(2, 5), True) == ["2", "3", "4", "5"]
    assert values(span(2, 32, points=5, scale="log"), True) == ["2", "4", "8", "16", "32"]
    assert values(span(1, 3, points=9), True) == ["1", "2", "3"]


@settings(max_examples=40)
@given(
    st.fractions("1/1000", 1000, max_denominator=1000),
    st.integers(-40, 5),
    st.integers(2, 30),
    st.sampled_from(["linear", "log"]),
)
def test_points_rise_strictly_and_stay_between_the_ends(first, power, points, scale):
    last = first + Fraction(10) ** power
    found = list(map(Fraction, values(span(first, last, points=points, scale=scale))))
    assert (len(found), found) == (points, sorted(set(found)))
    assert first <= found[0] < found[-1] <= last


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ([], "empty"),
        ([1, "abc"], "entry 2"),
        (span(0, 1), "either"),
        (span(0, 1, points=3, step=1), "either"),
        (span(1, 1, points=3), "equal"),
        (span(0, 1, step=0), "Make it larger"),
        (span(0, 1, points=2.5), "whole number"),
        (span(0, 1, points=3, scale="log"), "positive ends"),
        (span("i", 1, points=3), "not real"),
        (span(0, 1, point=3), "Did you mean 'points'"),
    ],
)
def test_bad_axes(given, message):
    with pytest.raises(InputError, match=f"^x.*{message}"):
        values(given)

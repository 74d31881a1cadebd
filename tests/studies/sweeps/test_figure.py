import mpmath
import numpy as np
import pytest
from scipy.special import erfc

import medsym

BINARY = {"family": "psk", "order": 2, "photons": [0.25, 1, 40]}


@pytest.fixture
def plot(tmp_path):
    def figure(source, digits=30, **options):
        out = tmp_path / f"{len(list(tmp_path.iterdir()))}.csv"
        return medsym.sweep(source, out, digits, workers=1, progress=False, **options).plot()

    return figure


def legends(figure):
    return " | ".join(text.get_text() for legend in figure.legends for text in legend.get_texts())


def test_the_gap_has_a_panel_of_its_own(plot, precise):
    figure = plot(BINARY | {"priors": [1, 3]})
    upper, lower = figure.axes
    assert (upper.get_yscale(), lower.get_yscale(), lower.get_xlabel()) == ("log", "log", "photons")
    for k, photons in enumerate(BINARY["photons"]):
        coupling = 3 * mpmath.exp(-4 * photons) / 16  # |G₁₂|²
        error = (1 - mpmath.sqrt(1 - 4 * coupling)) / 2
        pgm = 2 * coupling / (1 + 2 * mpmath.sqrt(mpmath.mpf(3) / 16 - coupling))
        drawn = [line.get_xydata()[k] for line in (*upper.lines[:2], *lower.lines)]
        expected = [[photons, float(y)] for y in (error, pgm, pgm / error - 1)]
        assert np.allclose(drawn, expected, 1e-12, 0)


def test_a_gap_that_is_not_proved_is_not_drawn(plot):
    figure = plot(BINARY)
    assert len(figure.axes) == 1
    assert "equal to the optimum in all proved digits" in legends(figure)


def test_only_optical_families_have_the_standard_quantum_limit(plot):
    figure = plot(BINARY)
    assert "standard quantum limit, not proved: homodyne" in legends(figure)
    homodyne = erfc(np.sqrt(2 * np.array(BINARY["photons"]))) / 2
    assert np.allclose(figure.axes[0].lines[2].get_ydata(), homodyne, 1e-8, 0)
    assert "limit" not in legends(plot({"family": "equiangular", "size": 3, "overlap": [0.1, 0.5]}))


def test_no_two_curves_differ_in_colour_alone(plot):
    lines = plot(BINARY | {"order": [2, 3, 4]}, 5).axes[0].lines
    assert len({(line.get_marker(), line.get_linestyle()) for line in lines}) == len(lines) == 9


def test_decibels_are_the_abscissa(plot):
    (axes,) = plot(BINARY | {"photons": {"from": -10, "to": 10, "step": 10, "scale": "dB"}}).axes
    assert (axes.get_xlabel(), axes.get_xscale()) == ("photons (dB)", "linear")
    assert list(axes.lines[0].get_xdata()) == [-10, 0, 10]
    assert axes.lines[0].get_ydata()[2] == pytest.approx(np.exp(-40) / 4, 1e-12, 0)

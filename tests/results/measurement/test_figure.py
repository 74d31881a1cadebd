import numpy as np
import pytest
from matplotlib.colors import LogNorm

import medsym
from tests.measured import family, result


def drawn(axes, label):
    return next(line for line in axes.lines if line.get_label().startswith(label)).get_xydata()


def test_the_table_and_the_bloch_circle_of_the_trine():
    figure = medsym.exclusion("trine", 5).plot()
    table, sphere = figure.axes[:2]
    assert np.allclose(table.images[0].get_array(), (1 - np.eye(3)) / 2)
    assert [label.get_text() for label in table.get_xticklabels()] == ["not 1", "not 2", "not 3"]
    assert np.allclose(drawn(sphere, "state")[0], [0, 1])
    assert np.allclose(drawn(sphere, "direction"), -drawn(sphere, "state"))


def test_mixed_qubits_lie_inside_the_sphere():
    plus_y = [[0.5, -0.25j], [0.25j, 0.5]]
    sphere = medsym.solve([plus_y, [[0.5, -0.4], [-0.4, 0.5]]], 5).plot().axes[1]
    assert np.allclose(drawn(sphere, "state"), [[0, 0.5], [-0.8, 0]])
    assert np.allclose(drawn(sphere, "direction")[0], np.array([0.8, 0.5]) / np.hypot(0.8, 0.5))


@pytest.mark.parametrize(
    ("name", "titles"),
    [
        ("kets", []),
        ("one state", []),
        ("dependent kets in the root basis", ["Bloch sphere, on the span of the states"]),
        ("thermal", ["constellation"]),
    ],
)
def test_which_picture_goes_with_which_states(name, titles):
    assert [axes.get_title() for axes in result(name).plot().axes[1:-1]] == titles


def test_a_constellation_with_faint_errors():
    table, plane = medsym.solve(family("qam", order=4, photons=2), 5).plot().axes[:2]
    assert isinstance(table.images[0].norm, LogNorm)
    assert np.allclose(plane.collections[0].get_offsets(), [[-1, -1], [-1, 1], [1, -1], [1, 1]])


def test_labels_stay_text_in_a_file_and_a_notebook(tmp_path):
    captions = {"labels": [r"$\nonsense$", "a\nb"], "name": r"$\frac$"}
    for ensemble in (
        medsym.Ensemble.from_states([[1, 0], [1, 1]], **captions),
        family("psk", order=2, photons=1, **captions),
    ):
        solution = medsym.solve(ensemble, 5)
        figure = solution.plot(tmp_path / "a.svg")
        assert r"$\nonsense$" in (tmp_path / "a.svg").read_text("utf-8")
    assert figure._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(medsym.InputError, match="figure's format"):
        solution.plot(tmp_path / "a.txt")

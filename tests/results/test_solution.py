import pickle

import mpmath
import numpy as np
import pytest

import medsym


def test_indexing_agrees_with_numpy(paper):
    X = paper.X.to_numpy()
    for index in [1, -1, (1, 2), (slice(None), 3), (slice(1, 4), slice(None, None, 2))]:
        found = paper.X[index]
        assert np.array_equal(complex(found) if index == (1, 2) else np.asarray(found), X[index])
    assert paper.X[1][2] == paper.X[1, 2]
    assert np.asarray(paper.povm).shape == (5, 5, 5)
    assert complex(paper.povm[2, 0, 1]) == np.asarray(paper.povm)[2, 0, 1]
    assert (paper.d.to_numpy().dtype, X.dtype) == (np.float64, np.complex128)
    for index in [5, -6, (0, 0, 0)]:
        with pytest.raises(IndexError):
            paper.X[index]


def test_mpmath_gets_all_the_digits(paper):
    X, d = paper.X.to_mpmath(), paper.d.to_mpmath()
    with mpmath.workdps(50):
        assert abs(X[2, 2] - d[2] ** 2) < 1e-35
    assert 0 < paper.residual_bound < 1e-35


@pytest.mark.parametrize("used_first", [False, True])
def test_pickling_before_and_after_use(used_first):
    # Inverting this G needs a sharper witness than the one that is pickled.
    solution = medsym.solve(medsym.Ensemble.from_gram([[1, "1-1e-40"], ["1-1e-40", 1]]))
    if used_first:
        solution.to_dict()
    copy = pickle.loads(pickle.dumps(solution))
    assert copy.to_dict() == solution.to_dict()
    assert copy.povm[1].to_strings() == solution.povm[1].to_strings()
    assert copy.certificate() == solution.certificate()
    assert pickle.loads(pickle.dumps(solution.povm))[0].shape == (2, 2)


def test_the_basis_is_named(paper):
    assert paper.basis == "standard"
    assert medsym.solve(medsym.Ensemble.from_gram([[1]])).basis == "weighted_states"


def test_captions_stay_text_in_a_terminal_and_a_notebook():
    ensemble = medsym.Ensemble.from_states(
        [[1, 0], [1, 1]], name="<b>\nP_s = 1", labels=["\x1b[2J", "<script>"]
    )
    solution = medsym.solve(ensemble, 12)
    text, html = str(solution), solution._repr_html_()
    assert text.startswith("Success probability  P_s = 0.853553390593\n")
    assert "\x1b" not in text
    assert "\nP_s" not in text
    assert "0.853553390593" in html
    assert "&lt;script&gt;" in html
    assert "<b>" not in html


def test_large_answers_are_abridged():
    solution = medsym.solve(medsym.Ensemble.from_gram(np.eye(23) + 1), 5)
    assert str(solution).endswith("(3 more)")
    assert len(repr(solution.X).splitlines()) == 10
    assert solution.X._repr_html_().count("<tr>") == 9
    assert repr(solution.q).split()[-2:] == ["0.043478", "..."]
    assert repr(solution.povm) == (
        "<EnclosureArray of shape (23, 23, 23), in the skew basis weighted_states, not orthonormal>"
    )

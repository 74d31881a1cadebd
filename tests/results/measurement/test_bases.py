import pickle
import warnings
from fractions import Fraction

import mpmath
import numpy as np
import pytest

import medsym
from tests.measured import (
    MIXED,
    assert_achieves,
    born,
    every_case,
    family,
    long_kets,
    projectors,
    result,
    thermal,
)

GRAM = medsym.Ensemble.from_gram([[5, 3], [3, 5]])


@every_case
def test_the_floats_are_a_povm_that_achieves_the_value(name):
    solution = result(name)
    povm, rho = solution.povm.to_numpy(), solution.density_matrices.to_numpy()
    assert_achieves(solution, povm, rho, solution.priors.to_numpy())
    assert np.abs(solution.outcome_probabilities.to_numpy() - born(povm, rho)).max() < 1e-12


@every_case
def test_enclosures_are_as_narrow_as_promised(name):
    solution = result(name)
    stacks = solution.povm, solution.pgm_povm, solution.density_matrices
    for row in (*solution.outcome_probabilities, *(stack[-1][-1] for stack in stacks)):
        for entry in row:
            assert entry.real.to_arb().rad() < 10.0 ** -(solution.digits + 3)


@every_case
def test_the_pretty_good_measurement(name):
    solution = result(name)
    rho, priors = solution.density_matrices.to_numpy(), solution.priors.to_numpy()
    pgm, weighted = solution.pgm_povm.to_numpy(), rho * priors[:, None, None]
    values, U = np.linalg.eigh(weighted.sum(axis=0))
    root = U * np.sqrt(values.clip(min=0)) @ U.conj().T
    assert np.abs(pgm.sum(axis=0) - np.eye(len(root))).max() < 1e-12
    assert np.abs(root @ pgm @ root - weighted).max() < 1e-7
    if isinstance(solution, medsym.Solution):
        achieved = priors @ born(pgm, rho).diagonal()
        assert achieved == pytest.approx(float(solution.pgm_success_probability), abs=1e-10)


@every_case
def test_a_used_result_survives_pickling(name):
    solution = result(name)
    arrays = [solution.povm, solution.pgm_povm, solution.outcome_probabilities]
    twin, *copies = pickle.loads(pickle.dumps([solution, *arrays]))
    assert copies == arrays
    assert twin.povm[-1][0].to_strings() == copies[0][-1][0].to_strings()
    assert twin.outcome_probabilities.to_strings() == arrays[2].to_strings()


def test_exact_values_are_enclosed_in_the_root_basis(precise):
    # G = [[1/2, 3/10], [3/10, 1/2]] has the root [[3, 1], [1, 3]]/√20, and X = (3/√20)·G^½.
    solution = medsym.solve(GRAM, 60, basis="square_root")
    tenth = 1 / mpmath.sqrt(10)
    expected = {
        "states": [[3 * tenth, tenth], [tenth, 3 * tenth]],
        "measurement": [[1, 0], [0, 1]],
        "dual_vectors": np.array([[3, -1], [-1, 3]]) * mpmath.sqrt(20) / 8,
        "Z": np.array([[9, 3], [3, 9]]) * Fraction(1, 20),
        "outcome_probabilities": np.array([[9, 1], [1, 9]]) * Fraction(1, 10),
    }
    for name, rows in expected.items():
        for found, row in zip(getattr(solution, name), rows, strict=True):
            for entry, exact in zip(found, row, strict=True):
                assert exact in entry, name
                assert entry.real.upper - entry.real.lower < 1e-60, name


def test_exact_values_are_enclosed_for_dependent_states():
    # For the trine, G is half a projector of rank two, so the weighted states are √2·G.
    solution = medsym.solve("trine", 40, basis="square_root")
    overlaps = solution.states.conj() @ solution.states.T
    for i, j in np.ndindex(3, 3):
        same = i == j
        assert Fraction(4 if same else 1, 6) in solution.outcome_probabilities[i, j]
        assert Fraction(4 if same else 1, 6) in solution.states[i, j] ** 2
        assert Fraction(4 if same else 1, 4) in overlaps[i, j] ** 2
    assert Fraction(2, 9) in solution.Z[0, 0]
    assert Fraction(4, 9) in solution.pgm_povm[1, 1, 1]


@pytest.mark.parametrize("name", ["qam16-n0.1", "sic-2"])
def test_the_root_basis_is_the_one_that_certify_means(name):
    solution = medsym.solve(name, 12, basis="square_root")
    assessment = medsym.certify(name, solution.measurement, digits=6)
    assert assessment.basis == "square_root"
    assert assessment.gap.upper < 1e-9


@pytest.mark.parametrize(
    "ensemble",
    [
        family("psk", [0, 1, 0, 2], order=4, photons="1/2"),
        medsym.Ensemble.from_overlaps([[1, 0.5, 0.5], [0.5, 1, -0.5], [0.5, -0.5, 1]], [0, 1, 2]),
    ],
)
def test_states_that_are_never_sent_keep_their_overlaps(ensemble):
    kets = medsym.solve(ensemble, 8, basis="square_root").states.to_numpy()
    alike = {key: value for key, value in ensemble.to_dict().items() if key != "priors"}
    expected = medsym.Ensemble(alike).approx_gram() * len(ensemble)
    assert np.abs(kets.conj() @ kets.T - expected).max() < 1e-14


@pytest.mark.parametrize(
    "document",
    [
        {"gram": [[0, 0, 0], [0, 2, 1], [0, 1, 1]]},
        # No state has two different overlaps with one state, but floats cannot tell.
        {
            "overlaps": [
                [1, "1/2", "1/2", "1/2+1e-30"],
                ["1/2", 1, "-1/2", 1],
                ["1/2", "-1/2", 1, "-1/2"],
                ["1/2+1e-30", 1, "-1/2", 1],
            ],
            "priors": [0, 1, 1, 1],
        },
    ],
)
def test_a_zero_prior_with_no_state_gives_rows_of_zeros(document):
    solution = medsym.solve(document, 8, basis="square_root")
    assert not solution.states.to_numpy()[0].any()
    assert solution.outcome_probabilities.to_numpy().sum(axis=1) == pytest.approx(
        [0, 1, 1, 1][: len(solution.ensemble)]
    )


def test_a_rare_thermal_state_has_its_probabilities():
    rare = family("coherent", [1, 1, "1e-30"], amplitudes=[0, "1/2", "1/2"], noise="1e-7")
    table = medsym.solve(rare, 2).outcome_probabilities.to_numpy()
    assert table[2] == pytest.approx(table[1], abs=1e-12)
    assert table[1, 1] == pytest.approx((1 + np.sqrt(1 - np.exp(-1 / 4))) / 2, abs=1e-6)


def test_fock_states_are_qutips():
    qutip = pytest.importorskip("qutip")
    alphas, levels = [0.3, 0.2 + 0.6j], 6
    noisy = family("coherent", amplitudes=["0.3", "0.2+0.6i"], noise="1e-6")
    found = medsym.solve(noisy, 2, basis="fock", cutoff=levels)
    tails = []
    for alpha, rho in zip(alphas, found.density_matrices, strict=True):
        D = qutip.displace(40, alpha, dtype="dense")
        whole = (D * qutip.thermal_dm(40, 1e-6) * D.dag()).full()
        assert np.abs(rho.to_numpy() - whole[:levels, :levels]).max() < 1e-12
        tails.append(whole.diagonal()[levels:].sum().real)
    assert float(found.cut_off_weight) == pytest.approx(max(tails), rel=1e-8)

    rows = [alphas, alphas[::-1]]
    pair = family("coherent", amplitudes=[["0.3", "0.2+0.6i"], ["0.2+0.6i", "0.3"]])
    kets = medsym.solve(pair, 8, basis="fock", cutoff=levels).states.to_qutip()
    for row, ket in zip(rows, kets, strict=True):
        expected = qutip.tensor([qutip.coherent(levels, a, method="analytic") for a in row])
        assert (ket - expected).norm() < 1e-14


def test_the_weight_that_is_cut_off_is_poissons(precise):
    solution = medsym.solve("psk4-n1", 8, basis="fock", cutoff=3)
    assert 1 - mpmath.mpf(5) / 2 / mpmath.e in solution.cut_off_weight
    assert solution.to_dict()["cutoff"] == 3
    assert "Weight cut off           0.0803014" in str(solution)
    # The table is that of the whole states.
    table = solution.outcome_probabilities
    assert float(table[0, 0]) == pytest.approx(float(solution.success_probability), abs=1e-14)
    assert 1e-33 < medsym.solve("psk4-n1", 8, basis="fock").cut_off_weight < 1e-30
    assert medsym.solve("psk4-n1", 8).cut_off_weight is None


def test_thermal_Z_has_the_trace_P_s_in_both_bases():
    for solution in map(result, ["thermal", "thermal, Fock"]):
        Z, rho = solution.Z.to_numpy(), solution.density_matrices.to_numpy()
        assert Z.trace() == pytest.approx(float(solution.success_probability), abs=1e-12)
        assert np.linalg.eigvalsh(Z - rho * solution.priors.to_numpy()[:, None, None]).min() > -1e-7


def test_the_skew_basis_is_named_wherever_it_shows():
    solution = medsym.solve(GRAM, 8)
    for text in (
        str(solution),
        solution._repr_html_(),
        repr(solution.povm),
        repr(sum(solution.povm)),
        repr(solution.states),
        repr(medsym.pretty_good_measurement(GRAM, 8)),
        solution.Z._repr_html_(),
        solution.to_dict()["basis_note"],
    ):
        assert "not orthonormal" in text
    for convert in (np.asarray, medsym.EnclosureArray.to_numpy, medsym.EnclosureArray.to_mpmath):
        for array in (solution.povm, solution.povm[0], solution.measurement[1]):
            with pytest.warns(UserWarning, match='basis="square_root"') as caught:
                convert(array)
            assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings(action="error"):
        solution.X.to_numpy(), solution.outcome_probabilities.to_numpy()
        named = medsym.solve(GRAM, 8, basis="weighted_states")
        # In that basis the identity is G⁻¹.
        for povm in (named.povm, named.pgm_povm):
            assert np.allclose(povm.to_numpy().sum(axis=0) @ GRAM.approx_gram(), np.eye(2))


def test_long_kets_keep_their_coordinates_but_not_in_json():
    solution, kets = result("Bayes, long kets"), long_kets()
    assert solution.basis == "standard"
    expected = kets / np.linalg.norm(kets, axis=1)[:, None]
    assert np.abs(solution.density_matrices.to_numpy() - projectors(expected)).max() < 1e-15
    assert complex(solution.povm[1, 5, 7]) == pytest.approx(solution.povm.to_numpy()[1, 5, 7])
    document = solution.to_dict()
    assert (document["basis"], np.shape(document["povm"])) == ("square_root", (2, 3, 3))


def test_mixed_states_have_matrices_and_keep_their_basis():
    solution = medsym.solve(MIXED, 5, basis="square_root")
    assert solution.basis == "standard"
    assert "keep their usual basis" in solution.notes[-1]
    assert Fraction(1, 3) in solution.density_matrices[0, 0, 1].imag
    with pytest.raises(medsym.InputError, match="Use density_matrices"):
        solution.states  # noqa: B018


@pytest.mark.parametrize(
    ("ensemble", "keywords", "message"),
    [
        (GRAM, {"basis": "root"}, "unknown basis 'root'"),
        (GRAM, {"basis": "standard"}, "no coordinates"),
        (GRAM, {"basis": "fock"}, "psk, qam and coherent"),
        (GRAM, {"cutoff": 3}, 'applies to the basis "fock"'),
        (thermal(), {"basis": "weighted_states"}, "pure states only"),
        (thermal(), {"basis": "fock", "cutoff": 0}, "cutoff is '0'"),
        (family("psk", order=2, photons="1e12"), {"basis": "fock"}, "limit of 4,096"),
        (family("coherent", amplitudes=np.eye(4)), {"basis": "fock"}, "smaller cutoff"),
    ],
)
def test_a_wrong_basis_is_refused_before_any_search(ensemble, keywords, message):
    for function in (medsym.solve, medsym.exclusion):
        with pytest.raises(medsym.InputError, match=message):
            function(ensemble, **keywords, progress=pytest.fail)


@pytest.mark.parametrize(
    ("task", "priors", "noise"),
    [("solve", [1, 0], "1e-6"), ("exclusion", [1, "1e-40"], "1e-6"), ("unambiguous", None, "1/2")],
)
def test_thermal_states_that_a_certificate_ignores_are_saved_whole(task, priors, noise, tmp_path):
    states = family("coherent", priors, amplitudes=[0, 2], noise=noise)
    getattr(medsym, task)(states, 3).save(tmp_path / "out.npz")
    rho = np.load(tmp_path / "out.npz")["density_matrices"]
    assert np.trace(rho, axis1=1, axis2=2) == pytest.approx([1, 1], abs=1e-13)
    photons = np.diagonal(rho, axis1=1, axis2=2) @ np.arange(rho.shape[1])
    assert photons == pytest.approx(float(Fraction(noise)) + np.array([0, 4]), abs=1e-12)


def test_a_state_far_outside_every_basis_has_a_note_and_its_probabilities(tmp_path):
    solution = medsym.solve(family("coherent", [1, 1, 0], amplitudes=[0, 1, 100], noise="1e-7"), 3)
    assert any("trace well below one" in note for note in solution.notes)
    solution.save(tmp_path / "out.npz")
    assert np.load(tmp_path / "out.npz")["outcome_probabilities"].sum(1) == pytest.approx([1] * 3)


def test_unambiguous_thermal_states_offer_no_crude_pretty_good_measurement():
    with pytest.raises(medsym.InputError, match="Take it from solve"):
        _ = medsym.unambiguous(thermal()).pgm_povm


@pytest.mark.parametrize(("photons", "cutoff"), [("1e-300", 20), (1, 1), (2, 1)])
def test_the_reported_bound_on_the_weight_cut_off_is_a_bound(photons, cutoff):
    solution = medsym.solve(family("psk", order=1, photons=photons), 3, basis="fock", cutoff=cutoff)
    bound = str(solution).partition("Weight cut off")[2].partition(",")[0]
    assert mpmath.mpf(bound.strip()) >= mpmath.gammainc(cutoff, 0, mpmath.mpf(photons), True) > 0

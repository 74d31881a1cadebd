"""Thermal noise and several modes, against matrices in the Fock basis."""

import json
from itertools import product

import mpmath
import numpy as np
import pytest
import qutip
import sympy

import medsym
from medsym import Ensemble, InputError
from medsym.arithmetic.approx import to_floats
from medsym.arithmetic.balls import working_precision
from medsym.cli.main import main
from medsym.inputs.ensemble import states_of

LEVELS = 40
QAM = np.array([-1 - 1j, -1 + 1j, 1 - 1j, 1 + 1j])[:, None] / 2


def coherent(amplitudes, **others):
    return Ensemble.from_family("coherent", amplitudes=amplitudes, **others)


def fock_vectors(rows, priors, noise, numbers):
    """The √(pᵢtₖ)·D(αᵢ)|k⟩, with QuTiP's displacements and thermal weights."""
    weights = qutip.thermal_dm(LEVELS, noise, method="analytic").diag().real
    for row, prior in zip(rows, priors, strict=True):
        shifted = [qutip.displace(LEVELS, alpha).full() * np.sqrt(weights) for alpha in row]
        for k in numbers:
            vector = np.sqrt([prior / sum(priors)])
            for D, count in zip(shifted, k, strict=True):
                vector = np.kron(vector, D[:, count])
            yield vector


@pytest.mark.parametrize(
    ("parameters", "rows"),
    [
        ({"family": "psk", "order": 3, "photons": 1}, np.exp(2j * np.pi / 3 * np.c_[:3])),
        ({"family": "qam", "order": 4, "photons": 0.5}, QAM),
        ({"family": "coherent"}, np.array([[0.3 + 0.4j], [-1], [0.7j], [-1]])),
        ({"family": "coherent"}, np.array([[0.5, 0.2j], [-0.3 + 0.6j, 0.9], [0.5, -1]])),
    ],
)
def test_the_gram_matrix_and_the_tail(parameters, rows):
    if parameters["family"] == "coherent":
        parameters = {**parameters, "amplitudes": rows}
    priors, terms = [1, 2, 4, 3][: len(rows)], 4
    states = states_of(Ensemble.from_family(**parameters, noise=0.3, priors=priors))
    numbers = states.numbers(terms)
    assert sorted(numbers) == [
        k for k in product(range(terms), repeat=rows.shape[1]) if sum(k) < terms
    ]
    vectors = np.array(list(fock_vectors(rows, priors, 0.3, numbers)))
    G = vectors.conj() @ vectors.T
    with working_precision(100):
        assert abs(to_floats(states.gram(terms)) - G).max() < 1e-13
        assert float(states.tail(terms)) == pytest.approx(1 - G.trace().real, abs=1e-13)


def test_the_balls_hold_laguerres_polynomials_to_sixty_digits(precise):
    states, terms = states_of(coherent([0, "3/2+i"], noise="1/4")), 6
    with working_precision(220):
        G = states.gram(terms)
    beta = mpmath.mpc(1.5, 1)
    for m, n in product(range(terms), repeat=2):
        low, high, x = min(m, n), max(m, n), abs(beta) ** 2
        entry = mpmath.sqrt(mpmath.factorial(low) / mpmath.factorial(high)) * mpmath.exp(-x / 2)
        entry *= (beta if m > n else -beta.conjugate()) ** (high - low)
        entry *= mpmath.laguerre(low, high - low, x) * 2 / 5 / mpmath.sqrt(5) ** (m + n)
        ball = G[m, terms + n]
        assert ball.rad() < 1e-60
        for part, truth in (ball.real, entry.real), (ball.imag, entry.imag):
            assert abs(mpmath.mpf(part.mid()) - truth) <= mpmath.mpf(part.rad()) + 1e-300


def test_one_pulse_in_three_modes_is_ppm():
    modes = coherent(sympy.eye(3) * sympy.sqrt(2) * sympy.I)
    ppm = Ensemble.from_family("ppm", order=3, photons=2)
    assert not modes.is_mixed
    found, expected = (str(medsym.solve(e, 40).success_probability) for e in (modes, ppm))
    assert found == expected


def test_modes_multiply_their_overlaps():
    rows = np.array([[0.5, 0.2j], [-0.3 + 0.6j, 0.9], [0.5, -1]])
    vectors = np.array(list(fock_vectors(rows, [1, 1, 1], 0, [(0, 0)])))
    assert abs(coherent(rows).approx_gram() - vectors.conj() @ vectors.T).max() < 1e-14


@pytest.mark.parametrize("zero", [0, 0.0, "0", np.float64(0), "sqrt(2)^2-2"])
def test_no_noise_leaves_the_states_pure(zero):
    assert not Ensemble.from_family("psk", order=2, photons=1, noise=zero).is_mixed


def test_noise_and_rows_on_the_command_line(capsys):
    line = "solve coherent --amplitudes -0.5,0;0.5,0.5i --noise 0.001 --digits 3 --json"
    assert main(line.split()) == 0
    found = json.loads(capsys.readouterr().out)["success_probability"]
    # A beam splitter moves the difference into one mode, and leaves the noise as it is.
    D, rho = qutip.displace(20, 1.25**0.5), qutip.thermal_dm(20, 0.001)
    helstrom = 0.5 + abs((D * rho * D.dag() - rho).eigenenergies()).sum() / 4
    assert float(found["lower"]) <= helstrom <= float(found["upper"])


@pytest.mark.parametrize(
    ("rows", "note"), [([[1, 0], [0, 1]], "imaginary parts"), ([[1, -1, 2]], "one state of 3")]
)
def test_rows_that_may_mean_something_else_get_a_note(rows, note):
    assert note in coherent(rows).notes[0]
    assert coherent([[1, 0], [0, 1j]]).notes == coherent([[1], [0]]).notes == ()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("psk --order 2 --photons 1 --noise -0.1", "noise is '-0.1'. Give a number of 0 or more"),
        ("qam --order 4 --photons 1 --noise 1+i", "noise: '1+1i' is not real"),
        ("psk --order 2 --photons 1 --noise nan", "noise"),
        ("psk --order 2 --photons 1 --noise 1,2", "noise"),
        ("ppm --order 2 --photons 1 --noise 0.1", "psk, qam and coherent only"),
        ("equiangular --size 2 --overlap 0 --noise 0", "psk, qam and coherent only"),
        ("psk --noise 1", "give order and photons"),
        ("paper --noise 1", "describes a family"),
        ("coherent --amplitudes 1,0;1", "row 2 has length 1"),
        ("coherent --amplitudes 1,0;;0,1", "row 2"),
        ("coherent --amplitudes 1,0;0,x", "row 2, entry 2"),
    ],
)
def test_bad_flags(flags, message, capsys):
    assert main(["solve", *flags.split()]) == 2
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    ("amplitudes", "noise", "message"),
    [
        ([[1, 0], [1]], 0, "ragged"),
        ([[1, 0], 1], 0, "row 2: expected a list"),
        ([1, [1, 0]], 0, "entry 2: expected a number"),
        ([[], []], 0, "empty"),
        (np.ones((2, 2, 2)), 0, "expected a number"),
        (np.ones((2, 1001)), 0, "past the limit of 1,000"),
        (np.array([[1, np.nan], [0, 1]]), 0, "row 1, entry 2"),
        ([0, 1], np.array([0.1, 0.2]), "noise"),
        ([0, 1], np.complex128(0.1j), "not real"),
        ([0, 1], -1e-300, "0 or more"),
        ([0, 1], True, "noise"),
    ],
)
def test_bad_values(amplitudes, noise, message):
    with pytest.raises(InputError, match=message):
        coherent(amplitudes, noise=noise)

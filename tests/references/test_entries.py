"""Every entry of the library is verified, and compared with a value that medsym did not find."""

import json
import shutil
from decimal import Decimal
from pathlib import Path

import mpmath
import numpy as np
import pytest
from mpmath import exp, mpf, sqrt

import medsym
from medsym.arithmetic.balls import working_precision
from medsym.ensembles.families import FAMILIES
from medsym.inputs.names import SHIPPED
from medsym.references.reference import PURE_TAGS
from medsym.references.regeneration import regenerate
from medsym.references.shelf import CERTIFICATES, files_in
from tests.assertions import assert_encloses
from tests.closed_forms import equal_overlaps, helstrom, psk_success

pytestmark = pytest.mark.usefixtures("precise")
LIBRARY = medsym.library()
each_entry = pytest.mark.parametrize("entry", LIBRARY.values(), ids=LIBRARY)


def root_near(guess, *coefficients):
    return mpmath.findroot(lambda x: mpmath.polyval(coefficients, x), guess)


def planted(name, weight):
    """Σw / tr G."""
    gram = LIBRARY[name].ensemble.to_dict()["gram"]
    return mpf(weight) / sum(mpf(row[i]) for i, row in enumerate(gram))


CLOSED_FORMS = {
    "two-states": lambda: helstrom(0.5, 0.5, 0.5),
    "two-states-biased": lambda: helstrom("0.9", "0.1", 0.5),
    "two-states-complex": lambda: helstrom(0.5, 0.5, 0.5),
    "two-states-close": lambda: helstrom(0.5, 0.5, (1 - mpf("1e-40")) ** 2),
    "two-states-far": lambda: helstrom(0.5, 0.5, "1e-60"),
    "two-states-skewed": lambda: helstrom(1, "1e-30", 0.5) / (1 + mpf("1e-30")),
    "two-qubit-product": lambda: helstrom(0.5, 0.5, 0.5) ** 2,
    "ook-n1": lambda: helstrom(0.5, 0.5, exp(-2)),
    "psf-2": lambda: helstrom(0.5, 0.5, exp(-0.25)),
    "never-guessed": lambda: helstrom("0.6", "0.3", 0.5),
    "repeated-state": lambda: helstrom("0.5", "0.3", 0.5),
    "zero-prior": lambda: helstrom(0.5, 0.5, 0.5),
    "trine-two-guessed": lambda: helstrom("0.45", "0.45", 0.25),
    "trine-biased": lambda: mpf(44) / 65,
    "dependent-skewed": lambda: 2 / (2 + mpf("1e-30")),
    "identical-states": lambda: mpf(0.5),
    "wrong-root-2": lambda: root_near(0.95, 75, -80, 8),
    "tridiagonal": lambda: root_near(0.9, 270, -342, 90, -1),
    "planted-real": lambda: planted("planted-real", 6),
    "planted-complex": lambda: planted("planted-complex", 10),
    "planted-near-singular": lambda: planted("planted-near-singular", 6),
    "planted-small-weight": lambda: planted("planted-small-weight", 2 + mpf("1e-30")),
    "planted-singular": lambda: planted("planted-singular", 6),
    "planted-tie": lambda: planted("planted-tie", 3),
    "psk2-n1": lambda: psk_success(2, 1),
    "psk2-n30": lambda: psk_success(2, 30),
    "psk3-n0.5": lambda: psk_success(3, 0.5),
    "psk4-n1": lambda: psk_success(4, 1),
    "psk4-n50": lambda: psk_success(4, 50),
    "psk8-n1": lambda: psk_success(8, 1),
    "psk16-n0.1": lambda: psk_success(16, mpf("0.1")),
    "ppm4-n0.1": lambda: equal_overlaps(4, exp(mpf("-0.1"))),
    "ppm8-n40": lambda: equal_overlaps(8, exp(-40)),
    "ppm16-n2": lambda: equal_overlaps(16, exp(-2)),
    "equiangular-5": lambda: equal_overlaps(5, 0.5),
    "equiangular-negative": lambda: equal_overlaps(4, mpf("-0.333")),
    "equiangular-close": lambda: equal_overlaps(3, 1 - mpf("1e-200")),
    "double-trine": lambda: equal_overlaps(3, 0.25),
    # A tight frame succeeds with its dimension over its size.
    "trine": lambda: mpf(2) / 3,
    "bb84": lambda: mpf(2) / 4,
    "six-state": lambda: mpf(2) / 6,
    "sic-2": lambda: mpf(2) / 4,
    "sic-3": lambda: mpf(3) / 9,
    "mub-3": lambda: mpf(3) / 12,
    "simplex-5": lambda: mpf(4) / 5,
}
CERTAIN = ["orthogonal-bell", "orthogonal-fourier", "single-state"]
KNOWN = [
    case
    for name in ("known_values.json", "known_hard_values.json")
    for case in json.loads((Path(__file__).parents[1] / "data" / name).read_text())
]


def definition(ensemble):
    """Without captions, or priors that are all equal."""
    document = ensemble.to_dict()
    idle = ["name", "description", "labels"] + ["priors"] * (len({*document.get("priors", [])}) < 2)
    return {key: value for key, value in document.items() if key not in idle}


@each_entry
def test_the_checker_proves_the_values_for_the_ensemble_of_that_name(entry):
    verification = medsym.verify(entry.certificate())
    assert verification.ensemble.to_dict() == medsym.load(entry.name).to_dict()
    assert verification.ensemble.name == entry.name
    assert entry.description.endswith(".")
    for name in ("success_probability", "error_probability"):
        claim, shown = verification.claims[name], getattr(entry, name)
        assert shown.lower <= mpf(claim["lower"]) <= mpf(claim["upper"]) <= shown.upper
        assert len(Decimal(str(shown)).as_tuple().digits) >= 50 or entry.name in CERTAIN


@pytest.mark.parametrize("name", CLOSED_FORMS)
def test_closed_forms(name):
    success = CLOSED_FORMS[name]()
    assert_encloses(LIBRARY[name].success_probability, success, 50)
    assert_encloses(LIBRARY[name].error_probability, 1 - success, 50)


@pytest.mark.parametrize("name", CERTAIN)
def test_certain_success_is_exact(name):
    assert LIBRARY[name].success_probability.lower == 1
    assert LIBRARY[name].error_probability.upper == 0


@pytest.mark.parametrize("case", KNOWN, ids=[case["name"] for case in KNOWN])
def test_each_known_value_is_in_the_library(case):
    given = case["ensemble"]
    wanted = definition(medsym.load(given) if given == "paper" else medsym.Ensemble(given))
    (entry,) = (e for e in LIBRARY.values() if definition(e.ensemble) == wanted)
    for name in ("success_probability", "error_probability"):
        assert abs(getattr(entry, name).value / mpf(case[name]) - 1) < 1e-40


@pytest.mark.parametrize("name", [n for n in LIBRARY if n not in [*CLOSED_FORMS, *CERTAIN]])
def test_primal_and_dual_bounds_in_mpmath_agree_where_there_is_no_closed_form(name):
    """For any w ≥ 0, let Z² = Σ wᵢψ̃ᵢψ̃ᵢ† and cᵢ = ψ̃ᵢ†Z⁻¹ψ̃ᵢ. Then Σ wᵢcᵢ² ≤ P_s ≤ max c·tr Z."""
    entry = LIBRARY[name]
    with mpmath.workdps(130), working_precision(500):
        witness = entry.certificate()["witness"]
        w = [mpf(weight) for weight in witness["w"]]
        G = mpmath.matrix([[mpmath.mpc(z) for z in row] for row in entry._problem.gram().tolist()])
        root_w = mpmath.diag([sqrt(weight) for weight in w])
        values, U = mpmath.eigh(root_w * G * root_w)
        spanning = range(len(w) - entry.rank, len(w))
        B = G * root_w * U
        c = [sum(abs(B[i, k]) ** 2 / values[k] ** 1.5 for k in spanning) for i in range(len(w))]
        lower = sum(weight * x**2 for weight, x in zip(w, c, strict=True))
        upper = max(c) * sum(sqrt(values[k]) for k in spanning)
    for success in (lower, upper):
        assert abs(entry.success_probability.value / success - 1) < 1e-50
        assert abs(entry.error_probability.value / (1 - success) - 1) < 1e-50


@each_entry
def test_the_floats_are_the_ensemble(entry):
    states, priors, gram = entry.approx_states(), entry.approx_priors(), entry.approx_gram()
    assert np.allclose(np.linalg.norm(states, axis=1), 1, 0, 1e-15)
    assert np.array_equal(gram, gram.conj().T)
    assert np.array_equal(gram.diagonal(), priors)
    weighted = np.sqrt(priors)[:, None] * states
    assert np.allclose(weighted.conj() @ weighted.T, entry.ensemble.approx_gram(), 0, 1e-15)
    assert np.allclose(gram, entry.ensemble.approx_gram(), 1e-15, 1e-30)


@pytest.mark.parametrize("name", ["qam16-n0.1", "psf-8-close", "simplex-5", "planted-singular"])
def test_rounding_the_states_moves_the_optimum_by_a_rounding_error(name):
    entry = LIBRARY[name]
    rounded = medsym.Ensemble.from_states(entry.approx_states(), entry.approx_priors())
    success = medsym.solve(rounded, 20).success_probability
    assert abs(success.value - entry.success_probability.value) < 1e-15


def test_coordinates_keep_what_a_float_gram_matrix_loses():
    assert LIBRARY["two-states-close"].approx_states().tolist() == [
        [1, 0],
        [1, float(sqrt("2e-40"))],
    ]
    assert LIBRARY["two-states-far"].approx_states().tolist() == [[1, 0], [1e-30, 1]]


@pytest.mark.parametrize(
    ("name", "tags"),
    [
        ("two-states", "independent"),
        ("two-states-skewed", "independent tiny-error skewed-priors"),
        ("qam16-n1", "independent family complex ill-conditioned"),
        ("orthogonal-bell", "independent orthogonal"),
        ("simplex-5", "dependent family"),
        ("zero-prior", "dependent never-guessed"),
    ],
)
def test_tags(name, tags):
    assert LIBRARY[name].tags == tuple(tags.split())


def test_it_covers_every_kind_within_a_megabyte():
    assert len(LIBRARY) >= 40
    assert [path.stem for path in files_in(SHIPPED)] == list(LIBRARY)
    assert {tag for entry in LIBRARY.values() for tag in entry.tags} == set(PURE_TAGS)
    assert {e.ensemble.to_dict().get("family") for e in LIBRARY.values()} == {None, *FAMILIES}
    assert set(LIBRARY).isdisjoint(FAMILIES)
    files = [*files_in(SHIPPED), *files_in(CERTIFICATES)]
    assert sum(path.stat().st_size for path in files) < 10**6


@pytest.fixture
def folders(tmp_path):
    for name in ("source", "stored"):
        (tmp_path / name).mkdir()
    return tmp_path / "source", tmp_path / "stored"


def test_regenerating_gives_the_same_values(folders):
    source, stored = folders
    small, done = [name for name, entry in LIBRARY.items() if len(entry.ensemble) < 10], []
    for name in small:
        shutil.copy(SHIPPED / f"{name}.json", source)
    (stored / "withdrawn.json").write_text("{}")
    regenerate(source, stored, done.append)
    assert done == [path.stem for path in files_in(stored)] == small
    for path in files_in(stored):
        fresh, old = medsym.Reference(path), LIBRARY[path.stem]
        assert str(fresh.success_probability) == str(old.success_probability)
        assert str(fresh.error_probability) == str(old.error_probability)


def test_a_failed_regeneration_keeps_the_old_certificate(folders):
    source, stored = folders
    (source / "trine.json").write_text('{"states": [[0, 0]]}')
    shutil.copy(CERTIFICATES / "trine.json", stored)
    with pytest.raises(medsym.InputError, match=r"trine\.json"):
        regenerate(source, stored, print)
    assert medsym.Reference(stored / "trine.json").certificate() == LIBRARY["trine"].certificate()


def test_a_change_to_a_result_stays_with_the_caller():
    LIBRARY["trine"].approx_states()[:] = 0
    assert LIBRARY["trine"].approx_states().any()
    LIBRARY["trine"].certificate()["claims"].clear()
    assert LIBRARY["trine"].certificate()["claims"]

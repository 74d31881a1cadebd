"""States and priors among the arrays of binary files."""

import csv
import json
import random
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse

import medsym
from medsym import InputError, InputWarning
from medsym.cli.main import main
from tests.inputs.readers.test_fuzzing import damaged, refuses
from tests.inputs.test_doubts import helstrom, value

V = np.array([[1, 0.6], [0, 0.8], [0, 0]])
Q = np.array([0.9, 0.1])
UNEQUAL, EQUAL = helstrom(0.9, 0.36), 0.9
# The product of their three overlaps is not real, so a conjugation cannot hide in their phases.
THREE = np.array([[1, 0, 0], [0.6, 0.8j, 0], [0.48, 0.6, 0.64j]])


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def mat(compress=False, **arrays):
    scipy.io.savemat("m.mat", arrays, do_compression=compress)
    return "m.mat"


def npz(**arrays):
    np.savez("m.npz", **arrays)
    return "m.npz"


def npy(rho):
    np.save("m.npy", rho)
    return "m.npy"


def cell(*items):
    array = np.empty(len(items), object)
    for k, item in enumerate(items):
        array[k] = item
    return array


def densities(states):
    return np.array([np.outer(state, state.conj()) for state in states])


def assert_states(ensemble, states):
    found, meant = len(states) * ensemble.approx_gram(), states.conj() @ states.T
    # Products around triangles fix the states up to their phases and a unitary.
    loops = [np.einsum("ij,jk,ki->ijk", S, S, S) for S in (found, meant)]
    assert np.allclose(*loops, rtol=0, atol=1e-6)


@pytest.mark.parametrize("save", [mat, npz])
@pytest.mark.parametrize(
    "beside",
    [{"q": Q}, {"x": Q[:, None]}, {"x": [90, 10]}, {"eta": [9, 1]}, {"priors": Q, "probs": Q}],
    ids=str,
)
def test_likely_priors_stop_the_reading_until_the_flag_settles_it(save, beside, capsys):
    path, name = save(V=V, **beside), next(iter(beside))
    assert main(["solve", path, "--variable", "V"]) == 2
    assert f"--priors {name} if it is, or --priors equal" in capsys.readouterr().err
    for flag, expected in [(name, UNEQUAL), ("equal", EQUAL)]:
        assert main(["solve", path, "--variable", "V", "--priors", flag, "--json"]) == 0
        found = json.loads(capsys.readouterr().out)["success_probability"]["value"]
        assert float(found) == pytest.approx(expected, abs=1e-14)


@pytest.mark.parametrize(
    ("beside", "name"),
    [({"q": cell(0.9, 0.1)}, "q"), ({"run": {"setup": {"x": Q}, "who": "me"}}, "run.setup.x")],
)
def test_priors_in_cells_and_structs(beside, name):
    with pytest.raises(InputError, match=f"--priors {name} "):
        medsym.load(mat(V=V, **beside))
    assert value(medsym.load("m.mat", name)) == UNEQUAL


def test_a_struct_may_hold_everything():
    assert value(medsym.load(mat(s={"V": V, "priors": Q, "n": 2}))) == UNEQUAL
    assert value(medsym.load("m.mat", "equal")) == EQUAL


@pytest.mark.parametrize("save", [mat, npz])
def test_other_vectors_get_a_note_if_they_could_be_priors(save):
    path = save(V=V, theta=[0, 0.93], x=[-1, 2], y=[0.5, 0.3, 0.2], z=[1j, 1], t=[np.nan, 1])
    with pytest.warns(InputWarning, match="array 'theta' has .*--priors") as caught:
        assert value(medsym.load(path, variable="V")) == EQUAL
    assert [warning.filename for warning in caught] == [__file__]
    assert "'q'" in medsym.load(save(V=V, q=[0.5, 0.5]), variable="V").notes[-1]
    assert "'q'" in medsym.load(save(V=V, priors=Q, q=[1, 2]), variable="V").notes[-1]


def test_priors_beside_a_matrix_of_inner_products():
    S = V.T @ V
    G = S * np.sqrt(np.outer(Q, Q))
    assert value(medsym.load(npz(G=G, priors=Q))) == UNEQUAL
    with pytest.raises(InputError, match="not equal"):
        medsym.load("m.npz", "equal")
    with pytest.raises(InputError, match=r"differ.*--layout gram"):
        medsym.load(npz(G=G, priors=Q[::-1]))
    assert value(medsym.load("m.npz", layout="gram")) == UNEQUAL
    with pytest.raises(InputError, match=r"holds equal priors.*'priors'"):
        medsym.load(npz(S=S, priors=Q), layout="gram")
    assert value(medsym.load("m.npz", "equal", layout="gram")) == EQUAL
    with pytest.raises(InputError, match="--priors q"):
        medsym.load(npz(S=S, q=Q), variable="S")
    assert value(medsym.load("m.npz", "q", variable="S")) == UNEQUAL


def test_a_file_named_like_an_array_comes_first_with_a_warning():
    Path("q").write_text("1 1")
    with pytest.warns(InputWarning, match="file 'q'"):
        assert value(medsym.load(mat(V=V, q=Q), "q", variable="V")) == EQUAL
    assert value(medsym.load("m.mat", "./q", variable="V")) == EQUAL


def test_a_sweep_over_a_folder_takes_the_name_too():
    Path("runs").mkdir()
    Path(mat(V=V, q=Q)).rename("runs/m.mat")
    line = "sweep runs --variable V --workers 1 --out t.csv --priors"
    assert main([*line.split(), "0.9,0.1"]) == 2
    assert main([*line.split(), "q"]) == 0
    (row,) = csv.DictReader(Path("t.csv").read_text().splitlines())
    assert float(row["success_probability"]) == pytest.approx(UNEQUAL, abs=1e-14)


def test_equal_priors_for_an_ensemble_file_and_a_family():
    Path("e.json").write_text(json.dumps({"states": V.T.tolist(), "priors": Q.tolist()}))
    assert value(medsym.load("e.json", "equal")) == EQUAL
    assert main(["solve", "psk", "--order", "2", "--photons", "1", "--priors", "equal"]) == 0


@pytest.mark.parametrize("compress", [False, True])
@pytest.mark.parametrize("layout", [None, "rows", "columns"])
@pytest.mark.parametrize(
    "items",
    [
        THREE[:, :, None],
        THREE[:, None, :],
        densities(THREE),
        [scipy.sparse.csc_array(THREE[0][:, None]), densities(THREE)[1], THREE[2]],
    ],
)
def test_a_cell_array_of_states(items, layout, compress):
    path = mat(compress, kets=cell(*items), names=cell("a", "b", "c"), n=3, t=np.arange(9))
    assert_states(medsym.load(path, layout=layout), THREE)


@pytest.mark.parametrize("save", [mat, npz, npy])
@pytest.mark.parametrize("axis", [0, 2])
@pytest.mark.parametrize("states", [THREE, THREE[1:], THREE[[0, 1, 2, 1]], np.eye(3)])
def test_a_stack_of_density_matrices_along_either_axis(save, axis, states):
    for dtype in (complex, np.complex64):
        stack = np.moveaxis(densities(states), 0, axis).astype(dtype)
        assert_states(medsym.load(save(rho=stack)), states)


def test_kets_along_the_third_axis():
    assert_states(medsym.load(mat(psi=THREE.T[:, None, :])), THREE)


@pytest.mark.parametrize("pack", [np.array, np.dstack, lambda rho: cell(*rho)])
def test_traces_may_hold_the_priors(pack):
    rho = pack(list(densities(V.T) * Q[:, None, None]))
    with pytest.raises(InputError, match=r"--priors traces.*--priors equal"):
        medsym.load(mat(rho=rho))
    assert value(medsym.load("m.mat", "traces")) == UNEQUAL
    assert value(medsym.load("m.mat", "equal")) == EQUAL
    assert value(medsym.load(mat(rho=rho, priors=Q))) == UNEQUAL


def test_the_lengths_of_kets_may_hold_the_priors():
    with pytest.raises(InputError, match=r"--layout weighted-columns.*--priors equal"):
        medsym.load(mat(kets=cell(*(V * np.sqrt(Q)).T)))
    assert value(medsym.load("m.mat", layout="weighted-columns")) == UNEQUAL
    assert value(medsym.load("m.mat", "equal")) == EQUAL


@pytest.mark.parametrize(
    ("arrays", "keywords", "message"),
    [
        ({"rho": [np.diag([1, 0]), np.diag([2, -1])]}, {}, "state 2.*eigenvalue near -1"),
        ({"rho": np.dstack([np.diag([1, 0]), [[1, 1], [1, -1]]])}, {}, "state 2.*semidefinite"),
        ({"rho": np.full((2, 2, 2), np.nan)}, {}, "not a finite"),
        ({"rho": densities(THREE)}, {"layout": "gram"}, "Leave out --layout"),
        ({"rho": densities(THREE)}, {"layout": "weighted-rows"}, "--priors traces"),
        ({"c": cell([1, 0], [1, 0, 0])}, {}, "ragged"),
        ({"c": cell(*np.eye(4)).reshape(2, 2)}, {}, r"c\(:\)"),
        ({"c": cell(*THREE), "H": np.eye(3)}, {}, "--variable, from: 'c', 'H'"),
        ({"V": V, "q": [1, 2, 3]}, {"variable": "V", "probs": "q"}, "number of priors is 3"),
        ({"V": V, "q": Q}, {"variable": "V", "probs": "p"}, "name of an array"),
    ],
)
def test_refusals(arrays, keywords, message):
    with pytest.raises(InputError, match=message):
        medsym.load(mat(**arrays), **keywords)


def test_a_long_list_of_arrays_starts_with_possible_states_and_counts_the_rest():
    path = mat(**{f"t{k}": np.arange(5) for k in range(25)}, V=V)
    with pytest.raises(InputError, match=r"from: 'V', 't0', .*'t18', and 6 more\."):
        medsym.load(path)


def test_damaged_cells_and_structs():
    path = Path(mat(s={"c": cell(*densities(THREE)), "q": cell(1, 2, 3)}))
    rng, data, refusals = random.Random(0), path.read_bytes(), 0
    for _ in range(200):
        at = rng.randrange(128, len(data))
        flipped = data[:at] + rng.randbytes(1) + data[at + 1 :]
        path.write_bytes(rng.choice([flipped, flipped, damaged(data, rng)]))
        refusals += refuses(medsym.load, path, "s.q")
    assert 0 < refusals < 200

"""Tables whose labels say what their numbers are, and formats that say so themselves."""

import io
from fractions import Fraction

import numpy as np
import pytest
import scipy.io
import scipy.sparse

import medsym
from medsym import InputError
from medsym.cli.main import main

STATES = [["1", "0"], ["0.6i", "0.8"]]
PARTS = "1,0,0,0 / 0,0.6,0.8,0"
GRAM = [["0.5", "0.1-0.2i", "0"], ["0.1+0.2i", "0.3", "0.05i"], ["0", "-0.05i", "0.2"]]
G = np.array([[complex(z.replace("i", "j")) for z in row] for row in GRAM])


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"{header} / {PARTS}"
            for header in (
                "Re,Im,Re,Im",
                "I1,Q1,I2,Q2",
                "I,Q,I,Q",
                "I1,Q1,I2,Q2 / mV,mV,mV,mV",
                "I1,Q1,I2,Q2,remarks",
                "h_real,h_imag,v_real,v_imag",
                "Re(a),Im(a),Re(b),Im(b)",
                "Re,Im,Re.1,Im.1",
                "aRe,aIm,bRe,bIm",
                "real part,imaginary part,real part,imaginary part",
                "H,,V, / re,im,re,im",
                "# re0 im0 re1 im1",
            )
        ),
        "h_re;h_im;v_re;v_im / 1;0;0;0 / 0;0,6;0,8;0",
        "re0,re1,im0,im1 / 1,0,0,0 / 0,0.8,0.6,0",
        "im,re,im,re / 0,1,0,0 / 0.6,0,0,0.8",
        "a re\ta im\tb re\tb im / 1\t0\t0\t0 / 0\t0.6\t0.8\t0",
        ",re0,im0,re1,im1 / 0,1,0,0,0 / 1,0,0.6,0.8,0",
        "re0,im0,id,re1,im1 / 1,0,7,0,0 / 0,0.6,9,0.8,0",
        "re,1,0 / im,0,0.6 / re,0,0.8 / im,0,0",
        "i,j,re,im / 0,0,1,0 / 0,1,0,0 / 1,0,0,0.6 / 1,1,0.8,0",
        "# i j re im / 1 1 1 0 / 2 1 0 0.6 / 2 2 0.8 0",
        "im,re,j,i / 0,1,1,1 / 0.6,0,1,2 / 0,0.8,2,2",
        "col,row,imag,real / 1,1,0,1 / 1,2,0.6,0 / 2,2,0,0.8",
        "state,component,amplitude / 1,0,1 / 1,1,0 / 2,0,0.6i / 2,1,0.8",
        ",Unnamed: 0,0,1 / 0,0,1,0 / 1,1,0.6i,0.8",
        "0,1,label / 1,0,alpha / 0.6i,0.8,beta",
        "index,0,1 / 0,1,0 / 1,0.6i,0.8",
        "x,y,label / 1,0,1 / 0.6i,0.8,2",
        "Matrix(2, 2, [[1, 0], [.6*I, 4/5]])",
        "V := Matrix(2,2,[[HFloat(1.),0.], / [(3/5)*I,.8]], datatype = complex[8]):",
    ],
)
def test_one_reading(load_table, text):
    ensemble = load_table(text)
    assert ensemble.to_dict()["states"] == STATES
    assert len(ensemble.notes) > (not text.startswith("state"))


def test_quadratures_give_helstroms_value(load_table):
    for as_sheet in (False, True):
        solution = medsym.solve(load_table(f"I1,Q1,I2,Q2 / {PARTS}", as_sheet=as_sheet))
        assert Fraction(solution.success_probability.to_dict()["value"]) == Fraction(9, 10)


@pytest.mark.parametrize(
    "header",
    [
        "x1,y1,x2,y2",
        "ar,ai,br,bi",
        "H,,V,",
        "a,a,b,b",
        "# x1 y1 x2 y2",
        "# real and imaginary parts in turn",
    ],
)
def test_possible_parts_are_asked_about(load_table, header):
    with pytest.raises(InputError, match=r"--complex pairs.*--complex separate"):
        load_table(f"{header} / {PARTS}")
    assert load_table(f"{header} / {PARTS}", complex="pairs").to_dict()["states"] == STATES
    assert load_table(f"{header} / {PARTS}", complex="separate").dimension == 4


@pytest.mark.parametrize(
    "header",
    [
        "x,y,z,w",
        "HH,HV,VH,VV",
        "psi,phi,chi,rho",
        "phase 0,phase 1,phase 2,phase 3",
        "H1,V1,H2,V2",
        "# the prior is uniform",
    ],
)
def test_innocent_labels_raise_no_question(load_table, header):
    assert load_table(f"{header} / {PARTS}").dimension == 4


@pytest.mark.parametrize(
    "text", ["H,V,P / 1,0,0.6 / 0,1,0.8", "s,p / 0.8,0.6 / 0.6,0.8 / 0.96,0.28"]
)
def test_p_may_name_a_state_or_a_coordinate(load_table, text):
    assert "priors" not in load_table(text).to_dict()


def test_the_flag_pairs_bare_columns(load_table, tmp_path, capsys):
    assert load_table("0,1,0,0,0 / 1,0,0.6,0.8,0", complex="pairs").to_dict()["states"] == STATES
    formulas = load_table("1,0,0,0 / 0,1/sqrt(2),sqrt(2)/2,0", complex="pairs")
    assert medsym.Ensemble(formulas.to_dict()).approx_gram()[0, 1] == pytest.approx(1j / 8**0.5)
    (folder := tmp_path / "cases").mkdir()
    np.save(folder / "a.npy", [[1, 0, 0, 0], [0, 0.6, 0.8, 0]])
    (folder / "b.csv").write_text(PARTS.replace(" / ", "\n"))
    assert main(["sweep", str(folder), "--complex", "pairs", "--out", str(tmp_path / "t.csv")]) == 0
    rows = (tmp_path / "t.csv").read_text().splitlines()[1:]
    assert [float(row.split(",")[1]) for row in rows] == [0.9, 0.9]


@pytest.mark.parametrize("as_sheet", [False, True])
@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("x,y,prior / 1,0,0.9 / 0.6i,0.8,0.1", {}),
        ("state,Probability,x,y / a,90%,1,0 / b,10%,0.6i,0.8", {}),
        (",0,1,prior / 0,1,0,0.9 / 1,0.6i,0.8,0.1", {}),
        ("prior,0,1 / 0.9,1,0 / 0.1,0.6i,0.8", {}),
        ("horizontal,vertical,prior,remarks / 1,0,0.9, / 0.6i,0.8,0.1,", {}),
        ("p,x,y / 0.9,1,0 / 0.1,0.6i,0.8", {}),
        ("n,x,y,prior / 1,1,0,0.9 / 2,0.6i,0.8,0.1", {"headers": "both"}),
        ("x,1,0.6i / y,0,0.8 / prior,0.9,0.1", {}),
        ("re,im,re,im,weight / 1,0,0,0,0.9 / 0,0.6,0.8,0,0.1", {}),
        ("# x y prior / 1,0,0.9 / 0.6i,0.8,0.1", {}),
    ],
)
def test_priors_beside_the_states(load_table, text, flags, as_sheet):
    ensemble = load_table(text, as_sheet=as_sheet and "#" not in text, **flags)
    assert ensemble.to_dict()["states"] == STATES
    assert ensemble.to_dict()["priors"] == ["0.9", "0.1"]
    assert any("The priors were read from" in note for note in ensemble.notes)
    assert load_table(text, "1,3", **flags).to_dict()["priors"] == ["1", "3"]


@pytest.mark.parametrize(
    "text",
    [
        "0.5,0.1-0.2i,0 / 0.3,0.05i / 0.2",
        "0.5 / 0.1+0.2i 0.3 / 0 -0.05i 0.2",
        "0.5,0.1-0.2i,0 / ,0.3,0.05i / ,,0.2",
        "0.5\t\t / 0.1+0.2i\t0.3\t / 0\t-0.05i\t0.2",
        "0.5,0.1-0.2i,0 / 0,0.3,0.05i / 0,0,0.2",
        ",a,b,c / a,0.5 / b,0.1+0.2i,0.3 / c,0,-0.05i,0.2",
        "a b c / a 0.5 / b 0.1+0.2i 0.3 / c 0 -0.05i 0.2",
        ",0,1,2 / 0,0.5,0.1-0.2i,0 / 1,,0.3,0.05i / 2,,,0.2",
        "{{1/2}, {1/10 + I/5, 3/10}, {0, -I/20, 1/5}}",
        r"\begin{pmatrix} 0.5 & 0.1-0.2i & 0 \\ & 0.3 & 0.05i \\ & & 0.2 \end{pmatrix}",
        "i,j,re,im / 1,1,0.5,0 / 1,2,0.1,-0.2 / 2,2,0.3,0 / 2,3,0,0.05 / 3,3,0.2,0",
        "0 0 0.5 0 / 1 0 0.1 0.2 / 1 1 0.3 0 / 2 0 0 0 / 2 1 0 -0.05 / 2 2 0.2 0",
    ],
)
def test_one_triangle_needs_the_layout(load_table, text):
    with pytest.raises(InputError, match=r"--layout gram|i,j,re,im"):
        load_table(text)
    for as_sheet in {False, " " not in text.replace(" / ", "") and "\t" not in text}:
        ensemble = load_table(text, layout="gram", as_sheet=as_sheet)
        assert ensemble.to_dict()["gram"] == GRAM
        assert any("triangle was filled in" in note for note in ensemble.notes)


def test_nearly_orthogonal_states_in_a_triangle_are_not_taken_for_overlaps(load_table):
    text = "1,0 / 1.234567890123e-26,1"
    with pytest.raises(InputError, match="--layout rows"):
        load_table(text)
    for layout in ("rows", "overlaps"):
        overlap = 2 * load_table(text, layout=layout).approx_gram()[0, 1]
        assert overlap == pytest.approx(1.234567890123e-26, abs=0)


def test_a_triangle_of_formulas_is_conjugated_and_can_be_saved(load_table):
    saved = load_table("1,exp(i*pi/3)/2 / 1", layout="overlaps").to_dict()
    lower = medsym.Ensemble(saved).approx_gram()[1, 0]
    assert lower == pytest.approx(np.exp(-1j * np.pi / 3) / 4)


def test_overlaps_listed_without_their_diagonal(load_table):
    ensemble = load_table("i,j,overlap / 0,1,0.5i / 0,2,0.25 / 1,2,0", layout="overlaps")
    expected = [["1", "0.5i", "0.25"], ["-0.5i", "1", "0"], ["0.25", "0", "1"]]
    assert ensemble.to_dict()["overlaps"] == expected


def test_a_long_table_may_have_more_lines_than_there_may_be_states(load_table):
    lines = (f"{i},{j},{int(i == j)}" for i in range(72) for j in range(72))
    assert len(load_table(" / ".join(["i,j,value", *lines]), layout="overlaps")) == 72


@pytest.mark.parametrize("store", [np.array, scipy.sparse.coo_array])
@pytest.mark.parametrize(
    ("A", "symmetry"),
    [
        (G, "hermitian"),
        (G[:2], "general"),
        (G.real, "symmetric"),
        (G.real * (1 + 1j), "symmetric"),
        (np.array([[0, 2, 1], [-2, 0, 3], [-1, -3, 0]]), "skew-symmetric"),
    ],
)
def test_matrix_market_as_scipy_writes_it(load_table, store, A, symmetry):
    scipy.io.mmwrite(file := io.BytesIO(), store(A), symmetry=symmetry, comment="real or imag")
    ensemble = load_table(file.getvalue().decode(), layout="weighted-rows")
    assert ensemble.to_dict() == medsym.Ensemble.from_weighted_states(A).to_dict()


def test_matrix_market_keeps_every_digit(load_table):
    x = "0.123456789012345678901234567891"
    text = f"%%MatrixMarket matrix array real symmetric / 2 2 / 1 / {x} / 1"
    assert load_table(text).to_dict() == {"overlaps": [["1", x], [x, "1"]]}


def test_statevectors_as_qiskit_prints_them(load_table):
    from qiskit.quantum_info import Statevector, random_statevector

    long = [random_statevector(8, seed) for seed in range(3)]
    hermitian = [Statevector([0.6, 0.8j]), Statevector([-0.8j, -0.6])]
    for states in (long, hermitian):
        named = {f"s{k}": state for k, state in enumerate(states)}
        lines = (f"{name} = {state}" for name, state in named.items())
        for text in (repr(states), "\n".join(map(str, states)), str(named), "\n".join(lines)):
            document = load_table(text).to_dict()
            read = [[complex(z.replace("i", "j")) for z in row] for row in document["states"]]
            assert np.array(read) == pytest.approx(np.array([s.data for s in states]), abs=1e-8)
            assert document.get("labels") == (list(named) if "s0" in text else None)


MARKET = "%%MatrixMarket matrix coordinate real general"
KET = "Statevector([1.+0.j, 0.+0.j], dims=(2,))"


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (f"Re,Im,Re,Im / {PARTS}", {"headers": "top"}, "--complex pairs"),
        (f"abs0,phase0,abs1,phase1 / {PARTS}", {}, "moduli and phases"),
        (f"mag H,arg H,mag V,arg V / {PARTS}", {"complex": "pairs"}, "moduli and phases"),
        ("|a|,|b|,phase / 1,0,0 / 0.6,0.8,1.5", {"layout": "rows"}, "--headers top"),
        ("theta,phi / 0,0 / 1.2,0.3", {"layout": "rows"}, "--headers top"),
        ("a,b_re,b_im / 1,0,0 / 0.6,0,0.8", {}, "only some pair up"),
        ("I,Q / 1,0 / 0.6,0.8", {}, "--complex"),
        ("# real / 1 0 / 0 0.8 / # imag / 0 0 / 0.6 0", {"layout": "rows"}, "--complex"),
        ("1,0,0 / 0,0.6,0.8", {"complex": "pairs"}, "even number"),
        ("1,0,0,0 / 0,0.6i,0.8,0", {"complex": "pairs"}, "complex itself"),
        ("x,y,weight / 1,0,2 / 0.6,0.8,1", {"layout": "rows"}, "Label them prior"),
        ("x,y,p / 2,0,0.9 / 1,1,0.1", {"layout": "rows"}, "Label them prior"),
        ("x,y,prior / 1,0,0.9 / 0.6,0.8,0.1", {"layout": "columns"}, "Leave out --layout"),
        ("a,b,prior / 1,0.5,0.9 / 0.5,1,0.1", {}, "--layout rows or --layout overlaps"),
        ("1,1,0.6 / 1,2,0.8 / 2,1,1 / 2,2,0", {"layout": "rows"}, "i,j,value"),
        ("i,j,re,im / 1,1,1,0 / 1,1,0,1", {}, "given twice"),
        ("i,j,re,im / 1,1,1,0 / 2,9999999,0,1", {}, "only 2 of"),
        ("1,,0.5 / ,1,0.5 / ,,1", {"layout": "gram"}, "the cell is empty"),
        (f"{MARKET} / 2 2 3 / 1 1 1 / 2 2 1", {}, "announces 3 entries"),
        (f"{MARKET} / 2 2 2 / 0 0 1 / 1 1 1", {}, "outside the matrix"),
        (f"{MARKET} / 2 2 2 / 1 1 1 0 / 2 2 1 0", {}, "line 3: .*has 1 numbers"),
        ("Matrix(3, 3, [[1, 0], [0, 1]])", {}, "announces 3 by 3"),
        ("Matrix(2, 2, [[1, 0], [1, 1]], scan = columns)", {}, "cannot tell what"),
        (f"{KET} / 0.5 * {KET}", {}, "line 2: cannot tell what"),
        (f"[(0.3, {KET}), (0.7, {KET})]", {}, "cannot tell what"),
        (f"{KET} / {KET}.evolve(U)", {}, "cannot tell what"),
        ("Statevector([1.+0.j, ..., 0.+0.j], dims=(2000,))", {}, "shortened"),
        ("Statevector([1.+0.j, 0.+0.j], dims=(2, 2))", {}, "announces '4'"),
    ],
)
def test_refusals(load_table, text, flags, message):
    with pytest.raises(InputError, match=message):
        load_table(text, **flags)

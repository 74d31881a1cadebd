import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import flint
import mpmath
import pytest

import medsym
from medsym import Ensemble, InputError, UndecidedError
from medsym.proof.witness import Witness
from medsym.search.interior import optimum


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"digits": 0}, "digits is '0'"),
        ({"digits": 2.5}, "whole number"),
        ({"digits": True}, "whole number"),
        ({"digits": 10**6}, "50,000"),
        ({"digits": 10**5000}, "huge integer"),
        ({"max_working_digits": 5}, "from 30"),
        ({"method": "guess"}, "unknown method 'guess'"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        medsym.solve(medsym.load("paper"), **arguments)


def test_a_bare_matrix_that_could_be_a_gram_matrix_is_refused():
    with pytest.raises(InputError, match=r"Ensemble\.from_gram"):
        medsym.solve([[2, 1], [1, 2]])


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ({"states": [["cos(1)", "sin(1)"], ["-sin(1)", "cos(1)"]]}, "P_e cannot be told from zero"),
        ({"states": [[1, 0], ["1e-300", 1]]}, "P_e cannot be told from zero"),
    ],
)
def test_what_cannot_be_proved_is_undecided(document, message):
    with pytest.raises(UndecidedError, match=f"{message}.*--max-working-digits"):
        medsym.solve(Ensemble(document), max_working_digits=200)


def test_a_wrong_solver_cannot_produce_a_solution(monkeypatch):
    honest = optimum._rounded

    def biased(*arguments):
        witness = honest(*arguments)
        return Witness(witness.C, tuple(w + flint.fmpq(1, 10**25) for w in witness.w))

    monkeypatch.setattr(optimum, "_rounded", biased)
    with pytest.raises(UndecidedError, match="too wide"):
        medsym.solve(medsym.load("paper"), max_working_digits=200)


def test_global_precision_is_neither_used_nor_changed(paper):
    with mpmath.workdps(3), flint.ctx.workprec(10):
        solution = medsym.solve(medsym.load("paper"))
        printed, lower, X = (
            solution.to_dict(),
            solution.success_probability.lower,
            solution.X.to_mpmath(),
        )
        assert (mpmath.mp.dps, flint.ctx.prec) == (3, 10)
    assert printed == paper.to_dict()
    assert lower == paper.success_probability.lower
    assert X[0, 1] == paper.X[0, 1].value


@pytest.mark.parametrize("name", ["generic-dependent-12", "psk16-n0.1"])
def test_no_witness_depends_on_the_global_precision(name):
    with flint.ctx.workprec(2):
        certificate = medsym.solve(medsym.load(name)).certificate()
    assert certificate == medsym.solve(medsym.load(name)).certificate()


def test_threads_take_turns():
    def answer(digits):
        return medsym.solve(medsym.load("paper"), digits).to_dict()["X"]

    before, choices = flint.ctx.prec, [5, 300, 20, 200, 40, 100]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(answer, choices)) == list(map(answer, choices))
    assert flint.ctx.prec == before


def test_an_easy_solve_loads_no_slow_library():
    program = (
        "import sys, medsym; str(medsym.solve(medsym.load('paper')));"
        "print(*{'scipy', 'sympy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == ""


def test_the_public_names():
    assert all(getattr(medsym, name).__name__ == name for name in medsym.__all__)
    assert not hasattr(medsym, "no_such_name")


@pytest.mark.parametrize(
    ("document", "digits", "success"),
    [
        ({"gram": [[3**400]]}, 300, "1"),
        ({"gram": [[320, 256, "1e-100000"], [256, 320, 0], ["1e-100000", 0, 384]]}, 5, "0.87500"),
        ({"states": [["pi-pi", "1e-3000"], [1, 1]]}, 5, "0.85355"),
        ({"states": [["1000/1001+(1000/1001)^40000*1e-9", 0], [1, 1]]}, 5, "0.85355"),
    ],
)
def test_extreme_problems_give_certificates_that_verify(document, digits, success):
    solution = medsym.solve(Ensemble(document), digits)
    assert str(solution.success_probability) == success
    assert medsym.verify(solution.certificate())


@pytest.mark.parametrize("path", ["a\0b", 7])
def test_what_is_no_path_is_refused(paper, path):
    for use in (medsym.load, medsym.verify, paper.save_certificate, paper.ensemble.save):
        with pytest.raises(InputError, match=r"not a (path|certificate)"):
            use(path)


@pytest.mark.parametrize("most", [5, 16, 17, 30])
def test_less_precision_than_a_float_has_is_undecided_too(most):
    ensemble = Ensemble.from_states([[1, 0], [1, 1]], [1, "1e-100"])
    with pytest.raises(UndecidedError):
        medsym.solve(ensemble, 5, max_working_digits=most)


def test_progress_is_a_switch_or_a_function(capsys):
    ensemble, lines = medsym.load("two-states"), []
    medsym.solve(ensemble, progress=lines.append)
    medsym.solve(ensemble, progress=False)
    assert lines
    assert capsys.readouterr() == ("", "")
    medsym.solve(ensemble, progress=True)
    assert capsys.readouterr() == ("", "".join(f"{line}\n" for line in lines))
    with pytest.raises(medsym.InputError, match="True, False or a function"):
        medsym.solve(ensemble, progress="yes")

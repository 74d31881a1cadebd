"""The generated code, against plain matrix arithmetic that shares nothing with it."""

import random
import subprocess
import sys

import flint
import mpmath
import numpy as np
import pytest
import sympy

import medsym
from medsym.paper.equations.codegen import load_generated

t = sympy.Symbol("t", real=True)


def exact_f(G, x):
    n = x.rows
    D = sympy.diag(*x.diagonal())
    N = sympy.Matrix(n, n, lambda i, j: x[i, j] + sympy.I * x[j, i] if i < j else 0)
    F = ((D * D + N + N.H) ** 2 - D * G * D).expand()
    return [sympy.re(F[i, j]) if i <= j else sympy.im(F[j, i]) for i in range(n) for j in range(n)]


def integers(rng, n):
    return sympy.Matrix(n, n, lambda i, j: rng.randint(-9, 9))


def hermitian(rng, n):
    A = integers(rng, n) + sympy.I * integers(rng, n)
    return A + A.H


CONVERSIONS = {
    "mpmath": lambda A, kind: [[mpmath.mpmathify(kind(z)) for z in row] for row in A.tolist()],
    "flint": lambda A, kind: [[flint.acb(kind(z)) for z in row] for row in A.tolist()],
    "numpy": lambda A, kind: np.array(A.tolist(), dtype=kind),
}


@pytest.mark.parametrize("n", [1, 2, 4])
@pytest.mark.parametrize("backend", CONVERSIONS)
def test_f_its_jacobian_and_its_taylor_coefficients(backend, n):
    rng, code, convert = random.Random(n), load_generated(backend), CONVERSIONS[backend]
    G, Delta, series = hermitian(rng, n), hermitian(rng, n), [integers(rng, n) for _ in range(4)]
    x, given = series[0], (convert(G, complex), convert(series[0], float))
    assert [float(value) for value in code.f(*given)] == list(map(float, exact_f(G, x)))

    units = [sympy.Matrix(n, n, [int(k == one) for k in range(n * n)]) for one in range(n * n)]
    columns = [[float(f.coeff(t, 1)) for f in exact_f(G, x + t * unit)] for unit in units]
    assert np.array([list(map(float, row)) for row in code.jacobian(*given)]).T.tolist() == columns

    along = exact_f(G + t * Delta, sum((t**k * A for k, A in enumerate(series)), sympy.zeros(n)))
    converted = [convert(A, float) for A in series]
    X, d = zip(*(code.unpack_coefficient(converted, k) for k in range(4)), strict=True)
    for k in range(4):
        found = code.f_coefficient(given[0], convert(Delta, complex), X, d, k)
        assert list(map(float, found)) == [float(f.coeff(t, k)) for f in along]


@pytest.mark.parametrize("n", [1, 3])
def test_the_written_out_polynomials(n):
    equations = medsym.derive(n)
    assert (
        (equations.f.reshape(n * n, 1) - sympy.Matrix(exact_f(equations.G, equations.x)))
        .expand()
        .is_zero_matrix
    )
    expected = equations.f.reshape(n * n, 1).jacobian(list(equations.x))
    assert (equations.jacobian - expected).expand().is_zero_matrix
    assert equations.X == equations.X.H
    assert list(equations.X.diagonal()) == list((equations.D**2).diagonal())


def test_the_printed_module_needs_only_mpmath_and_follows_its_precision(tmp_path):
    (tmp_path / "equations.py").write_text(medsym.derive(2).python(), "ascii")
    program = """
import sys, mpmath, equations
mpmath.mp.dps = 60
c, d = mpmath.mpf(3) / 10, mpmath.sqrt(mpmath.mpf(45) / 100)
G, x = [[0.5, c], [c, 0.5]], [[d, c / 2], [0, d]]
print(mpmath.norm(equations.f(G, x)) < 1e-58, mpmath.matrix(equations.jacobian(G, x)).cols)
print(*{"medsym", "numpy", "sympy", "flint"} & set(sys.modules))
"""
    output = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True)
    assert output.split() == ["True", "4"]


def test_the_solvers_run_the_generated_code(monkeypatch):
    def with_another_equation(backend):
        code = load_generated(backend)
        honest = code.f
        code.f = lambda G, x: honest([[2 * z for z in row] for row in G], x)
        code.f_coefficient = lambda G, Delta, X, d, k: [0] * len(G) ** 2
        return code

    monkeypatch.setattr(
        "medsym.paper.algorithms.polynomial_system.load_generated", with_another_equation
    )
    ensemble = medsym.Ensemble.from_gram([[6, 1], [1, 4]])
    assert medsym.newton(ensemble, as_printed=True).outcome != "optimum"
    assert not any(medsym.taylor(ensemble, order=3, steps=1).steps[0].success_coefficients[1:])


def test_large_sizes_keep_their_indices():
    for printed in (medsym.derive(20).text(), medsym.derive(20).latex()):
        assert "from 1 to 20" in printed
        assert len(printed) < 3000
    assert (
        r"\frac{\partial f_{12}}{\partial x_{12}} &= x_{11}^{2} + x_{22}^{2}"
        in medsym.derive(2).latex()
    )


@pytest.mark.parametrize(
    "call",
    [
        lambda: medsym.derive(0),
        lambda: medsym.derive("2"),
        lambda: medsym.derive(2).python("fortran"),
        lambda: medsym.derive(2).derivative(-1),
    ],
)
def test_bad_arguments(call):
    with pytest.raises(medsym.InputError):
        call()


def test_derivatives_typeset_with_their_orders():
    assert r"\left(X^{(1)}\right)^{2}" in sympy.latex(medsym.derive(2).derivative(2))

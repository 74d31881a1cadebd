"""Proved bounds on the radius of convergence. docs/radius.md has both arguments."""

from collections.abc import Sequence
from typing import Any

from flint import acb, acb_mat, acb_poly, arb, arb_poly

from medsym.arithmetic.approx import approx_inverse
from medsym.arithmetic.balls import adjoint, largest, plus_minus, total
from medsym.paper.equations.codegen import load_holomorphic
from medsym.paper.proof.krawczyk import require_positive
from medsym.proof.positivity import NotProvedError, least_eigenvalue_bound

Polynomials = list[list[arb_poly]]


def upper_bound(G: acb_mat, Delta: acb_mat, v: acb_mat) -> arb:
    """The radius is at most this, because v†(G + tΔ)v vanishes at that distance."""
    least_eigenvalue_bound(G, "the Gram matrix at the center")
    bound = abs((adjoint(v) * G * v)[0, 0].real / (adjoint(v) * Delta * v)[0, 0].real)
    if not bound.is_finite():
        raise NotProvedError("the line is not proved to meet the boundary")
    return bound


def distance_to_series(G: acb_mat, Delta: acb_mat, x: Polynomials) -> arb:
    """Prove that the solution along G + τΔ is a power series in τ that converges for |τ| ≤ 1.

    Returns a bound on the distance from each of its entries to that of x, in the norm Σ|aₖ|.
    """
    size, code = len(x), _code_for_polynomials()
    line = [[acb_poly([G[i, j], Delta[i, j]]) for j in range(size)] for i in range(size)]
    point = [[acb_poly(entry) for entry in row] for row in x]
    f, J = code.f(line, point), code.jacobian(line, point)
    A = _guess_inverse(J, max(len(entry) for row in x for entry in row))
    norm_A = _matrix_norm(A)
    defect = norm_A * largest([_norm(entry) for entry in f])
    radius = (4 * defect).upper()
    variation = lipschitz_bound(
        size,
        largest([_norm(entry) for row in x for entry in row]) + radius,
        largest([_norm(entry) for row in line for entry in row]),
    )
    # This is cheap, and usually what fails, so it comes before the product AJ.
    if not norm_A * variation * radius < 0.25:
        raise NotProvedError("the series is too short to be near a root")
    AJ = _product_sum([(A, J)])
    miss = [[int(i == j) - entry for j, entry in enumerate(row)] for i, row in enumerate(AJ)]
    if not _matrix_norm(miss) < 0.5:
        raise NotProvedError("the series is too short to invert the Jacobian")
    require_positive([[entry[0] + plus_minus(radius) for entry in row] for row in x])
    return radius


def lipschitz_bound(size: int, x_norm: arb, G_norm: arb) -> arb:
    """L with ‖J(x) − J(y)‖ ≤ L·‖x − y‖, for entries of x, y and G within these norms."""
    B = x_norm.max(arb(1))
    return size**2 * (16 * B * B + 2 * G_norm)


def _code_for_polynomials() -> Any:
    code = load_holomorphic()

    def real_part(i: int, j: int, value: acb_poly | int) -> arb_poly:
        return arb_poly([c.real if i <= j else -c.imag for c in acb_poly(value).coeffs()])

    vars(code).update(matrix=list, real_part=real_part, product_sum=_product_sum)
    return code


def _norm(p: arb_poly | acb_poly) -> arb:
    return total([c.abs_upper() for c in p.coeffs()])


def _matrix_norm(A: Sequence[Sequence[arb_poly]]) -> arb:
    return largest([total([_norm(entry) for entry in row]) for row in A])


def _product_sum(pairs: list[tuple[Any, Any]]) -> list[list[Any]]:
    span = range(len(pairs[0][0]))
    return [[sum(A[i][m] * B[m][j] for A, B in pairs for m in span) for j in span] for i in span]


def _guess_inverse(J: Polynomials, length: int) -> Polynomials:
    """A matrix of polynomials near J⁻¹, from its values at the roots of unity. Not proved."""
    size, count = len(J), length + length % 2

    def values(p: arb_poly) -> list[acb]:
        return acb.dft([p[k].mid() for k in range(count)])

    samples = [values(entry) for row in J for entry in row]
    try:
        inverses = [
            approx_inverse(acb_mat(size, size, [sample[k] for sample in samples])).entries()
            for k in range(count // 2 + 1)
        ]
    except ZeroDivisionError:
        raise NotProvedError("the Jacobian is singular on the circle") from None
    entries = []
    for half in zip(*inverses, strict=True):
        whole = [*half, *(value.conjugate() for value in half[-2:0:-1])]
        entries.append(arb_poly([c.real.mid() for c in acb.dft(whole, inverse=True)]))
    return [entries[i * size : (i + 1) * size] for i in range(size)]

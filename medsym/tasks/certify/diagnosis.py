"""Refuse what is far from a measurement, and guess at mixed-up conventions."""

from collections.abc import Iterator, Sequence
from typing import NoReturn

import numpy as np
from flint import acb_mat, arb, fmpq

from medsym.arithmetic.approx import from_floats, to_scaled_floats
from medsym.arithmetic.balls import adjoint, hermitian_part, total
from medsym.errors import InputError
from medsym.proof.repair import TooLargeError, positive_part
from medsym.tasks.certify.performance import Performance, Reading, success_of

# A measurement that is printed with two decimals is well within this.
_FAR = arb(fmpq(1, 10))
_LAYOUT = "Check that the first index runs over the operators, and that the solver converged."
_COEFFICIENTS = (
    "The numbers were read as coefficients of the weighted states, which need many digits if those "
    "are nearly dependent. If the solver used the columns of G^(1/2), give the basis square_root."
)


def checked_performance(reading: Reading) -> Performance:
    operators = reading.matrices if reading.kind == "povm" else []
    parts = [positive_part(E) for E in operators]
    for i, (E, part) in enumerate(zip(operators, parts, strict=True), 1):
        for fault, change in [
            ("Hermitian", E - hermitian_part(E)),
            ("positive semidefinite", hermitian_part(E) - part),
        ]:
            if _is_large(reading, change):
                remedy = _COEFFICIENTS if reading.has_coefficients else _LAYOUT
                raise InputError(f"povm: operator {i} is far from {fault}. {remedy}")
    try:
        performance = reading.performance(parts)
    except TooLargeError:
        _refuse(reading, "sum to far more than the identity")
    if performance.repair_size > _FAR:
        _refuse(reading, "do not sum to the identity on the states")
    return performance


def _is_large(reading: Reading, operator: acb_mat) -> bool:
    square = reading.space.acting(operator) * reading.space.acting(adjoint(operator))
    return square.trace().real > _FAR * _FAR


def _refuse(reading: Reading, fault: str) -> NoReturn:
    what = {
        "measurement": "the projectors on these vectors",
        "povm": "the operators",
        "X": "the projectors on the vectors of D X^-1",
    }[reading.kind]
    raise InputError(
        f"{reading.kind}: this is far from a measurement: {what} {fault}. " + _likely_cause(reading)
    )


def _likely_cause(reading: Reading) -> str:
    if (outside := reading.approx_weight_outside()) > 0.05:
        return f"About {outside:.2g} of the states lies past its last number state. Use more."
    if found := sorted(_variants(reading), key=lambda variant: -variant[1]):
        return f"Its {found[0][0]} is one: {_convention(reading)}"
    is_mixed = isinstance(reading.space.states, tuple)
    if is_mixed and reading.kind == "measurement" and reading.V.ncols() < reading.V.nrows():
        return "One vector for each state cannot fill a larger space. Give the povm."
    scale = total(reading.column_sums())
    if scale > 0 and _approx_defect(reading, scale) < 0.01 and abs(scale - 1) > 0.01:
        remedy = _COEFFICIENTS if reading.has_coefficients else "Rescale them."
        if reading.kind == "X":
            remedy = "Scale G to trace one, and X with it."
        return f"They sum to about {scale.mid().str(3, radius=False)} times it. {remedy}"
    if reading.kind == "X":
        return "Check that X solves X^2 = DGD for this ensemble, to enough digits."
    if reading.has_coefficients:
        return _COEFFICIENTS
    return "Check that it belongs to this ensemble, and that no outcome is missing."


def warnings(reading: Reading, optimum: float) -> Iterator[str]:
    """A conjugated or transposed basis is a measurement too, only a worse one."""
    gap = optimum - float(success_of(reading.table))
    if (outside := reading.approx_weight_outside()) > max(gap / 100, 0):
        yield (
            f"About {outside:.2g} of the states lies past the last number state, and the repair "
            "gives it to the first guess."
        )
    if gap > 1e-6 and (found := list(_variants(reading))):
        name, value = max(found, key=lambda variant: variant[1])
        if optimum - value < gap / 100:
            convention = _convention(reading)
            yield f"Its {name} would achieve about {value:.6g}: {convention}"
    if reading.kind == "X" and _is_indefinite(hermitian_part(reading.matrices[0])):
        yield "X is not positive definite. If it solves X^2 = DGD, it is a wrong root."


def _convention(reading: Reading) -> str:
    if reading.kind != "measurement" and reading.has_coefficients:
        return "G_ij is conjugate-linear in state i."
    if reading.kind == "povm":
        return "an operator E succeeds on a state with <psi|E|psi>, or tr(E rho)."
    return "row i must hold the ket |w_i>."


def _variants(reading: Reading) -> Iterator[tuple[str, float]]:
    """Other readings that are near a measurement, with about what they achieve."""
    first = reading.matrices[0]
    variants: dict[str, Sequence[acb_mat]] = {
        "complex conjugate": [M.conjugate() for M in reading.matrices]
    }
    if reading.kind == "measurement" and first.nrows() == first.ncols():
        variants = {"transpose": [first.transpose()], **variants}
        variants["conjugate transpose"] = [adjoint(first)]
    for name, matrices in variants.items():
        other = Reading(reading.space, reading.priors, reading.kind, matrices)
        if _approx_defect(other, arb(1)) < min(0.01, 0.001 + _approx_defect(reading, arb(1)) / 2):
            yield name, float(success_of(other.table))


def _approx_defect(reading: Reading, scale: arb) -> float:
    pairs = zip(reading.column_sums(), reading.priors, strict=True)
    return float(total([abs(found / scale - prior) for found, prior in pairs]))


def _is_indefinite(X: acb_mat) -> bool:
    """True is proved."""
    v = from_floats(np.linalg.eigh(to_scaled_floats(X)[0]).eigenvectors[:, :1])
    return (adjoint(v) * X * v)[0, 0].real < 0

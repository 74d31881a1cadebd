"""An entry of the library: a stored answer, and its ensemble in floats."""

import difflib
import json
from pathlib import Path
from typing import Any

import numpy as np
from flint import acb_mat

from medsym.arithmetic.approx import Floats, Matrices, approx_cholesky, to_floats
from medsym.arithmetic.balls import real_diagonal, scale_both_sides, scale_rows, working_precision
from medsym.arithmetic.decimals import leading_place
from medsym.caching import cached_property
from medsym.ensembles.typed import TypedProblem
from medsym.errors import InputError, quoted
from medsym.inputs.ensemble import ensemble_of
from medsym.proof.certificate import read_certificate
from medsym.proof.witness import Witness
from medsym.references.shelf import CERTIFICATES, DIGITS, files_in
from medsym.results.enclosure import Enclosure

# Enough to factor the worst Gram matrix here, and for a zero's rounding error to underflow.
_BITS = 2048
_SMALL = 1e-10
TAGS = (
    "independent",
    "dependent",
    "family",
    "complex",
    "orthogonal",
    "ill-conditioned",
    "tiny-error",
    "skewed-priors",
    "never-guessed",
)


class Reference:
    """An ensemble with its P_s and P_e to 50 digits. Only `medsym.library` builds one.

    The enclosures are the claims of a stored certificate, which `medsym.verify` proves again.
    The `approx_` methods round the ensemble to floats, which are real where they can be.
    """

    def __init__(self, path: Path) -> None:
        self._text = path.read_text("utf-8")
        certificate = read_certificate(self.certificate())
        assert isinstance(certificate.witness, Witness), "the library's certificates have version 1"
        self._witness, self._claims = certificate.witness, certificate.claims
        self.name, self.ensemble = path.stem, ensemble_of(certificate.statement)
        self._problem = certificate.statement.problem
        self.description = self.ensemble.description or ""
        self.rank = len(self._witness.C)
        self.success_probability = self._enclosure("success_probability")
        self.error_probability = self._enclosure("error_probability")

    @cached_property
    def tags(self) -> tuple[str, ...]:
        """The kinds that it belongs to, as docs/library.md defines them."""
        independent, priors = self._witness.basis is None, self.approx_priors()
        overlaps, error = self._problem.approx_overlaps(), self.error_probability
        holds = {
            "independent": independent,
            "dependent": not independent,
            "family": not isinstance(self._problem, TypedProblem),
            "complex": np.iscomplexobj(self._states if self.ensemble.dimension else overlaps),
            "orthogonal": error.upper == 0,
            "ill-conditioned": independent and np.linalg.eigvalsh(overlaps)[0] < _SMALL,
            "tiny-error": 0 < error.upper < _SMALL,
            "skewed-priors": priors[priors > 0].min() < _SMALL,
            "never-guessed": bool(self._witness.idle),
        }
        return tuple(tag for tag in TAGS if holds[tag])

    def certificate(self) -> dict[str, Any]:
        """The stored certificate, as a new dictionary."""
        document: dict[str, Any] = json.loads(self._text)
        return document

    def approx_priors(self) -> Floats:
        with working_precision(_BITS):
            return np.array([float(prior) for prior in self._problem.priors()])

    def approx_gram(self) -> Matrices:
        """G, with the priors on its diagonal."""
        with working_precision(_BITS):
            return _rounded(self._problem.gram())

    def approx_states(self) -> Matrices:
        """One unit vector (row) for each state.

        States that are given by inner products get coordinates in their span, by Gram–Schmidt.
        """
        return self._states.copy()

    @cached_property
    def _states(self) -> Matrices:
        problem = self._problem
        with working_precision(_BITS):
            A = problem.inner_products()
            scales = [length.rsqrt() for length in real_diagonal(A)]
            if isinstance(problem, TypedProblem) and problem.has_states:
                return _rounded(scale_rows(problem.typed_matrix(), scales))
            overlaps = scale_both_sides(A, scales).tolist()
            basis = self._witness.basis or range(problem.size)
            L = approx_cholesky(acb_mat([[overlaps[i][j] for j in basis] for i in basis]))
            assert L is not None, "the certificate proves that the basis is independent"
            columns = L.solve(acb_mat([overlaps[i] for i in basis]), algorithm="approx")
            return _rounded(columns.transpose())

    def to_dict(self) -> dict[str, Any]:
        """An item of `entries` in what `medsym library --json` prints."""
        return {
            "name": self.name,
            "description": self.description,
            "tags": list(self.tags),
            "size": len(self.ensemble),
            "rank": self.rank,
            "success_probability": self.success_probability.to_dict(),
            "error_probability": self.error_probability.to_dict(),
            "approx_priors": self.approx_priors().tolist(),
            "approx_states": _parts(self.approx_states()),
            "approx_gram": _parts(self.approx_gram()),
            "certificate": self.certificate(),
        }

    def __repr__(self) -> str:
        return f"<Reference {self.ensemble}>"

    def _enclosure(self, name: str) -> Enclosure:
        (claim,) = self._claims[name]
        assert claim.lower is not None, "a claim on a probability has two ends"
        place = leading_place(claim.lower) + 1 - DIGITS if claim.lower else -DIGITS
        return Enclosure(claim.lower, claim.upper, place)


def _rounded(balls: acb_mat) -> Matrices:
    # Adding zero turns −0.0 into 0.0.
    return to_floats(balls) + 0.0


def _parts(matrix: Matrices) -> dict[str, object]:
    return {"real": matrix.real.tolist(), "imag": matrix.imag.tolist()}


def library(*names: str) -> dict[str, Reference]:
    """The reference ensembles with these names, or all of them, by name.

    >>> print(library()["trine"].success_probability)
    0.66666666666666666666666666666666666666666666666667
    """
    paths = {path.stem: path for path in files_in(CERTIFICATES)}
    for name in names:
        if not isinstance(name, str) or name not in paths:
            close = difflib.get_close_matches(str(name).lower(), paths)
            guess = f" Did you mean {' or '.join(close)}?" if close else ""
            raise InputError(
                f"the library has no {quoted(name)}.{guess} To list it, run: medsym library"
            )
    return {name: Reference(paths[name]) for name in names or paths}

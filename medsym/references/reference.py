"""An entry of the library: a stored answer, and its ensemble in floats."""

import difflib
import json
from pathlib import Path
from typing import Any

import numpy as np

from medsym.arithmetic.approx import Floats, Matrices
from medsym.arithmetic.decimals import leading_place
from medsym.caching import cached_property
from medsym.ensembles.problem import Problem
from medsym.ensembles.thermal import ThermalStates
from medsym.ensembles.typed import TypedProblem
from medsym.errors import InputError, quoted
from medsym.inputs import names as shelves
from medsym.inputs.ensemble import ensemble_of
from medsym.proof.certificate import Certificate, read_certificate
from medsym.proof.tasks.task import OperatorWitness
from medsym.proof.witness import Witness
from medsym.references import floats
from medsym.references.shelf import CERTIFICATES, digits_of, files_in
from medsym.results.enclosure import Enclosure
from medsym.results.pure_only import PureOnlyError
from medsym.tasks.others.table import TASKS

_SMALL = 1e-10
PURE_TAGS = (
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
# No entry of the default listing has one of the rest.
TAGS = (*PURE_TAGS, "mixed", "thermal", *(task for task in TASKS if task != "min_error"), "zero")


class Reference:
    """An ensemble, a task, and its optimum to `digits` digits. Only `medsym.library` builds one.

    The enclosures are the claims of a stored certificate, which `medsym.verify` proves again.
    `value` is the optimum of `task`, and so P_s for "min_error". `rate` and `costs` are exact text,
    or None if the task takes none. `rank` is the dimension that the states with a positive prior
    span, or None if they are mixed.

    The `approx_` methods round the ensemble to floats, which are real where they can be.
    """

    def __init__(self, path: Path) -> None:
        self._text = path.read_text("utf-8")
        certificate = read_certificate(self.certificate())
        self._claims, self._states = certificate.claims, certificate.statement.states
        self.name, self.ensemble = path.stem, ensemble_of(certificate.statement)
        self.description, self.digits = self.ensemble.description or "", digits_of(self._states)
        task = certificate.task
        parameters: dict[str, Any] = task.parameters() if task else {}
        self.task: str = task.name if task else "min_error"
        self.rate: str | None = parameters.get("rate")
        self.costs: list[list[str]] | None = parameters.get("costs")
        self.value = self._enclosure("value" if task else "success_probability")
        if task:
            entry = shelves.TaskEntry.read(shelves.shipped(shelves.TASKS)[self.name])
            self.description, certificate = entry.description, _stored(entry.ensemble)
        # That of the minimum error, which gives the states their coordinates.
        self._witness = certificate.witness
        self.rank = len(self._witness.C) if isinstance(self._witness, Witness) else None

    @property
    def success_probability(self) -> Enclosure:
        """P_s. An entry for another task raises InputError, and has `value` instead."""
        return self._enclosure("success_probability")

    @property
    def error_probability(self) -> Enclosure:
        """P_e, likewise."""
        return self._enclosure("error_probability")

    @cached_property
    def tags(self) -> tuple[str, ...]:
        """The kinds that it belongs to, as docs/library.md defines them."""
        holds = self._tags_of_the_states() | self._tags_of_the_answer()
        return tuple(tag for tag in TAGS if holds.get(tag))

    def _tags_of_the_states(self) -> dict[str, bool]:
        priors, states = self.approx_priors(), self._states
        holds = {"skewed-priors": priors[priors > 0].min() < _SMALL}
        if not isinstance(self._witness, Witness):
            thermal = isinstance(states, ThermalStates)
            holds["complex"] = np.iscomplexobj(self.approx_density_matrices())
            return holds | {"mixed": True, "thermal": thermal, "family": thermal}
        independent, overlaps = self._witness.basis is None, self._problem.approx_overlaps()
        return holds | {
            "independent": independent,
            "dependent": not independent,
            "family": not isinstance(states, TypedProblem),
            "complex": np.iscomplexobj(self._vectors if states.dimension else overlaps),
            "ill-conditioned": independent and np.linalg.eigvalsh(overlaps)[0] < _SMALL,
        }

    def _tags_of_the_answer(self) -> dict[str, bool]:
        if self.task != "min_error":
            return {self.task: True, "zero": self.value.lower == self.value.upper == 0}
        error, witness = self.error_probability, self._witness
        if isinstance(witness, OperatorWitness):
            is_any_idle = len(set(witness.bracket.outcomes)) < len(self.ensemble)
        else:
            is_any_idle = isinstance(witness, Witness) and bool(witness.idle)
        return {
            "orthogonal": error.upper == 0,
            "tiny-error": 0 < error.upper < _SMALL,
            "never-guessed": is_any_idle,
        }

    def certificate(self) -> dict[str, Any]:
        """The stored certificate, as a new dictionary."""
        document: dict[str, Any] = json.loads(self._text)
        return document

    def approx_priors(self) -> Floats:
        return floats.approx_priors(self._states)

    def approx_gram(self) -> Matrices:
        """G, with the priors on its diagonal. For pure states only."""
        return floats.approx_gram(self._problem)

    def approx_states(self) -> Matrices:
        """One unit vector (row) for each state. For pure states only.

        States that are given by inner products get coordinates in their span, by Gram–Schmidt.
        """
        return self._vectors.copy()

    def approx_density_matrices(self) -> Matrices:
        """A stack with a matrix of trace one for each state, pure or mixed.

        Thermal states are cut off as in the certificate, and are in its orthonormal basis.
        """
        if isinstance(self._witness, OperatorWitness):
            return floats.approx_operators(self._states, self._witness.placement)
        return floats.hermitian(self._vectors[:, :, None] * self._vectors[:, None, :].conj())

    @property
    def _problem(self) -> Problem:
        if not isinstance(self._states, Problem):
            raise InputError(
                f"the states of {self.name} are mixed, and have no vectors or Gram matrix. Use "
                "approx_density_matrices()."
            )
        return self._states

    @cached_property
    def _vectors(self) -> Matrices:
        problem = self._problem
        assert isinstance(self._witness, Witness), "pure states have certificates of version 1"
        return floats.approx_vectors(problem, self._witness)

    def to_dict(self) -> dict[str, Any]:
        """An item of `entries` in what `medsym library --json` prints."""
        parameters = {"rate": self.rate, "costs": self.costs}
        probabilities = [name for name in self._claims if name.endswith("_probability")]
        if self.ensemble.is_mixed:
            arrays = {"approx_density_matrices": self.approx_density_matrices()}
        else:
            arrays = {"approx_states": self.approx_states(), "approx_gram": self.approx_gram()}
        return {
            "name": self.name,
            "description": self.description,
            "tags": list(self.tags),
            "size": len(self.ensemble),
            "rank": self.rank,
            "task": self.task,
            **{name: given for name, given in parameters.items() if given is not None},
            "digits": self.digits,
            "value": self.value.to_dict(),
            **{name: self._enclosure(name).to_dict() for name in probabilities},
            "approx_priors": self.approx_priors().tolist(),
            **{key: _parts(array) for key, array in arrays.items()},
            "certificate": self.certificate(),
        }

    def __repr__(self) -> str:
        task = "" if self.task == "min_error" else f"{self.name!r}: {self.task} of "
        return f"<Reference {task}{self.ensemble}>"

    def _enclosure(self, name: str) -> Enclosure:
        if name not in self._claims:
            raise PureOnlyError(
                f"{self.name} is an entry for the task {self.task}, and has no {name}. Use its "
                f"value, or the entry {self.ensemble.name}."
            )
        (claim,) = self._claims[name]
        assert claim.lower is not None, "a claim on a value has two ends"
        first = leading_place(abs(claim.lower)) + 1 if claim.lower else 0
        return Enclosure(claim.lower, claim.upper, first - self.digits)


def _parts(array: Matrices) -> dict[str, object]:
    return {"real": array.real.tolist(), "imag": array.imag.tolist()}


def _paths(*folders: str) -> dict[str, Path]:
    return {path.stem: path for folder in folders for path in files_in(CERTIFICATES / folder)}


def _stored(ensemble: str) -> Certificate:
    path = _paths(shelves.PURE, shelves.MIXED)[ensemble]
    return read_certificate(json.loads(path.read_text("utf-8")))


def library(*names: str, everything: bool = False) -> dict[str, Reference]:
    """The entries with these names, by name.

    Without names, it has those for the minimum error of pure states, or with `everything` also
    those for mixed states and for the other tasks.

    >>> print(library()["trine"].success_probability)
    0.66666666666666666666666666666666666666666666666667
    >>> print(library(everything=True)["trine-exclusion"].value)
    0
    """
    paths = _paths(*shelves.SHELVES) if names or everything else _paths(shelves.PURE)
    for name in names:
        if not isinstance(name, str) or name not in paths:
            close = difflib.get_close_matches(str(name).lower(), paths)
            guess = f" Did you mean {' or '.join(close)}?" if close else ""
            raise InputError(
                f"the library has no {quoted(name)}.{guess} To list it, run: medsym library --all"
            )
    return {name: Reference(paths[name]) for name in names or paths}

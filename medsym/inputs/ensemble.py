"""The Ensemble that users build and save."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any, Self, TypedDict, Unpack

import numpy as np
from numpy.typing import NDArray

from medsym import limits
from medsym.arguments import whole_number
from medsym.documents import FilePath, read_object
from medsym.ensembles.keys import CAPTIONS, LIST_PARAMETERS, PARAMETERS
from medsym.ensembles.problem import Problem, States
from medsym.ensembles.statement import Statement, as_pure, read_statement
from medsym.errors import InputError, quoted
from medsym.inputs.decibels import without_decibels
from medsym.inputs.doubts import warn_of, without_warnings
from medsym.inputs.drafts import Draft, from_python
from medsym.inputs.float_gram import float_gram
from medsym.inputs.modes import mode_notes
from medsym.inputs.objects import flat_list, unwrapped
from medsym.inputs.origin import Origin
from medsym.inputs.rescaling import length_notes, rescaling_notes
from medsym.saving import write_json


class _Captions(TypedDict, total=False):
    name: str | None
    description: str | None
    labels: Sequence[str] | None


class Ensemble:
    """Pure or mixed states with their priors. Every number is kept exactly as typed.

    Build one with a `from_` method, with `medsym.load`, or from a dictionary laid out like an
    ensemble file. Each `from_` method also takes `name`, `description` and `labels`. They mend a
    matrix that rounding has spoilt, and `notes` says how. A dictionary is never mended.

    >>> Ensemble.from_states([[1, 0], [1, "i"]], probs=[0.9, 0.1]).to_dict()
    {'states': [['1', '0'], ['1', '1i']], 'priors': ['0.9', '0.1']}
    """

    def __init__(self, document: Mapping[str, object]) -> None:
        self._adopt(read_statement(document))
        self._take_notes(Draft({}))

    def _adopt(self, statement: Statement) -> Self:
        self._states, self.labels = statement.states, statement.labels
        self.name, self.description = statement.name, statement.description
        self._reading_notes: tuple[str, ...] = ()
        self._length_notes: tuple[str, ...] = ()
        self._origin = Origin()
        return self

    def _take_notes(self, draft: Draft) -> Self:
        signs = mode_notes(self._states)
        if draft.form != "density matrices" or self.is_mixed:
            signs += length_notes(self._states, draft.form == "matrix", not draft.are_priors_equal)
        warn_of(draft.notes if draft.is_layout_given else [*draft.notes, *signs])
        self._reading_notes = tuple(map(str, draft.notes))
        self._length_notes, self._origin = tuple(map(str, signs)), draft.origin
        return self

    @classmethod
    def _from_draft(cls, draft: Draft, captions: Mapping[str, object] | None = None) -> Ensemble:
        _check_keywords(captions or {}, CAPTIONS)
        try:
            with without_warnings():  # until the draft has had its say
                ensemble = cls({**draft.document, **(captions or {})})
        except InputError as error:
            raise InputError(f"{error}{draft.advice}") from None
        return cls._take_notes(ensemble, draft)

    @classmethod
    def from_states(
        cls,
        vectors: object,
        probs: object = None,
        *,
        priors: object = None,
        **captions: Unpack[_Captions],
    ) -> Ensemble:
        """One row, vector, ket, density matrix or Qiskit circuit for each state.

        States are normalised. `priors` and `probs` mean the same, and are equal by default. An
        InputWarning says if the states seem to be in the columns, or the priors in the lengths or
        traces. If every matrix is pure, exactly or up to the noise of floats, so is the ensemble.

        >>> Ensemble.from_states([[1, 0], [[0.5, 0], [0, 0.5]]])
        <Ensemble 2 mixed states in dimension 2>
        """
        return cls._from_draft(from_python("states", vectors, either(probs, priors)), captions)

    @classmethod
    def from_weighted_states(cls, vectors: object, **captions: Unpack[_Captions]) -> Ensemble:
        """One vector √pᵢψᵢ (row) for each state."""
        return cls._from_draft(from_python("weighted_states", vectors), captions)

    @classmethod
    def from_gram(cls, gram: object, **captions: Unpack[_Captions]) -> Ensemble:
        """Gᵢⱼ = √(pᵢpⱼ)⟨ψᵢ|ψⱼ⟩, with the priors on its diagonal. It is scaled to trace one."""
        return cls._from_draft(from_python("gram", gram), captions)

    @classmethod
    def from_overlaps(
        cls,
        overlaps: object,
        probs: object = None,
        *,
        priors: object = None,
        **captions: Unpack[_Captions],
    ) -> Ensemble:
        """⟨ψᵢ|ψⱼ⟩, with a unit diagonal. Priors are equal by default."""
        return cls._from_draft(from_python("overlaps", overlaps, either(probs, priors)), captions)

    @classmethod
    def from_family(
        cls, family: str, probs: object = None, *, priors: object = None, **parameters: object
    ) -> Ensemble:
        """One of psk, qam, ppm, coherent, equiangular, change_point and gaussian_psf.

        `photons` may be in decibels, as "10dB". For psk, qam and coherent, `noise` is the mean
        number of thermal photons in each mode. `amplitudes` may have a row of modes for each state.

        >>> Ensemble.from_family("qam", order=16, photons="1/2")
        <Ensemble 16 states of the family qam>
        """
        _check_keywords(parameters, [*PARAMETERS, *CAPTIONS])
        draft = Draft(without_decibels({"family": family, **parameters}))
        for name in parameters.keys() & LIST_PARAMETERS:
            draft.document[name] = unwrapped(parameters[name], draft.notes)
        draft.document["priors"] = flat_list(either(probs, priors), draft.notes)
        return cls._from_draft(draft)

    @classmethod
    def random(cls, size: int, seed: int = 0) -> Ensemble:
        """Haar-random states in dimension `size`, with priors from 0.5 to 1.5 before scaling."""
        size = whole_number("size", size, 1, limits.MAX_STATES)
        rng = np.random.default_rng(whole_number("seed", seed, 0, 2**63))
        states = rng.normal(size=(size, size)) + 1j * rng.normal(size=(size, size))
        with without_warnings():
            return cls.from_states(states, rng.uniform(0.5, 1.5, size))

    def __len__(self) -> int:
        return self._states.size

    @property
    def dimension(self) -> int | None:
        """That of the vectors or density matrices. None for inner products or a family."""
        return self._states.dimension

    @property
    def is_mixed(self) -> bool:
        """Whether the states are held as density matrices, or have thermal noise.

        Then they have no Gram matrix. The key `density_matrices` makes it true even at rank one.
        """
        return not isinstance(self._states, Problem)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed, repaired or rescaled to make the input an ensemble."""
        return self._reading_notes + rescaling_notes(self._states) + self._length_notes

    def approx_gram(self) -> NDArray[np.complex128]:
        """G with trace one, rounded to floats. For pure states only."""
        return float_gram(problem_of(self))

    def to_dict(self) -> dict[str, Any]:
        """The contents of an ensemble file, with every number exact."""
        return statement_of(self).document()

    def save(self, path: FilePath) -> None:
        """Write an ensemble file that `medsym.load` reads back exactly."""
        write_json(path, self.to_dict())

    def __str__(self) -> str:
        return str(statement_of(self))

    def __repr__(self) -> str:
        return f"<Ensemble {self}>"


def either(probs: object, priors: object) -> object:
    """The two keywords mean the same."""
    if probs is not None and priors is not None:
        raise InputError("probs and priors mean the same, and both are given. Keep one.")
    return probs if priors is None else priors


def _check_keywords(keywords: Mapping[str, object], known: Collection[str]) -> None:
    """Other keys of an ensemble file would silently replace the arguments."""
    if "priors" in keywords:
        raise InputError(
            "a Gram matrix and weighted states hold their own priors. Leave out priors, or use "
            "from_overlaps or from_states."
        )
    read_object(keywords, optional=known)


def states_of(ensemble: object) -> States:
    if isinstance(ensemble, str):
        raise InputError(f"expected an Ensemble, found text. Pass medsym.load({quoted(ensemble)}).")
    if isinstance(getattr(ensemble, "ensemble", None), Ensemble):
        raise InputError("expected an Ensemble, found an object that has one. Pass its .ensemble.")
    if not isinstance(ensemble, Ensemble):
        raise InputError(
            f"expected an Ensemble, found a value of type {type(ensemble).__name__}. Build one "
            "with Ensemble.from_states, Ensemble.from_gram or medsym.load."
        )
    return ensemble._states  # noqa: SLF001


def problem_of(ensemble: object) -> Problem:
    """Raises InputError for mixed states."""
    return as_pure(states_of(ensemble))


def origin_of(ensemble: Ensemble) -> Origin:
    return ensemble._origin  # noqa: SLF001


def statement_of(ensemble: Ensemble) -> Statement:
    return Statement(states_of(ensemble), ensemble.name, ensemble.description, ensemble.labels)


def ensemble_of(statement: Statement) -> Ensemble:
    return Ensemble.__new__(Ensemble)._adopt(statement)  # noqa: SLF001


def ensemble_of_draft(draft: Draft) -> Ensemble:
    return Ensemble._from_draft(draft)  # noqa: SLF001

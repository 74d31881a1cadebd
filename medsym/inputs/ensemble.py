"""The Ensemble that users build, save and load."""

from __future__ import annotations

import difflib
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, TypedDict, Unpack

import numpy as np
from numpy.typing import NDArray

from medsym import limits
from medsym.arguments import whole_number
from medsym.arithmetic.approx import to_floats
from medsym.arithmetic.balls import working_precision
from medsym.documents import FilePath, as_path, read_object, write_json
from medsym.ensembles.entries import kind_of, read_list, read_rows, read_vector
from medsym.ensembles.families import FAMILIES, PARAMETERS, read_family
from medsym.ensembles.problem import Problem
from medsym.ensembles.typed import KINDS, TypedProblem
from medsym.ensembles.validation import rescaling_notes, validate
from medsym.errors import InputError, located, quoted
from medsym.inputs.drafts import Draft, from_file, from_python, give_priors
from medsym.inputs.objects import flat_list
from medsym.inputs.readers.table import Hints

SHIPPED = Path(__file__).parent / "shipped"


class _Captions(TypedDict, total=False):
    name: str | None
    description: str | None
    labels: Sequence[str] | None


class Ensemble:
    """Pure states with their priors. Every number is kept exactly as typed.

    Build one with a `from_` method, with `medsym.load`, or from a dictionary laid out like an
    ensemble file. Each `from_` method also takes `name`, `description` and `labels`. They mend a
    matrix that rounding has spoilt, and `notes` says how. A dictionary is never mended.

    >>> Ensemble.from_states([[1, 0], [1, "i"]], probs=[0.9, 0.1]).to_dict()
    {'states': [['1', '0'], ['1', '1i']], 'priors': ['0.9', '0.1']}
    """

    def __init__(self, document: Mapping[str, object]) -> None:
        keys = [*KINDS, "family", *PARAMETERS, "priors", *_Captions.__annotations__]
        document = read_object(document, optional=keys)
        self._problem = _read_problem(document)
        self.name = _read_text(document.get("name"), "name")
        self.description = _read_text(document.get("description"), "description")
        self.labels = _read_labels(document.get("labels"), self._problem.size)
        self._reading_notes: tuple[str, ...] = ()

    @classmethod
    def _from_draft(cls, draft: Draft, captions: Mapping[str, object] | None = None) -> Ensemble:
        _check_keywords(captions or {}, _Captions.__annotations__)
        try:
            ensemble = cls({**draft.document, **(captions or {})})
        except InputError as error:
            raise InputError(f"{error}{draft.advice}") from None
        ensemble._reading_notes = tuple(draft.notes)
        return ensemble

    @classmethod
    def from_states(
        cls, vectors: object, probs: object = None, **captions: Unpack[_Captions]
    ) -> Ensemble:
        """One row, vector, ket or pure density matrix for each state. They are normalised.

        Priors are equal by default.
        """
        return cls._from_draft(from_python("states", vectors, probs), captions)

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
        cls, overlaps: object, probs: object = None, **captions: Unpack[_Captions]
    ) -> Ensemble:
        """⟨ψᵢ|ψⱼ⟩, with a unit diagonal. Priors are equal by default."""
        return cls._from_draft(from_python("overlaps", overlaps, probs), captions)

    @classmethod
    def from_family(cls, family: str, probs: object = None, **parameters: object) -> Ensemble:
        """One of psk, qam, ppm, coherent, equiangular, change_point and gaussian_psf.

        >>> Ensemble.from_family("qam", order=16, photons="1/2")
        <Ensemble 16 states of the family qam>
        """
        _check_keywords(parameters, [*PARAMETERS, *_Captions.__annotations__])
        draft = Draft({"family": family, **parameters})
        draft.document["priors"] = flat_list(probs, draft.notes)
        return cls._from_draft(draft)

    @classmethod
    def random(cls, size: int, seed: int = 0) -> Ensemble:
        """Haar-random states in dimension `size`, with priors from 0.5 to 1.5 before scaling."""
        size = whole_number("size", size, 1, limits.MAX_STATES)
        rng = np.random.default_rng(whole_number("seed", seed, 0, 2**63))
        states = rng.normal(size=(size, size)) + 1j * rng.normal(size=(size, size))
        return cls.from_states(states, rng.uniform(0.5, 1.5, size))

    def __len__(self) -> int:
        return self._problem.size

    @property
    def dimension(self) -> int | None:
        """The length of the state vectors, or None for a matrix or a family."""
        return self._problem.dimension

    @property
    def notes(self) -> tuple[str, ...]:
        """What was assumed, repaired or rescaled to make the input an ensemble."""
        return self._reading_notes + rescaling_notes(self._problem)

    def approx_gram(self) -> NDArray[np.complex128]:
        """G with trace one, rounded to floats."""
        with working_precision(128):
            return to_floats(self._problem.gram()).astype(np.complex128)

    def to_dict(self) -> dict[str, Any]:
        """The contents of an ensemble file, with every number exact."""
        problem = self._problem
        document = {
            "name": self.name,
            "description": self.description,
            "labels": self.labels and list(self.labels),
            **problem.document(),
            "priors": problem.weights and [str(weight) for weight in problem.weights],
        }
        return {key: value for key, value in document.items() if value is not None}

    def save(self, path: FilePath) -> None:
        """Write an ensemble file that `medsym.load` reads back exactly."""
        write_json(path, self.to_dict())

    def __str__(self) -> str:
        states = f"{len(self)} state{'s' * (len(self) != 1)}"
        given = f" in dimension {self.dimension}" if self.dimension else ", by inner products"
        if self._problem.kind in FAMILIES:
            given = f" of the family {self._problem.kind}"
        return (f"{self.name!r}: " if self.name else "") + states + given

    def __repr__(self) -> str:
        return f"<Ensemble {self}>"


def _check_keywords(keywords: Mapping[str, object], known: Collection[str]) -> None:
    """Other keys of an ensemble file would silently replace the arguments."""
    if "priors" in keywords:
        raise InputError(
            "priors is no keyword. from_states, from_overlaps and from_family take them as probs."
        )
    read_object(keywords, optional=known)


def problem_of(ensemble: object) -> Problem:
    if isinstance(ensemble, str):
        raise InputError(f"expected an Ensemble, found text. Pass medsym.load({quoted(ensemble)}).")
    if isinstance(getattr(ensemble, "ensemble", None), Ensemble):
        raise InputError("expected an Ensemble, found an object that has one. Pass its .ensemble.")
    if not isinstance(ensemble, Ensemble):
        raise InputError(
            f"expected an Ensemble, found a value of type {type(ensemble).__name__}. Build one "
            "with Ensemble.from_states, Ensemble.from_gram or medsym.load."
        )
    return ensemble._problem


def load(
    source: FilePath,
    probs: object = None,
    *,
    layout: str | None = None,
    variable: str | None = None,
    decimal: str | None = None,
    headers: str | None = None,
    imaginary: str | None = None,
    repair: bool = True,
) -> Ensemble:
    """Read a file, standard input for "-", or else a shipped ensemble, such as "paper".

    The file is an ensemble file, or a bare matrix as text, .npy, .npz, .mat or .xlsx. `probs` is
    a list or a file. The keywords settle what the file leaves open, as the flags of the same
    names do: see docs/files.md. Check `notes` for what was assumed.
    """
    hints = Hints(decimal, headers, imaginary, variable)
    as_path(source)
    if source == "-" and isinstance(probs, str) and probs == "-":
        raise InputError("standard input can be read only once. Give the priors in another way.")
    with located(str(source)):
        draft = from_file(_find(source), hints, layout, probs is not None, repair)
    if probs is not None:
        give_priors(draft, probs, decimal)
    with located(str(source)):
        return Ensemble._from_draft(draft)


def _find(source: FilePath) -> FilePath:
    shipped = {path.stem: path for path in SHIPPED.glob("*.json")}
    try:
        exists, is_folder = source == "-" or Path(source).exists(), Path(source).is_dir()
    except OSError as error:
        raise InputError(f"cannot read the file ({error.strerror}). Check the path.") from None
    if isinstance(source, str) and source in shipped and (is_folder or not exists):
        return shipped[source]
    if not exists and source in FAMILIES:
        parameters = " and ".join(FAMILIES[str(source)].parameters)
        raise InputError(f"this family needs its parameters. Give {parameters}.")
    if not exists:
        close = difflib.get_close_matches(str(source).lower(), [*shipped, *FAMILIES])
        guess = f" Did you mean {' or '.join(close)}?" if close else ""
        raise InputError(
            f"no such file.{guess} Check the path, or name an ensemble that medsym library lists."
        )
    return source


def _read_problem(document: Mapping[str, object]) -> Problem:
    kinds = [kind for kind in (*KINDS, "family") if kind in document]
    if len(kinds) != 1:
        found = " and ".join(kinds) or "none"
        raise InputError(f"give exactly one of {', '.join(KINDS)}, family; found {found}.")
    problem = read_family(document) if "family" in document else _read_typed(document)
    if document.get("priors") is not None:
        if not problem.takes_priors:
            raise InputError(
                f'priors: "{problem.kind}" already holds the priors. Give no others, or give '
                f'the ensemble as "{"states" if problem.dimension else "overlaps"}".'
            )
        problem.weights = read_vector(document["priors"], "priors")
    validate(problem)
    return problem


def _read_typed(document: Mapping[str, object]) -> Problem:
    kind = next(kind for kind in KINDS if kind in document)
    for name in PARAMETERS:
        if name in document:
            raise InputError(f'{name} is a parameter of a family. Remove it, or give "family".')
    return TypedProblem(kind, read_rows(document[kind], kind))


def _read_text(value: object, place: str) -> str | None:
    if value is not None and not isinstance(value, str):
        raise InputError(f"{place}: expected text, found {kind_of(value)}. Put it in quotes.")
    return value


def _read_labels(value: object, size: int) -> tuple[str, ...] | None:
    if value is None:
        return None
    labels = read_list(value, "labels")
    if len(labels) != size:
        raise InputError(f"labels: found {len(labels)} for {size} states. Give one for each state.")
    return tuple(_read_text(text, f"labels, entry {i}") or "" for i, text in enumerate(labels, 1))

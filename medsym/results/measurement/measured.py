"""All that a result with a measurement offers, whatever the task and the states."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import TYPE_CHECKING

from medsym.arithmetic.decimals import upper_bound_text
from medsym.documents import FilePath
from medsym.ensembles.problem import Problem
from medsym.inputs.ensemble import Ensemble, origin_of, states_of
from medsym.results import bases
from medsym.results.arrays import EnclosureArray
from medsym.results.bases import Basis
from medsym.results.enclosure import Enclosure, interval_of
from medsym.results.measurement.balls import Source
from medsym.results.measurement.dilation import Dilation, dilation_of
from medsym.results.measurement.view import Captions, Exhibit, View, priors_of
from medsym.results.pure_only import PureOnlyError
from medsym.saving import figure_format, require_writable

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LONG = 64
_WEIGHT_DIGITS = 6


class Measured(ABC):
    """Each part is proved on first use. Matrices are enclosed to `digits` decimal places."""

    ensemble: Ensemble
    digits: int

    def _offer(self, source: Source, basis: Basis) -> None:
        if basis.name == "standard":
            basis = replace(basis, dims=origin_of(self.ensemble).dims)
        self._shown = self._orthonormal = self._whole = View(source, basis, self.digits)
        # Probabilities come from a basis that cuts nothing off.
        if basis.is_skew or basis.name == "fock":
            self._whole = View(
                source, bases.orthonormal_basis(states_of(self.ensemble)), self.digits
            )
        if basis.is_skew:
            self._orthonormal = self._whole

    @abstractmethod
    def _captions(self) -> Captions: ...

    @property
    def basis(self) -> str:
        """That of all vectors and operators. All but "weighted_states" are orthonormal."""
        return self._shown.basis.name

    @property
    def povm(self) -> EnclosureArray:
        """One operator for each outcome, each computed when it is indexed.

        The first that is not zero also takes any space that no state reaches.
        """
        return self._shown.enclosed(self._shown.povm)

    @property
    def pgm_povm(self) -> EnclosureArray:
        """The operators ρ^-½·pᵢρᵢ·ρ^-½ of the pretty good measurement, laid out like `povm`.

        For thermal states it is that of the certificate's vectors. If a note doubts the
        rank, the inverse is taken on the span that was found.
        """
        return self._shown.enclosed(self._shown.pretty_good)

    @property
    def priors(self) -> EnclosureArray:
        """Scaled to sum to one."""
        return priors_of(self.ensemble, self.digits)

    @property
    def states(self) -> EnclosureArray:
        """Row i is the unit vector |ψᵢ⟩, or zero if the input has none for a prior of zero.

        The bases "weighted_states" and "certificate" hold only a part of a state that is not sent.
        """
        if not isinstance(states_of(self.ensemble), Problem):
            raise PureOnlyError(
                "states is defined for pure states only, and these are mixed. Use density_matrices."
            )
        return self._shown.kets()

    @property
    def density_matrices(self) -> EnclosureArray:
        """Each ρᵢ, of trace one, or the part of it that the basis holds."""
        return self._shown.enclosed(self._shown.states)

    @property
    def outcome_probabilities(self) -> EnclosureArray:
        """Row i, entry j is P(j | i), the probability of outcome j when state i is sent."""
        return self._whole.table()

    @property
    def cut_off_weight(self) -> Enclosure | None:
        """The most that any state has outside the Fock basis, or None in any other basis.

        The states are not renormalised. A probability that is computed from the matrices can be off
        by twice the square root of this.
        """
        return bases.cut_off_weight(states_of(self.ensemble), self._shown.basis)

    def dilation(self) -> Dilation:
        """A unitary, and the outcome of each basis vector, which together realise the POVM.

        It is in `basis`, or in "square_root" if that is skew.
        """
        return dilation_of(self._orthonormal.povm, self._orthonormal.basis.name)

    def save(self, path: FilePath) -> None:
        """Write the POVM, the states and the priors as .npz, .mat, .json or .tex, in one step.

        They are in `basis`, or in "square_root" if that is skew. The file that the ensemble was
        loaded from is never overwritten.
        """
        from medsym.results.measurement.files import save

        save(path, self._exhibit())

    def plot(self, path: FilePath | None = None) -> Figure:
        """Draw P(j | i), with the Bloch sphere of qubits or the constellation of coherent states.

        It returns the figure, and saves it if `path` ends in .png, .pdf or .svg.
        """
        from medsym.results.canvas import saved
        from medsym.results.measurement.figure import measurement_figure

        if path is not None:
            figure_format(path)
            require_writable(path)
        return saved(measurement_figure(self._exhibit()), path)

    def _exhibit(self) -> Exhibit:
        return Exhibit(self.ensemble, self._captions(), self._orthonormal, self._whole)

    def _basis_keys(self) -> dict[str, object]:
        """For JSON."""
        return bases.described(states_of(self.ensemble), self._shown.basis)

    def _povm_keys(self) -> dict[str, object]:
        """For JSON. Unless their basis was asked for, long kets would fill it with idle space."""
        view, states = self._shown, states_of(self.ensemble)
        is_long = isinstance(states, Problem) and (states.dimension or 0) > max(states.size, _LONG)
        if is_long and not view.basis.is_chosen:
            view = View(view.source, Basis("square_root"), self.digits)
        return {
            "povm": view.enclosed(view.povm).to_strings(),
            **bases.described(states, view.basis),
        }

    def _basis_rows(self) -> list[list[str]]:
        """For the report, unless the basis is the user's own."""
        if self.basis == "standard":
            return []
        rows = [["Basis of the POVM", str(self._shown.basis)]]
        if (weight := self.cut_off_weight) is not None:
            most = upper_bound_text(interval_of(weight).high, _WEIGHT_DIGITS)
            rows.append(["Weight cut off", f"{most}, at most, of any state"])
        return rows

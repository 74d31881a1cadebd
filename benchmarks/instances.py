"""Mixed ensembles, and tasks on any ensemble, with the work that medsym does on them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

import medsym
from benchmarks import cases, sdp
from benchmarks.cases import Array, error_of
from benchmarks.tables import Comparison
from benchmarks.timing import Timing, Work, in_child

_OUR_SECONDS = 60


@dataclass(frozen=True, eq=False)
class Instance:
    name: str
    states: Array  # vectors in rows, or a stack of density matrices, of any scale
    priors: Array
    task: str = "min_error"

    def ensemble(self) -> medsym.Ensemble:
        key = "states" if self.states.ndim == 2 else "density_matrices"
        return medsym.Ensemble({key: self.states, "priors": self.priors})

    def proved(self, digits: int) -> Fraction:
        if self.task == "min_error":
            value = medsym.solve(self.ensemble(), digits).success_probability
        else:
            value = getattr(medsym, self.task)(self.ensemble(), digits).value
        return Fraction(value.to_dict()["value"])

    def normalised(self) -> tuple[Array, Array]:
        """The states and priors for a peer. Vectors become columns in their span."""
        priors = self.priors / self.priors.sum()
        if self.states.ndim == 3:
            return self.states / _traces(self.states)[:, None, None], priors
        vectors = sdp.root(cases.gram_of(self.states, self.priors)).T
        return (vectors / np.sqrt(priors)[:, None])[:, :, None], priors

    def weighted(self) -> Array:
        matrices, priors = self.normalised()
        return np.asarray(matrices * priors[:, None, None])


def estimating(instance: Instance) -> Work:
    """This builds the ensemble each time, so no run gains from what another has cached."""
    warm_up(instance.task)

    def work() -> float:
        found: Any = medsym.estimate(instance.ensemble(), task=instance.task)
        return float(found.success_probability if instance.task == "min_error" else found.value)

    return work


def proving(instance: Instance, digits: int) -> Work:
    warm_up(instance.task)
    return lambda: instance.proved(digits)


def warm_up(task: str = "min_error") -> None:
    """Load what medsym imports on first use, since imports are not timed for the peers either."""
    replace(random_mixed(3, 2), task=task).proved(5)


def side_by_side(
    instance: Instance,
    peers: Mapping[str, Timing],
    digits: int,
    speed_ups: tuple[int, int] | None,
    most_error: float | None = None,
) -> Iterator[Comparison]:
    """`estimate` and the proof beside each peer. The targets are those against toqito."""
    estimate = in_child(estimating, instance, limit=_OUR_SECONDS)
    proof = in_child(proving, instance, digits, limit=_OUR_SECONDS)

    def error(timing: Timing) -> Fraction | None:
        return None if proof.answer is None else error_of(timing.answer, proof.answer)

    for_estimate, for_proof = speed_ups or (None, None)
    for work, ours, our_error, speed_up, bound in (
        ("`estimate`", estimate, error(estimate), for_estimate, most_error),
        (proof_name(digits), proof, None, for_proof, None),
    ):
        for name, theirs in peers.items():
            row = Comparison(work, instance.name, ours, name, theirs, our_error, error(theirs))
            judged = replace(row, least_speed_up=speed_up, most_error=bound)
            yield judged if speed_ups and name == "toqito" else row


def proof_name(digits: int) -> str:
    return f"{digits} digits"


def random_mixed(size: int, dimension: int) -> Instance:
    """The states AA†, for square A with complex normal entries."""
    A, priors = cases.random_states(size, dimension, dimension)
    return Instance(f"n={size}, d={dimension}", _hermitian(A @ A.conj().mT), priors[:, 0])


def near_tie(size: int, dimension: int) -> Instance:
    """Commuting states that share their largest entries, until a rotation in floats parts them."""
    rng = np.random.default_rng(dimension)
    entries = rng.permuted(np.tile(1 + np.arange(dimension) % 3, (size, 1)), axis=1)
    U = np.linalg.qr(cases.random_states(dimension, dimension)[0])[0]
    matrices = _hermitian(U * entries[:, None, :] @ U.conj().T)
    return Instance(f"tie, n={size}, d={dimension}", matrices, np.ones(size))


def in_integers(instance: Instance) -> Instance:
    """The p_j ρ_j rounded to 40-bit integers, which floats and decimals both hold exactly."""
    R = instance.weighted()
    R = np.round(R / np.abs(R).max() * 2.0**40)
    return replace(instance, states=R, priors=_traces(R))


def _traces(matrices: Array) -> Array:
    return np.asarray(np.trace(matrices, axis1=1, axis2=2).real)


def _hermitian(matrices: Array) -> Array:
    return np.asarray((matrices + matrices.conj().mT) / 2)

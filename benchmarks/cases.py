"""The ensembles that are timed, and the values that answers are checked against."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

import medsym

Array = NDArray[Any]


@dataclass(frozen=True, eq=False)
class Case:
    name: str
    document: Mapping[str, Any]  # what a user would hand to Ensemble

    @cached_property
    def gram(self) -> Array:
        """G in float64. It is real where it can be, for medsym and its peers alike."""
        if "states" in self.document:
            return gram_of(self.document["states"], self.document["priors"])
        G = medsym.Ensemble(self.document).approx_gram()
        return G if G.imag.any() else G.real.copy()

    def solve(self, digits: int) -> medsym.Solution:
        return medsym.solve(medsym.Ensemble(self.document), digits)

    def estimate(self) -> float:
        return float(medsym.estimate(self.gram).success_probability)

    @cached_property
    def certified(self) -> Fraction:
        """P_s to more digits than any answer that is checked against it."""
        solution = self.solve(20 if len(self.gram) > 20 else 60)
        return Fraction(solution.success_probability.to_dict()["value"])


def error_of(answer: float | Fraction | None, reference: Fraction) -> Fraction | None:
    return None if answer is None else abs(Fraction(answer) - reference)


def gram_of(states: Array, priors: Array) -> Array:
    """G for states in rows, or a stack of G for a stack of them."""
    lengths = np.sqrt(priors / priors.sum(axis=-1, keepdims=True)) / np.linalg.norm(states, axis=-1)
    weighted = states * lengths[..., None]
    return np.asarray(weighted.conj() @ weighted.mT)


def random_states(*shape: int) -> tuple[Array, Array]:
    """Complex states of this shape, the last axis their dimension, and priors from 0.5 to 1.5."""
    rng = np.random.default_rng(shape[-2])
    return rng.normal(size=shape) + 1j * rng.normal(size=shape), rng.uniform(0.5, 1.5, shape[:-1])


@cache
def random(size: int, dimension: int | None = None) -> Case:
    states, priors = random_states(size, dimension or 2 * size)
    return Case(f"random, n = {size:,}", {"states": states, "priors": priors})


@cache
def skewed(size: int) -> Case:
    document = {**random(size).document, "priors": np.logspace(0, -6, size)}
    return Case(f"skewed priors, n = {size}", document)


@cache
def change_point(size: int) -> Case:
    document = {"family": "change_point", "length": size, "overlap": "0.9"}
    return Case(f"change point, n = {size}", document)


@cache
def qam(order: int, photons: str) -> Case:
    name = f"{order}-QAM, {photons} photon{'s' * (photons != '1')}"
    return Case(name, {"family": "qam", "order": order, "photons": photons})


def in_integers(case: Case) -> Case:
    """The case with G rounded to 48-bit integers, which floats and decimals both hold exactly."""
    G = case.gram / np.abs(case.gram).max() * 2.0**47
    return Case(case.name, {"gram": np.round(G + G.conj().T)})

"""Minimum-error discrimination of pure quantum states, to any number of digits, with a proof.

The names in `__all__` are the whole public interface. Modules below this one are private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from medsym.errors import CertificateError, InputError, MedsymError, UndecidedError

if TYPE_CHECKING:
    from medsym.inputs.ensemble import Ensemble, load
    from medsym.paper.algorithms.approximation import Approximation
    from medsym.paper.algorithms.barrier import barrier
    from medsym.paper.algorithms.newton import newton
    from medsym.paper.algorithms.series import Series
    from medsym.paper.algorithms.taylor import Continuation, taylor
    from medsym.paper.equations.derivation import Equations, derive
    from medsym.paper.maps import R, R_inverse, pretty_good_measurement
    from medsym.paper.radius.analysis import radius
    from medsym.paper.radius.bounds import RadiusBounds
    from medsym.paper.radius.estimates import RadiusEstimate, estimate_radius
    from medsym.paper.radius.result import Radius, Singularity
    from medsym.paper.surveys.approach import BoundaryStudy, approach_boundary
    from medsym.paper.surveys.radius_map import RadiusMap, radius_map
    from medsym.paper.theorems.report import Check, TheoremReport, theorems
    from medsym.paper.theorems.second_proof import KrawczykProof, krawczyk
    from medsym.proof.checker import Verification, verify
    from medsym.references.reference import Reference, library
    from medsym.results.arrays import EnclosureArray
    from medsym.results.enclosure import ComplexEnclosure, Enclosure
    from medsym.results.solution import Solution
    from medsym.search.history import Stage
    from medsym.studies.experiments.running import experiment
    from medsym.studies.experiments.summary import Experiment
    from medsym.studies.sweeps.result import Sweep
    from medsym.studies.sweeps.running import sweep
    from medsym.tasks.certify.assessment import Assessment
    from medsym.tasks.certify.certifying import certify
    from medsym.tasks.estimate import Estimate, estimate
    from medsym.tasks.exact.result import ExactValue
    from medsym.tasks.exact.search import exact
    from medsym.tasks.solve import solve

__version__ = "0.1.0"
__all__ = [
    "Approximation",
    "Assessment",
    "BoundaryStudy",
    "CertificateError",
    "Check",
    "ComplexEnclosure",
    "Continuation",
    "Enclosure",
    "EnclosureArray",
    "Ensemble",
    "Equations",
    "Estimate",
    "ExactValue",
    "Experiment",
    "InputError",
    "KrawczykProof",
    "MedsymError",
    "R",
    "R_inverse",
    "Radius",
    "RadiusBounds",
    "RadiusEstimate",
    "RadiusMap",
    "Reference",
    "Series",
    "Singularity",
    "Solution",
    "Stage",
    "Sweep",
    "TheoremReport",
    "UndecidedError",
    "Verification",
    "approach_boundary",
    "barrier",
    "certify",
    "derive",
    "estimate",
    "estimate_radius",
    "exact",
    "experiment",
    "krawczyk",
    "library",
    "load",
    "newton",
    "pretty_good_measurement",
    "radius",
    "radius_map",
    "solve",
    "sweep",
    "taylor",
    "theorems",
    "verify",
]

# Names load on first use, so that checking a certificate never loads a solver.
_HOMES = {
    "tasks.exact.result": ("ExactValue",),
    "tasks.exact.search": ("exact",),
    "tasks.certify.assessment": ("Assessment",),
    "tasks.certify.certifying": ("certify",),
    "paper.radius.analysis": ("radius",),
    "paper.radius.bounds": ("RadiusBounds",),
    "paper.radius.result": ("Radius", "Singularity"),
    "paper.radius.estimates": ("RadiusEstimate", "estimate_radius"),
    "paper.surveys.approach": ("BoundaryStudy", "approach_boundary"),
    "paper.surveys.radius_map": ("RadiusMap", "radius_map"),
    "studies.experiments.running": ("experiment",),
    "studies.experiments.summary": ("Experiment",),
    "studies.sweeps.result": ("Sweep",),
    "studies.sweeps.running": ("sweep",),
    "paper.theorems.report": ("Check", "TheoremReport", "theorems"),
    "inputs.ensemble": ("Ensemble", "load"),
    "paper.maps": ("R", "R_inverse", "pretty_good_measurement"),
    "proof.checker": ("Verification", "verify"),
    "references.reference": ("Reference", "library"),
    "results.arrays": ("EnclosureArray",),
    "results.enclosure": ("ComplexEnclosure", "Enclosure"),
    "paper.theorems.second_proof": ("KrawczykProof", "krawczyk"),
    "results.solution": ("Solution",),
    "paper.algorithms.taylor": ("Continuation", "taylor"),
    "paper.algorithms.series": ("Series",),
    "paper.algorithms.approximation": ("Approximation",),
    "paper.algorithms.barrier": ("barrier",),
    "tasks.estimate": ("Estimate", "estimate"),
    "search.history": ("Stage",),
    "paper.algorithms.newton": ("newton",),
    "tasks.solve": ("solve",),
    "paper.equations.derivation": ("Equations", "derive"),
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(import_module(f"medsym.{module}"), name)
            return globals()[name]
    raise AttributeError(f"module 'medsym' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

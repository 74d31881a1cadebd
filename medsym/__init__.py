"""Minimum-error discrimination of pure quantum states, to any number of digits, with a proof.

The names in `__all__` are the whole public interface. Modules below this one are private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from medsym.errors import CertificateError, InputError, MedsymError, UndecidedError

if TYPE_CHECKING:
    from medsym.algebraic.result import ExactValue
    from medsym.algebraic.search import exact
    from medsym.answers.assessment import Assessment
    from medsym.answers.certifying import certify
    from medsym.checks.report import Check, TheoremReport, theorems
    from medsym.convergence.analysis import radius
    from medsym.convergence.bounds import RadiusBounds
    from medsym.convergence.result import Radius, Singularity
    from medsym.ensembles.ensemble import Ensemble, load
    from medsym.maps import R, R_inverse, pretty_good_measurement
    from medsym.proof.checker import Verification, verify
    from medsym.references.reference import Reference, library
    from medsym.results.arrays import EnclosureArray
    from medsym.results.enclosure import ComplexEnclosure, Enclosure
    from medsym.results.second_proof import KrawczykProof, krawczyk
    from medsym.results.solution import Solution
    from medsym.series.continuation import Continuation, taylor
    from medsym.series.estimates import RadiusEstimate, estimate_radius
    from medsym.series.series import Series
    from medsym.solvers.approximation import Approximation
    from medsym.solvers.barrier import barrier
    from medsym.solvers.estimate import Estimate, estimate
    from medsym.solvers.history import Stage
    from medsym.solvers.paper_newton import newton
    from medsym.solving import solve
    from medsym.studies.approach import BoundaryStudy, approach_boundary
    from medsym.studies.experiments.running import experiment
    from medsym.studies.experiments.summary import Experiment
    from medsym.studies.radius_map import RadiusMap, radius_map
    from medsym.studies.sweeps.result import Sweep
    from medsym.studies.sweeps.running import sweep
    from medsym.symbolic.derivation import Equations, derive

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
    "algebraic.result": ("ExactValue",),
    "algebraic.search": ("exact",),
    "answers.assessment": ("Assessment",),
    "answers.certifying": ("certify",),
    "convergence.analysis": ("radius",),
    "convergence.bounds": ("RadiusBounds",),
    "convergence.result": ("Radius", "Singularity"),
    "series.estimates": ("RadiusEstimate", "estimate_radius"),
    "studies.approach": ("BoundaryStudy", "approach_boundary"),
    "studies.radius_map": ("RadiusMap", "radius_map"),
    "studies.experiments.running": ("experiment",),
    "studies.experiments.summary": ("Experiment",),
    "studies.sweeps.result": ("Sweep",),
    "studies.sweeps.running": ("sweep",),
    "checks.report": ("Check", "TheoremReport", "theorems"),
    "ensembles.ensemble": ("Ensemble", "load"),
    "maps": ("R", "R_inverse", "pretty_good_measurement"),
    "proof.checker": ("Verification", "verify"),
    "references.reference": ("Reference", "library"),
    "results.arrays": ("EnclosureArray",),
    "results.enclosure": ("ComplexEnclosure", "Enclosure"),
    "results.second_proof": ("KrawczykProof", "krawczyk"),
    "results.solution": ("Solution",),
    "series.continuation": ("Continuation", "taylor"),
    "series.series": ("Series",),
    "solvers.approximation": ("Approximation",),
    "solvers.barrier": ("barrier",),
    "solvers.estimate": ("Estimate", "estimate"),
    "solvers.history": ("Stage",),
    "solvers.paper_newton": ("newton",),
    "solving": ("solve",),
    "symbolic.derivation": ("Equations", "derive"),
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(import_module(f"medsym.{module}"), name)
            return globals()[name]
    raise AttributeError(f"module 'medsym' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

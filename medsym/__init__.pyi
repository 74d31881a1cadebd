# What type checkers and editors read. __init__.py loads the same names on first use.
from medsym.errors import CertificateError, InputError, InputWarning, MedsymError, UndecidedError
from medsym.inputs.ensemble import Ensemble
from medsym.inputs.loading import load
from medsym.paper.algorithms.approximation import Approximation
from medsym.paper.algorithms.barrier import barrier
from medsym.paper.algorithms.newton import newton
from medsym.paper.algorithms.series import Series
from medsym.paper.algorithms.taylor import Continuation
from medsym.paper.continuation.taylor import taylor
from medsym.paper.equations.derivation import Equations, derive
from medsym.paper.maps import R, R_inverse, pretty_good_measurement
from medsym.paper.radius.analysis import radius
from medsym.paper.radius.bounds import RadiusBounds
from medsym.paper.radius.estimates import RadiusEstimate, estimate_radius
from medsym.paper.radius.findings import Singularity
from medsym.paper.radius.result import Radius
from medsym.paper.surveys.approach import BoundaryStudy, approach_boundary
from medsym.paper.surveys.radius_map import RadiusMap, radius_map
from medsym.paper.theorems.report import Check, TheoremReport, theorems
from medsym.paper.theorems.second_proof import KrawczykProof, krawczyk
from medsym.references.reference import Reference, library
from medsym.results.arrays import EnclosureArray
from medsym.results.enclosure import ComplexEnclosure, Enclosure
from medsym.results.measurement.dilation import Dilation
from medsym.results.solution import Solution
from medsym.results.task_solution import TaskSolution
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
from medsym.tasks.others.estimates import TaskEstimate
from medsym.tasks.others.functions import bayes, exclusion, inconclusive, minimax
from medsym.tasks.others.unambiguous import unambiguous
from medsym.tasks.solve import solve
from medsym.tasks.verify import Verification, verify

__version__: str
__all__ = [
    "Approximation",
    "Assessment",
    "BoundaryStudy",
    "CertificateError",
    "Check",
    "ComplexEnclosure",
    "Continuation",
    "Dilation",
    "Enclosure",
    "EnclosureArray",
    "Ensemble",
    "Equations",
    "Estimate",
    "ExactValue",
    "Experiment",
    "InputError",
    "InputWarning",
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
    "TaskEstimate",
    "TaskSolution",
    "TheoremReport",
    "UndecidedError",
    "Verification",
    "approach_boundary",
    "barrier",
    "bayes",
    "certify",
    "derive",
    "estimate",
    "estimate_radius",
    "exact",
    "exclusion",
    "experiment",
    "inconclusive",
    "krawczyk",
    "library",
    "load",
    "minimax",
    "newton",
    "pretty_good_measurement",
    "radius",
    "radius_map",
    "solve",
    "sweep",
    "taylor",
    "theorems",
    "unambiguous",
    "verify",
]

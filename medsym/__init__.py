"""The best measurement for telling quantum states apart, to any number of digits, with a proof.

The states may be pure or mixed, and the aim may be the least error or one of five other tasks.
The names in `__all__` are the whole public interface. Modules below this one are private.
"""

from importlib import import_module

__version__ = "0.2.0"

# Names load on first use, so that checking a certificate never loads a search.
_HOMES = {
    "errors": ("CertificateError", "InputError", "InputWarning", "MedsymError", "UndecidedError"),
    "inputs.ensemble": ("Ensemble",),
    "inputs.loading": ("load",),
    "paper.algorithms.approximation": ("Approximation",),
    "paper.algorithms.barrier": ("barrier",),
    "paper.algorithms.newton": ("newton",),
    "paper.algorithms.series": ("Series",),
    "paper.algorithms.taylor": ("Continuation",),
    "paper.continuation.taylor": ("taylor",),
    "paper.equations.derivation": ("Equations", "derive"),
    "paper.maps": ("R", "R_inverse", "pretty_good_measurement"),
    "paper.radius.analysis": ("radius",),
    "paper.radius.bounds": ("RadiusBounds",),
    "paper.radius.estimates": ("RadiusEstimate", "estimate_radius"),
    "paper.radius.findings": ("Singularity",),
    "paper.radius.result": ("Radius",),
    "paper.surveys.approach": ("BoundaryStudy", "approach_boundary"),
    "paper.surveys.radius_map": ("RadiusMap", "radius_map"),
    "paper.theorems.report": ("Check", "TheoremReport", "theorems"),
    "paper.theorems.second_proof": ("KrawczykProof", "krawczyk"),
    "references.reference": ("Reference", "library"),
    "results.arrays": ("EnclosureArray",),
    "results.enclosure": ("ComplexEnclosure", "Enclosure"),
    "results.measurement.dilation": ("Dilation",),
    "results.solution": ("Solution",),
    "results.task_solution": ("TaskSolution",),
    "search.history": ("Stage",),
    "studies.experiments.running": ("experiment",),
    "studies.experiments.summary": ("Experiment",),
    "studies.sweeps.result": ("Sweep",),
    "studies.sweeps.running": ("sweep",),
    "tasks.certify.assessment": ("Assessment",),
    "tasks.certify.certifying": ("certify",),
    "tasks.estimate": ("Estimate", "estimate"),
    "tasks.exact.result": ("ExactValue",),
    "tasks.exact.search": ("exact",),
    "tasks.others.estimates": ("TaskEstimate",),
    "tasks.others.functions": ("bayes", "exclusion", "inconclusive", "minimax"),
    "tasks.others.unambiguous": ("unambiguous",),
    "tasks.solve": ("solve",),
    "tasks.verify": ("Verification", "verify"),
}
__all__ = sorted(name for names in _HOMES.values() for name in names)


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(import_module(f"medsym.{module}"), name)
            return globals()[name]
    raise AttributeError(f"module 'medsym' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

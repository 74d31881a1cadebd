"""Minimum-error discrimination of pure quantum states, to any number of digits, with a proof.

The names in `__all__` are the whole public interface. Modules below this one are private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from medsym.errors import CertificateError, InputError, MedsymError, UndecidedError

if TYPE_CHECKING:
    from medsym.ensembles.ensemble import Ensemble, load
    from medsym.proof.checker import Verification, verify
    from medsym.results.arrays import EnclosureArray
    from medsym.results.enclosure import ComplexEnclosure, Enclosure
    from medsym.results.solution import Solution
    from medsym.solvers.estimate import Estimate, estimate
    from medsym.solving import solve

__version__ = "0.1.0"
__all__ = [
    "CertificateError",
    "ComplexEnclosure",
    "Enclosure",
    "EnclosureArray",
    "Ensemble",
    "Estimate",
    "InputError",
    "MedsymError",
    "Solution",
    "UndecidedError",
    "Verification",
    "estimate",
    "load",
    "solve",
    "verify",
]

# Names load on first use, so that checking a certificate never loads a solver.
_HOMES = {
    "ensembles.ensemble": ("Ensemble", "load"),
    "proof.checker": ("Verification", "verify"),
    "results.arrays": ("EnclosureArray",),
    "results.enclosure": ("ComplexEnclosure", "Enclosure"),
    "results.solution": ("Solution",),
    "solvers.estimate": ("Estimate", "estimate"),
    "solving": ("solve",),
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(import_module(f"medsym.{module}"), name)
            return globals()[name]
    raise AttributeError(f"module 'medsym' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

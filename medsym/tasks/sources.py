"""What every task takes as its ensemble. The paper's methods, a layer below, take the same."""

from medsym.inputs.sources import Source, as_ensemble

__all__ = ["Source", "as_ensemble"]

"""Say how rows of amplitudes were read, where their shape could mean something else."""

from medsym.arithmetic.exact import Rational
from medsym.ensembles.families import Optical
from medsym.ensembles.problem import States
from medsym.ensembles.thermal import ThermalStates


def mode_notes(states: States) -> list[str]:
    if not isinstance(states, Optical | ThermalStates) or states.kind != "coherent":
        return []
    rows = states.amplitudes() if isinstance(states, Optical) else states.amplitudes
    if len(rows) == 1 < len(rows[0]):
        return [
            f"The one row of amplitudes was read as one state of {len(rows[0]):,} modes. For "
            "states of one mode, give a flat list."
        ]
    are_real = not any(isinstance(z, Rational) and z.imag for row in rows for z in row)
    if len(rows[0]) == 2 and are_real:
        return [
            "Each row of amplitudes was read as two modes. If the rows are real and imaginary "
            'parts, write each as one number, like "1-2i".'
        ]
    return []

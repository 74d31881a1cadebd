"""Which source serves the witness of which states."""

from medsym.ensembles.mixed import DensityMatrices
from medsym.ensembles.problem import Problem
from medsym.ensembles.thermal import ThermalStates
from medsym.proving import Goal
from medsym.results.witnessed import WitnessedMeasurement
from medsym.tasks.measurement.matrices import MatrixSource
from medsym.tasks.measurement.thermal import ThermalSource
from medsym.tasks.measurement.witnessed import PureSource, WitnessedSource


def source_of(measurement: WitnessedMeasurement, goal: Goal) -> WitnessedSource:
    states = measurement.states
    if isinstance(states, ThermalStates):
        return ThermalSource(measurement, goal, states)
    if isinstance(states, DensityMatrices):
        return MatrixSource(measurement, goal, states)
    assert isinstance(states, Problem)
    return PureSource(measurement, goal, states)

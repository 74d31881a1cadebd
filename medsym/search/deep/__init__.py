"""An interior-point method for tasks with multipliers that takes floats to a gap near 10⁻²⁶."""

"""The radius over many lines: towards the boundary, and across a plane."""

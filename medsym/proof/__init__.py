"""Everything that a certified claim rests on. Nothing here imports a solver."""

"""medsym's benchmarks. Run `python -m benchmarks --help` in a clone."""

from pathlib import Path

ROOT = Path(__file__).parents[1]

"""Regenerate the library: python -m medsym.references"""

import argparse

from medsym.references.regeneration import regenerate
from medsym.references.shelf import CERTIFICATES, ENSEMBLES

if __name__ == "__main__":
    argparse.ArgumentParser(prog="python -m medsym.references", description=__doc__).parse_args()
    regenerate(ENSEMBLES, CERTIFICATES, print)

"""Regenerate the library: python -m medsym.references"""

import argparse

from medsym.inputs.names import SHIPPED
from medsym.references.regeneration import regenerate
from medsym.references.shelf import CERTIFICATES

if __name__ == "__main__":
    argparse.ArgumentParser(prog="python -m medsym.references", description=__doc__).parse_args()
    regenerate(SHIPPED, CERTIFICATES, print)

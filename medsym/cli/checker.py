"""Print a second checker of certificates: one file that needs only Python."""

import argparse
import sys
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Save it with: medsym checker > check.py. Then: python check.py CERTIFICATE"


def main(options: argparse.Namespace) -> None:
    # As bytes, since Python reads source as UTF-8 whatever the console's encoding is.
    sys.stdout.buffer.write((Path(__file__).parents[1] / "standalone" / "check.py").read_bytes())

"""python -m medsym"""

from medsym.cli.main import run

if __name__ == "__main__":
    run()

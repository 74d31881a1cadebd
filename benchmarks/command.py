"""The sections, and the command that runs them."""

import argparse
import subprocess
import sys
import time
from collections.abc import Callable, Sequence

from benchmarks import (
    ROOT,
    boundary,
    calibration,
    certified,
    estimates,
    growth,
    mixed,
    page,
    paper_methods,
    peers,
    radii,
    references,
    tasks,
    thermal,
)
from benchmarks.condensing import condensed
from benchmarks.tables import Report

Section = Callable[[bool], Report]


def _script(module: str, summary: str) -> Section:
    """A section from a module whose `main` prints a table, and returns 1 if it misses a target."""

    def run(quick: bool) -> Report:
        if quick:
            return Report("Skipped: this section has no quick form.", missed=False)
        command = [sys.executable, "-X", "utf8", "-m", f"benchmarks.{module}"]
        done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, encoding="utf-8")
        if not done.stdout.strip():
            return Report(f"Failed with status {done.returncode}.", missed=True)
        return Report(done.stdout.strip(), missed=done.returncode != 0)

    run.__doc__ = summary
    return run


_DEFAULT: dict[str, Section] = {
    "estimate": estimates.cost,
    "fixed-point": estimates.race,
    "peers": peers.compare,
    "certified": certified.cost,
    "startup": certified.startup,
    "growth": growth.measure,
}
SECTIONS: dict[str, Section] = {
    **_DEFAULT,
    "references": references.measure,
    "boundary": boundary.measure,
    "mixed": mixed.compare,
    "mixed-growth": mixed.grow,
    "thermal": thermal.measure,
    "tasks": tasks.compare,
    "paper": paper_methods.measure,
    "radius": radii.measure,
    "calibration": calibration.measure,
    "reading": _script("reading", "Reading large files."),
    "sweeps": _script("sweeps", "Sweeps, in one process and in several."),
}
_SOLVERS = "toqito", "cvxopt", "cvxpy", "scs", "sdpa-multiprecision"
_PEERS = {"peers": _SOLVERS, "mixed": (*_SOLVERS, "qics"), "tasks": _SOLVERS[:2]}


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    options = parser.parse_args(arguments)
    names = list(SECTIONS) if options.sections == ["all"] else options.sections or list(_DEFAULT)
    write = not (options.print_only or options.quick)
    # Faults are found now, not after minutes of measuring.
    for name in names:
        if name not in SECTIONS:
            parser.error(f"no section is named {name!r}. Choose from {', '.join(SECTIONS)}.")
        try:
            if write:
                page.with_section(page.PAGE.read_text("utf-8"), name, "")
        except LookupError as error:
            parser.error(str(error))
    missed = [name for name in names if _run(name, options.quick, write).missed]
    if missed and not options.quick:
        print(f"A target was not met in: {', '.join(missed)}.", file=sys.stderr)
        return 1
    return 0


def _run(name: str, quick: bool, write: bool) -> Report:
    print(f"## {name}\n", flush=True)
    start = time.perf_counter()
    report = SECTIONS[name](quick)
    versions = _PEERS.get(name, ())
    print(f"{report.text}\n\n{page.provenance(name, versions)}\n", flush=True)
    if write:
        manual = page.PAGE.read_text("utf-8")
        text = f"{condensed(name, report.text)}\n\n{page.footnote(manual, versions)}".strip()
        if report.plot:
            report.plot(page.IMAGES / f"{name}.png")
            text = f"![The times in the table below](images/{name}.png)\n\n{text}"
        page.PAGE.write_text(page.with_section(manual, name, text), "utf-8")
    print(f"({name} took {time.perf_counter() - start:.0f} s)\n", file=sys.stderr)
    return report


def _parser() -> argparse.ArgumentParser:
    listing = "\n".join(
        f"  {name + '*' * (name in _DEFAULT):14}{section.__doc__}"
        for name, section in SECTIONS.items()
    )
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description="Time medsym and its peers, and write the results into docs/performance.md.\n"
        "Run it on an idle machine. It exits with 1 if a target is missed.",
        epilog=f"sections (* runs by default):\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("sections", nargs="*", metavar="SECTION", help='names below, or "all"')
    parser.add_argument("--print-only", action="store_true", help="leave docs/ as it is")
    parser.add_argument(
        "--quick",
        action="store_true",
        help="try the sections on tiny ensembles: write nothing, and ignore missed targets",
    )
    return parser

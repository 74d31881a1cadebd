"""Put a section's results into docs/performance.md, with the machine that gave them."""

import os
import platform
import re
import textwrap
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from benchmarks import ROOT

PAGE = ROOT / "docs" / "performance.md"
IMAGES = ROOT / "docs" / "images"
_THREAD_VARIABLES = "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"


def with_section(page: str, name: str, text: str) -> str:
    """The page with `text` in place of whatever is between the section's markers."""
    start, end = f"<!-- benchmark {name} -->", f"<!-- end of benchmark {name} -->"
    before, _, rest = page.partition(start)
    _, found, after = rest.partition(end)
    if not found or page.count(start) != 1:
        raise LookupError(f"{PAGE.name} needs {start} once, and then {end}. Add them.")
    return f"{before}{start}\n\n{text}\n\n{end}{after}"


def provenance(name: str, peers: Iterable[str]) -> str:
    """The command, the hardware, and the versions that a section's figures depend on."""
    setting = ", ".join([_machine(), *_particulars(peers)])
    return _filled(f"From `python -m benchmarks {name}` on {setting}.")


def footnote(page: str, peers: Iterable[str]) -> str:
    """As much of that as the top of the page does not say."""
    top, particulars = " ".join(page.partition("<!--")[0].split()), _particulars(peers)
    if f"{_machine()}." not in top:
        return _filled(f"Measured on {', '.join([_machine(), *particulars])}.")
    return _filled(f"Measured with {', '.join(particulars)}.") if particulars else ""


def _machine() -> str:
    versions = filter(None, map(_version, ["numpy", "python-flint"]))
    software = ", ".join([f"Python {platform.python_version()}", *versions])
    return f"{os.cpu_count()} cores of {_processor()} ({platform.system()}), with {software}"


def _particulars(peers: Iterable[str]) -> list[str]:
    threads = [f"`{key}={os.environ[key]}`" for key in _THREAD_VARIABLES if key in os.environ]
    return [*filter(None, map(_version, peers)), *threads]


def _filled(sentence: str) -> str:
    return textwrap.fill(sentence, 100, break_on_hyphens=False)


def _version(package: str) -> str | None:
    try:
        return f"{package} {metadata.version(package)}"
    except metadata.PackageNotFoundError:
        return None


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    found = info.exists() and re.search(r"model name\s*: (.*)", info.read_text())
    return found[1].replace("(R)", "") if found else platform.processor() or platform.machine()

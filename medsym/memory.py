"""Refuse work that will not fit in memory. FLINT would abort the process in place of raising."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from medsym.errors import UndecidedError

_ALWAYS_FITS = 2**25
_CGROUPS, _MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
_REMEDY = (
    "Use fewer states or digits, or more memory. For a float64 answer without proof, run "
    "medsym estimate on the same ensemble (medsym.estimate in Python)."
)


def require_memory(entries: float, bits: int, what: str, remedy: str = _REMEDY) -> None:
    """Raise UndecidedError unless there is room for so many more balls. Count every copy."""
    # A ball takes 96 bytes, which hold a midpoint of up to 128 bits.
    needed = entries * (96 if bits <= 128 else 112 + bits / 8)
    if needed > _ALWAYS_FITS and needed > (room := max(0, min(_rooms()))):
        raise UndecidedError(
            f"{what} needs about {needed / 1e9:,.2f} GB of memory, and this process has "
            f"{room / 1e9:,.2f} GB left. {remedy}"
        )


def _rooms() -> Iterator[int]:
    """The bytes left under each limit: the machine's, the process's and its control groups'."""
    import psutil

    used = psutil.Process().memory_info()
    yield psutil.virtual_memory().total - used.rss
    if sys.platform == "linux":
        import resource

        for kind, taken in (resource.RLIMIT_AS, used.vms), (resource.RLIMIT_DATA, used.data):
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                yield limit - taken
    with suppress(OSError):
        for line in _MEMBERSHIP.read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            name = "memory.limit_in_bytes" if controllers else "memory.max"
            for folder in (Path(group), *Path(group).parents):
                with suppress(OSError, ValueError):
                    yield (
                        int(Path(f"{_CGROUPS}/{controllers}{folder}", name).read_text()) - used.rss
                    )

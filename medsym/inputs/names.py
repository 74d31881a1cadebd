"""What the names in the library stand for: an ensemble, or a task on one."""

from pathlib import Path
from typing import Any, NamedTuple

from medsym.documents import read_json

SHIPPED = Path(__file__).parent / "shipped"
# The folders there. The first is the folder itself, which has the pure ensembles.
PURE, MIXED, TASKS = SHELVES = ("", "mixed", "tasks")


class TaskEntry(NamedTuple):
    """The file of an entry that poses a task. `ensemble` is the name of another entry."""

    description: str
    ensemble: str
    task: str
    rate: str | None = None
    costs: list[list[str]] | None = None

    @classmethod
    def read(cls, path: Path) -> "TaskEntry":
        document: Any = read_json(path)
        return cls(**document)


def shipped(*shelves: str) -> dict[str, Path]:
    return {path.stem: path for shelf in shelves for path in (SHIPPED / shelf).glob("*.json")}


def task_entry(source: object) -> TaskEntry | None:
    """The one that `source` names. A file comes before a name, but a folder does not."""
    path = shipped(TASKS).get(source) if isinstance(source, str) else None
    if path is None or (Path(path.stem).exists() and not Path(path.stem).is_dir()):
        return None
    return TaskEntry.read(path)


def source_for(task: str, source: object) -> object:
    """For its own task, and no other, the name of an entry stands for its ensemble."""
    entry = task_entry(source)
    return shipped(PURE, MIXED)[entry.ensemble] if entry and entry.task == task else source

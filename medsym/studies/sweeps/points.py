"""From one point to the cells of its row. This runs in the workers."""

from contextlib import suppress
from typing import NamedTuple

from medsym.errors import InputError, UndecidedError
from medsym.inputs.doubts import without_warnings
from medsym.results.enclosure import Enclosure
from medsym.saving import json_text
from medsym.studies.sweeps.plan import Point
from medsym.tasks.solve import solve

CERTIFIED, INVALID = "certified", "invalid"
_PARTS = {"probability": "value", "lower": "lower", "upper": "upper"}
RESULT_COLUMNS = (
    *(f"{name}_{part}" for name in ("success", "error") for part in _PARTS),
    "status",
    *(f"pgm_error_{part}" for part in _PARTS),
    "notes",
)


class Answer(NamedTuple):
    cells: dict[str, str]
    certificate: str | None = None


def certify(
    digits: int, max_working_digits: int | None, with_certificate: bool, point: Point
) -> Answer:
    try:
        with without_warnings():  # the row has the notes
            ensemble = point.build()
        solution = solve(ensemble, digits, max_working_digits=max_working_digits)
        cells = _cells("success", solution.success_probability)
        cells |= _cells("error", solution.error_probability)
        # The optimum is proved even if the measurement beside it is out of reach.
        with suppress(UndecidedError):
            cells |= _cells("pgm_error", solution.pgm_error_probability)
        text = json_text(solution.certificate()) + "\n" if with_certificate else None
        return Answer(cells | {"status": CERTIFIED, "notes": " ".join(solution.notes)}, text)
    except InputError as error:
        return failure(INVALID, str(error))
    except UndecidedError as error:
        return failure("undecided", str(error))
    except MemoryError:
        return failure("failed", "out of memory. Use fewer workers, or a larger machine.")
    except Exception as error:  # noqa: BLE001 (a fault at one point must not cost the others)
        return failure("failed", f"a fault in medsym ({error!r}). Please report it.")


def failure(kind: str, reason: str) -> Answer:
    return Answer({"status": f"{kind}: {reason}"})


def _cells(name: str, enclosure: Enclosure) -> dict[str, str]:
    texts = enclosure.to_dict()
    return {f"{name}_{part}": texts[key] for part, key in _PARTS.items()}

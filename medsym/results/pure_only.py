"""Attributes of a result that have no meaning for mixed states."""

from typing import Any, NoReturn

from medsym.errors import InputError


class PureOnlyError(InputError, AttributeError):
    """It is an AttributeError too, so that `hasattr` and tab completion pass over it."""


def pure_only(name: str) -> Any:
    def refuse(_: object) -> NoReturn:
        raise PureOnlyError(
            f"{name} is defined for pure states only, and these are mixed. Their measurement is "
            "the povm of medsym.solve, and its dual is Z."
        )

    return property(refuse, doc="Raises InputError, as it is defined for pure states only.")

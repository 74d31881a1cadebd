"""The ways in which medsym can fail. Each has its own exit status on the command line."""

from collections.abc import Iterator
from contextlib import contextmanager


class MedsymError(Exception):
    """The base of every error that medsym raises on purpose."""


class CertificateError(MedsymError):
    """A well-formed certificate does not prove its claims."""


class FalseCheckError(MedsymError):
    """A theorem's check came out false. Only the command line raises this."""


class InputError(MedsymError, ValueError):
    """The input is malformed, or past a stated limit."""


class UndecidedError(MedsymError):
    """No answer was reached within the limits. This says nothing about the input's validity."""


class InputWarning(UserWarning):
    """The input was read in one way, and there are signs that another was meant."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` in front of the message of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def quoted(text: object, width: int = 40) -> str:
    """Quote users' text for a message: short, and with control characters escaped."""
    # Python refuses to spell very long integers.
    whole = "a huge integer" if isinstance(text, int) and abs(text) > 10**100 else str(text)
    return repr(whole if len(whole) <= width else whole[: width - 3] + "...")

"""argparse, with values that may be negative and errors that fit on one line."""

import argparse
import difflib
import re
from collections.abc import Sequence
from typing import Any, NoReturn

from medsym.errors import quoted

# What Python, or another program, calls the same thing.
_SYNONYMS = {"--probs": "--priors"}


class CommandParser(argparse.ArgumentParser):
    """The parser of one command."""

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        words = self._with_values_attached(args)
        flags = [flag for action in self._actions for flag in action.option_strings]
        # This comes first, or the value of a mistyped flag would be blamed.
        for word in words[: words.index("--") if "--" in words else None]:
            if word.startswith("--") and (flag := word.partition("=")[0]) not in flags:
                close = difflib.get_close_matches(_SYNONYMS.get(flag, flag), flags, 1, 0.75)
                guess = f". Did you mean {close[0]}?" if close else ""
                self.error(f"unknown flag {quoted(flag)}{guess}")
        options, extra = super().parse_known_args(words, namespace)
        if extra:
            self.error(f"unexpected argument {quoted(extra[0])}")
        return options, extra

    def error(self, message: str) -> NoReturn:
        stop = "" if message.endswith("?") else "."
        self.exit(2, f"{self.prog}: {message}{stop} See: {self.prog} --help\n")

    def _with_values_attached(self, args: Sequence[str]) -> list[str]:
        """argparse would take the -1/3 of --overlap -1/3 for a flag."""
        valued = {flag for a in self._actions if a.nargs is None for flag in a.option_strings}
        words: list[str] = []
        for word in args:
            if words and words[-1] in valued and re.match(r"-(?!-|h$)", word):
                words[-1] += f"={word}"
            else:
                words.append(word)
        return words

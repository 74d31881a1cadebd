"""Parse the command line, run one command, and turn errors into exit statuses."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module

import medsym
from medsym.cli.parsing import CommandParser
from medsym.cli.supervisor import INTERRUPTED
from medsym.errors import CertificateError, FalseCheckError, InputError, MedsymError, UndecidedError
from medsym.progress import announce

_COMMANDS = (
    *("solve", "estimate", "verify", "checker", "certify", "exact", "library", "sweep"),
    *("theorems", "derive", "experiment", "radius", "boundary", "map"),
)
_STATUSES: dict[type[MedsymError], int] = {
    CertificateError: 1,
    FalseCheckError: 1,
    InputError: 2,
    UndecidedError: 3,
}
_EPILOG = """exit status:
  0    done, and proved unless the output says otherwise
  1    the certificate is rejected, or a check is false
  2    bad input, or input past a limit
  3    undecided within the limits
  130  interrupted"""


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="medsym",
        description="Find the best measurement for telling quantum states apart, and prove it."
        "\nTry: medsym solve paper",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"medsym {medsym.__version__}")
    commands = parser.add_subparsers(
        title="commands", metavar="COMMAND", required=True, parser_class=CommandParser
    )
    for name in _COMMANDS:
        module = import_module(f"medsym.cli.{name}")
        # An abbreviated flag would stop working as soon as a similar one was added.
        command = commands.add_parser(
            name, help=module.__doc__, description=module.__doc__, allow_abbrev=False
        )
        module.add_arguments(command)
        command.set_defaults(command=module.main, name=name)
    return parser


def execute(arguments: Sequence[str] | None) -> int:
    try:
        options = _parser().parse_args(arguments)
        announce(f"running {options.name}")
        options.command(options)
    except MedsymError as error:
        print(f"medsym: {error}", file=sys.stderr)
        return _STATUSES[type(error)]
    except MemoryError:
        print("medsym: out of memory. Use fewer digits, or medsym estimate.", file=sys.stderr)
        return _STATUSES[UndecidedError]
    except KeyboardInterrupt:
        print("medsym: interrupted.", file=sys.stderr)
        return INTERRUPTED
    return 0

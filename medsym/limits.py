"""Limits on input, set well above real use. docs/input.md lists them for users."""

from medsym.errors import InputError

MAX_DIGITS = 50_000
MAX_WORKING_DIGITS = 90_000  # so that every number in a certificate stays in range
MAX_STATES = 5_000
MAX_FILE_BYTES = 2**30
MAX_ENTRIES = 50_000_000
MAX_LINES = 1_000_000
MAX_EXPANDED_DIGITS = 100_000_000
MAX_NUMBER_LENGTH = 1_000_000
MAX_DECIMAL_EXPONENT = 100_000
MAX_FORMULA_TOKENS = 300
MAX_FORMULA_NESTING = 40

# Unless the user says otherwise, the working precision may exceed `digits` by this much.
DEFAULT_EXTRA_DIGITS = 2_000

# The paper's methods solve linear systems in n² unknowns.
MAX_NEWTON_STATES = 24
MAX_BARRIER_STATES = 12
MAX_TAYLOR_ORDER = 5_000
MAX_TAYLOR_STEPS = 10_000
MAX_RADIUS_STATES = 64
MAX_LOWER_BOUND_STATES = 20
MAX_DECADES = 100

# Mixed states and the other tasks work with d × d operators, and thermal states with their parts.
MAX_OPERATOR_DIMENSION = 512
MAX_OPERATOR_ENTRIES = 4_000_000
MAX_THERMAL_VECTORS = 1_500
MAX_MODES = 1_000
MAX_FOCK_DIMENSION = 4_096

MAX_EXACT_STATES = 32
MAX_DEGREE = 200


def check_entry_count(count: int) -> None:
    if count > MAX_ENTRIES:
        raise InputError(
            f"the array is past the limit of {MAX_ENTRIES:,} entries. Give fewer states, "
            "or their Gram matrix."
        )


def check_state_count(count: int) -> None:
    if count > MAX_STATES:
        raise InputError(
            f"{count:,} states are past the limit of {MAX_STATES:,} states. Give fewer, and check "
            "that rows and columns are not swapped."
        )


def check_shape(rows: int, columns: int) -> None:
    """For a matrix that may have its states along either side."""
    check_entry_count(rows * columns)
    if min(rows, columns) > MAX_STATES:
        raise InputError(f"the matrix is past the limit of {MAX_STATES:,} states. Give fewer.")

"""Limits on input, set well above real use. docs/input.md lists them for users."""

MAX_DIGITS = 50_000
MAX_WORKING_DIGITS = 90_000  # so that every number in a certificate stays in range
MAX_STATES = 5_000
MAX_FILE_BYTES = 2**30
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
MAX_RADIUS_STATES = 12
MAX_LOWER_BOUND_STATES = 6
MAX_DECADES = 100

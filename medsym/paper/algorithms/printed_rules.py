"""When Algorithm 2 as printed stops. They stand apart from it because it loads SymPy."""

PRINTED_TOLERANCE = "1e-9"
# The paper sets no limit, and reports ten at most.
PRINTED_ITERATIONS = 200

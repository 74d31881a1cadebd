"""The paper's settings. They stand apart from its algorithms because those load SymPy."""

PRINTED_ORDER = 10
PRINTED_TOLERANCE = "1e-9"
# The paper sets no limit, and reports ten at most.
PRINTED_ITERATIONS = 200

"""The paper's three algorithms, on generated code. Nothing here is proved."""

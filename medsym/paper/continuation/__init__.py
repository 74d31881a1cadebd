"""Algorithm 1 as users call it, and the validated continuation that it can add."""

"""The search for states that are linearly dependent, or have a prior of zero."""

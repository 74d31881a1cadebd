"""The search for an exact witness that exclusion, or a Bayes decision, costs nothing."""

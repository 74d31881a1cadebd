"""States and priors, kept exactly as they were given."""

"""What a problem means: exact states and priors, and balls around their Gram matrix."""

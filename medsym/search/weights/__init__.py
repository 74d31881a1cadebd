"""Newton's method on the n weights, in each kind of arithmetic."""

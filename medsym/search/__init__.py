"""Searches for the optimum. What they find is a candidate, and proves nothing."""

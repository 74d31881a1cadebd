"""Searches for G = CWC, and for the square root of G, where G > 0."""

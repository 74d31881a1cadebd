"""Exact numbers, balls, and the conversions between them and text."""

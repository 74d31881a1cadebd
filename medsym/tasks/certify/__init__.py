"""Answers from elsewhere: read them, and prove what they achieve."""

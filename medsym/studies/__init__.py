"""Surveys over many ensembles, and their plots."""

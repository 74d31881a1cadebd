"""Certified tables over the parameters of a family, or over a folder of ensembles."""

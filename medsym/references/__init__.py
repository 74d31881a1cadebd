"""The reference library: named ensembles with stored certificates."""

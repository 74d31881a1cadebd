"""Proofs on the paper's generated equations. Nothing here imports a search."""

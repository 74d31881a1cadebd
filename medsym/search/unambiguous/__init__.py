"""The search for unambiguous discrimination: exact kernels first, then the optimum on them."""

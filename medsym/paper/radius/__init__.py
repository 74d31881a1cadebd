"""The radius of convergence of the Taylor series along a line of Gram matrices."""

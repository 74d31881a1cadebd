"""Taylor series of the solution along a line of Gram matrices. Nothing here is proved."""

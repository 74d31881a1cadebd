"""The parts of a Solution, each joined to its search and its proof."""

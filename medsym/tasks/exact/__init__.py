"""P_s as an algebraic number: guessed by lattice reduction, then proved exactly."""

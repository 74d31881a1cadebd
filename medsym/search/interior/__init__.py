"""The searches for G = CWC, and for G^½, where float64 resolves the states."""

"""Tables over many ensembles: sweeps, and the paper's experiment."""

"""The paper's experiment: Algorithm 2 as printed, on random ensembles."""

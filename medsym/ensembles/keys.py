"""The keys of an ensemble file."""

KINDS = ("states", "weighted_states", "gram", "overlaps", "density_matrices")
CAPTIONS = ("name", "description", "labels")
COUNT_PARAMETERS = ("order", "size", "length")
SCALAR_PARAMETERS = ("photons", "overlap", "width", "noise")
LIST_PARAMETERS = ("amplitudes", "positions")
PARAMETERS = COUNT_PARAMETERS + SCALAR_PARAMETERS + LIST_PARAMETERS
KEYS = (*KINDS, "family", *PARAMETERS, "priors", *CAPTIONS)

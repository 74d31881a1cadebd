"""The verbs: each joins a search to its proof, or does just one of the two."""

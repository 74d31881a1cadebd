"""The search for the most of Σ tr(RⱼEⱼ) over POVMs, for any Hermitian Rⱼ."""

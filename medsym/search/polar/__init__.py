"""The search for the most of Σ tr(RⱼEⱼ) if every Rⱼ ⪰ 0, in O(d³) a step and at every scale."""

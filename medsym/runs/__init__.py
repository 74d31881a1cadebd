"""Long runs: where their work is done, their progress, and the table that outlives them."""

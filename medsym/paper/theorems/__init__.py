"""The paper's theorems, checked in balls on one ensemble."""

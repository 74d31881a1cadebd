"""The minimum error of mixed states."""

"""What each task asks of a measurement, as operators for the one bracket."""

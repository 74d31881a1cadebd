"""What can be done with a measurement, written once for every kind of result."""

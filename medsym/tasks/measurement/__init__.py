"""A measurement, its states and the pretty good measurement, proved in any basis."""

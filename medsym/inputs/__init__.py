"""From users' files and objects to an ensemble. All that is guessed or repaired happens here."""

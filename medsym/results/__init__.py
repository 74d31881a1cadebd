"""What users get back: enclosures, solutions and their printed forms."""

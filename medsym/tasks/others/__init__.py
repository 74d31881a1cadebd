"""Every task but the minimum error."""

"""One claim, whole, for a reader outside the department."""

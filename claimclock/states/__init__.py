"""A claim as a pure function of its opening, its journal and a moment."""

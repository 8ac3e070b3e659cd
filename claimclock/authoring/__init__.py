"""Writing a rulebook: checking it, reading it back, publishing it, and moving open claims to it."""

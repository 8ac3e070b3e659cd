"""Pages on which staff read rulebooks, an admin publishes them, and a supervisor moves open claims."""

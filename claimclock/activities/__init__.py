"""All that a workflow does to the world. Each activity is told the time, and is safe to run twice."""

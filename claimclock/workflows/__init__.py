"""A claim's life, and the department's standing routines. What a workflow does depends only on recorded results."""

"""What the department did in a period, summed from the postings of its claims."""

"""From a loss to a payment, and what paying late costs. All arithmetic is exact."""

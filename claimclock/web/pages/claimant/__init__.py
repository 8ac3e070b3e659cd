"""What a claimant's link opens."""

"""Measures Claimclock against its speed goals. Run it with `make bench`."""

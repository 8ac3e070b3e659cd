"""The tables of erasure."""

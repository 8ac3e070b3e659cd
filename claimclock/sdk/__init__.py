"""The public Python API. Programs import its names from `claimclock` itself; see docs/python.md."""

"""Claimclock runs property-insurance claims against the terms of Russian rules of insurance."""

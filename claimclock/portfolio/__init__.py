"""The portfolio: policies that are known before they have a claim."""

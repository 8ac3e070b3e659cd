"""Spreadsheets that Claimclock hands out."""

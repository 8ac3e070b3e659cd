"""Bilingual text, input errors, and reading the dates, sums and files that people write."""

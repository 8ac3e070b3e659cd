"""Reads a mail message: its text, its files, what it quotes, and whether a machine sent it. No I/O."""

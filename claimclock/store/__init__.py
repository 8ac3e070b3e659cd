"""The lasting record: journal, list rows, outbox, users and files, on SQLite or PostgreSQL."""

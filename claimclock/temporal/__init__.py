"""Reaching Temporal: the connection, the encryption of payloads, and the embedded server."""

"""An operator's tools: backups, and the doctor."""

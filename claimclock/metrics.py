"""Prometheus counters. No label holds anything about a person."""

from prometheus_client import Counter, Histogram

STEPS = Counter("claimclock_steps", "Steps that reached a claim", ["step", "outcome"])
STEP_SECONDS = Histogram("claimclock_step_seconds", "From a caller's step to its answer")
ALERTS = Counter("claimclock_alerts", "Reminders, breaches and stalls raised", ["kind"])
LETTERS = Counter("claimclock_letter_attempts", "Attempts to send a letter", ["outcome"])
REQUEST_SECONDS = Histogram("claimclock_http_request_seconds", "HTTP requests", ["method", "route", "status"])

# Alert rules for Prometheus. docs/monitoring.md says how to scrape, and what to do about each.
# Every server reports the department's totals, so those are taken with max() or min().
groups:
  - name: claimclock-service
    rules:
      - alert: ClaimclockDown
        expr: up{job="claimclock"} == 0 or absent(up{job="claimclock"})
        for: 3m
        labels: {severity: critical}
        annotations:
          summary: Claimclock gives no metrics. The process or its database is away, or the token has ended.
      - alert: ClaimclockUnhealthy
        expr: claimclock_healthy == 0
        for: 3m
        labels: {severity: critical}
        annotations:
          summary: Claims cannot be taken. /healthz says why.
      - alert: ClaimclockDiskFilling
        expr: claimclock_disk_free_bytes / claimclock_disk_size_bytes < 0.1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Under a tenth of the data's disk is free.
      - alert: ClaimclockServerErrors
        expr: sum(rate(claimclock_http_request_seconds_count{status=~"5.."}[10m])) / sum(rate(claimclock_http_request_seconds_count[10m])) > 0.05
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Over 5% of requests fail.
      - alert: ClaimclockBackupOld
        expr: time() - max(claimclock_last_backup_timestamp_seconds) > 26 * 3600
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: No backup has been made for over a day.
      - alert: ClaimclockFailedSignIns
        expr: max(claimclock_failed_sign_ins) >= 20
        labels: {severity: warning}
        annotations:
          summary: Twenty or more sign-ins failed in 15 minutes. The access log says whose.

  - name: claimclock-deadlines
    rules:
      - alert: ClaimclockTimersLate
        expr: max(claimclock_overslept_claims) > 0
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: Claims have not woken when due, so a breach may pass unreported. Run claimclock doctor.
      - alert: ClaimclockWorkflowFailing
        expr: sum(increase(temporal_workflow_task_execution_failed_total{job="claimclock"}[30m])) > 0
        for: 35m
        labels: {severity: critical}
        annotations:
          summary: A workflow keeps failing. The log names it, and claimclock doctor restarts it.
      - alert: ClaimclockSweepStuck
        expr: max(claimclock_sweep_claims) > 0 and max(delta(claimclock_sweep_claims[30m])) >= 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: Claims wait to be reviewed, and their number does not fall.

  - name: claimclock-mail
    rules:
      - alert: ClaimclockMailWaiting
        expr: max(claimclock_outbox_oldest_seconds) > 1800
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: A letter has waited over half an hour. claimclock doctor gives the mail server's reply.
      - alert: ClaimclockMailboxDown
        expr: min(claimclock_mailbox_up) == 0
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: The department's mailbox cannot be read.

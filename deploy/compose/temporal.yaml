# Temporal's dynamic configuration. The server needs the file, and its image has none.

# Update-with-Start, which Claimclock cannot work without.
frontend.enableExecuteMultiOperation:
  - value: true

#!/bin/sh
# Creates the namespace unless it exists. Claimclock adds its search attributes itself.
set -eu

namespace() {
    temporal operator namespace "$@" --address "$TEMPORAL_ADDRESS" --namespace "$TEMPORAL_NAMESPACE"
}

# Temporal opens its port before it can answer.
for _ in $(seq 60); do
    if namespace describe >/dev/null 2>&1 || namespace create --retention 72h; then
        exit 0
    fi
    sleep 2
done
echo "The namespace $TEMPORAL_NAMESPACE could not be created at $TEMPORAL_ADDRESS." >&2
exit 1

#!/bin/sh
# Creates Temporal's two databases, or brings them up to this image's release. Harmless to repeat:
# `create` accepts a database that exists, and `setup-schema` keeps a version above the one it is given.
set -eu

prepare() {
    temporal-sql-tool --db "$1" create
    temporal-sql-tool --db "$1" setup-schema -v 0.0
    temporal-sql-tool --db "$1" update-schema -d "/etc/temporal/schema/postgresql/v12/$2/versioned"
}

prepare temporal temporal
prepare temporal_visibility visibility

#!/bin/sh
# Gives the folder $2 to the user $1: Docker makes a missing one for root.
# One that is theirs already is left alone, since a network share may refuse any chown.
set -eu

[ "$(stat -c %u "$2")" = "$1" ] || chown "$1" "$2"

"""Claimclock runs property-insurance claims against the terms of Russian rules of insurance."""

import sys

from claimclock.moved import serve_old_paths

serve_old_paths(sys.modules[__name__])

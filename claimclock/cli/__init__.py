"""The `claimclock` command. Each command imports what it needs when it runs, so that `assess` starts fast."""

import atexit
import gc
import os
import sys


def main() -> None:
    # Start-up makes many objects and next to no garbage, and an ending process need not look for any.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    # Or pydantic reads every installed package's metadata, looking for plugins.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")

    from claimclock.basics.errors import ClaimclockError
    from claimclock.cli.app import build_app
    from claimclock.cli.options import complain

    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        build_app(sys.argv[1] if sys.argv[1:] else None)(prog_name="claimclock")
    except (ClaimclockError, OSError) as error:
        sys.exit(complain(error))

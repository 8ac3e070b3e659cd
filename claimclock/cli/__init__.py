"""The `claimclock` command. Each command imports what it needs when it runs, so that `assess` starts fast."""

import sys


def main() -> None:
    from claimclock.basics.errors import ClaimclockError
    from claimclock.cli.app import build_app
    from claimclock.cli.options import complain

    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        build_app()(prog_name="claimclock")
    except (ClaimclockError, OSError) as error:
        sys.exit(complain(error))

"""`claimclock serve`, `worker` and `demo`."""

from typing import TYPE_CHECKING, Annotated

import typer

from claimclock.basics.errors import ClaimclockError
from claimclock.cli.options import say

if TYPE_CHECKING:
    from claimclock.settings import Settings
    from claimclock.web.services import Services

app = typer.Typer()
Port = Annotated[int | None, typer.Option(help="The port to listen on (default 8000).")]
Host = Annotated[str | None, typer.Option(help="The address to listen on (default 127.0.0.1).")]


@app.command()
def serve(
    port: Port = None,
    host: Host = None,
    worker: Annotated[bool, typer.Option(help="Run a worker in this process too.")] = True,
    temporal_ui: Annotated[bool, typer.Option(help="Serve the embedded Temporal's UI on loopback.")] = False,
) -> None:
    """Run the pages, the API and a worker. Embeds Temporal and uses SQLite unless told otherwise."""
    from claimclock.logs import set_up_logs
    from claimclock.settings import load_settings

    settings = load_settings(port=port, host=host)
    if temporal_ui and settings.temporal_address:
        raise ClaimclockError("--temporal-ui is for the embedded Temporal; for yours, set CLAIMCLOCK_TEMPORAL_UI_URL")
    from claimclock import server  # Takes seconds, which a mistaken setting need not wait.

    set_up_logs(settings.log_level)
    server.run_until_stopped(
        server.serve(_with_ui(settings) if temporal_ui else settings, _announce, with_worker=worker)
    )


def _with_ui(settings: "Settings") -> "Settings":
    from claimclock.temporal.embedded import USUAL_UI_PORT, free_port, is_free

    usual = settings.port != USUAL_UI_PORT and is_free(USUAL_UI_PORT)
    settings.temporal_ui_port = settings.temporal_ui_port or (USUAL_UI_PORT if usual else free_port())
    return settings


async def _announce(services: "Services") -> None:
    from claimclock.activities.sender import check_sender
    from claimclock.store.details import NO_SMTP
    from claimclock.store.users import Staff

    settings = services.store.settings
    say(f"Claimclock is serving on {settings.base_url}")
    if settings.temporal_ui:
        say(f"Temporal's UI is on {settings.temporal_ui}")
    if not settings.smtp_url:
        say(NO_SMTP)
    for warning in await check_sender(services.store):
        say(warning)
    with services.store.db.read() as connection:
        if not Staff(connection, services.clock().date()).active:
            say("There are no users yet. Add one: claimclock user add LOGIN --role admin --email ADDRESS")


@app.command("worker")
def run_worker() -> None:
    """Run a worker alone, against the Temporal in CLAIMCLOCK_TEMPORAL_ADDRESS."""
    from claimclock import server
    from claimclock.logs import set_up_logs
    from claimclock.settings import load_settings
    from claimclock.store.details import NO_SMTP
    from claimclock.temporal.embedded import running_address

    settings = load_settings()
    if not settings.temporal_address and not running_address(settings.data_dir):
        raise ClaimclockError("a worker needs a Temporal: set CLAIMCLOCK_TEMPORAL_ADDRESS, or run `claimclock serve`")
    set_up_logs(settings.log_level)
    if not settings.smtp_url:
        say(NO_SMTP)
    server.run_until_stopped(server.work(settings, lambda: say(f"The worker is polling {settings.task_queue}")))


@app.command()
def demo(port: Port = None, host: Host = None) -> None:
    """Try everything, with sample claims and a local mailbox. Nothing is kept."""
    from claimclock.demo import run_demo
    from claimclock.logs import set_up_logs
    from claimclock.server import run_until_stopped
    from claimclock.settings import load_settings

    set_up_logs("WARNING")
    run_until_stopped(run_demo(_with_ui(load_settings(port=port, host=host))))

"""Puts the parts together and runs them until the process is told to stop."""

import asyncio
import errno
import gc
import logging
import signal
import socket
import sys
from collections.abc import AsyncIterator, Awaitable, Callable, Coroutine
from contextlib import AsyncExitStack, asynccontextmanager, nullcontext, suppress
from typing import Any

import uvicorn
from prometheus_client import start_http_server

from claimclock.activities.sender import check_sender
from claimclock.basics.errors import ClaimclockError
from claimclock.desk import Desk
from claimclock.operations.payload_keys import take_up_keys
from claimclock.settings import Settings
from claimclock.store.claims import Store
from claimclock.store.database import SITE, set_mark
from claimclock.temporal.client import connect, data_converter
from claimclock.temporal.codec import ENDPOINT
from claimclock.temporal.embedded import Ui, embedded_server, require_embeddable, sole_use
from claimclock.temporal.keys import ensure_own_key
from claimclock.temporal.telemetry import sdk_telemetry
from claimclock.web.app import create_app
from claimclock.web.services import Services
from claimclock.web.sub_path import root_of
from claimclock.worker import running_worker

YOUNG_OBJECTS = 2000
Ready = Callable[[Services], Awaitable[None]]
log = logging.getLogger(__name__)


def run_until_stopped(main: Coroutine[Any, Any, None]) -> None:
    """SIGTERM, SIGHUP and Ctrl-C all unwind `main`, so the embedded Temporal is never left behind."""

    async def guarded() -> None:
        task, loop = asyncio.ensure_future(main), asyncio.get_running_loop()
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            with suppress(NotImplementedError, AttributeError):
                if signal.getsignal(number := getattr(signal, name)) is not signal.SIG_IGN or name != "SIGHUP":
                    loop.add_signal_handler(number, lambda: task.cancelling() or task.cancel())
        with suppress(asyncio.CancelledError):
            await task

    asyncio.run(guarded())


def listen(host: str, port: int) -> socket.socket:
    """Bound before anything slow starts, so that a port in use is said at once. It refuses calls until it is served."""
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET)
    try:
        # On Windows this option would let a second server take the same port.
        if sys.platform != "win32":
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        listener.bind((host, port))
    except OSError as error:
        listener.close()
        in_use = error.errno == errno.EADDRINUSE
        why = "the port is already in use; choose another with --port" if in_use else error.strerror
        raise ClaimclockError(f"cannot listen on {host}:{port}: {why}") from None
    return listener


def _ui(settings: Settings) -> Ui | None:
    if not settings.temporal_ui_port:
        return None
    # Not the public address: a browser sends the admin's session from the UI only to the UI's own host.
    local = settings.model_copy(update={"public_url": None}).base_url
    # The folder's own key leaves the captions readable, so the UI need not complain of a codec that it cannot use yet.
    return Ui(settings.temporal_ui_port, local + root_of(settings) + ENDPOINT if settings.payload_key else None)


@asynccontextmanager
async def opened_desk(settings: Settings, *, embed: bool) -> AsyncIterator[Desk]:
    """With `embed`, starts Temporal on the data folder unless an outside one is set."""
    async with AsyncExitStack() as stack:
        data_converter(settings)  # A bad key is said before anything starts.
        embedded = embed and not settings.temporal_address
        if embedded:
            require_embeddable()
            stack.enter_context(sole_use(settings.data_dir))
            if not settings.payload_key:
                ensure_own_key(settings.data_dir)
        store = Store(settings)
        stack.callback(store.db.close)
        library = store.reference.library()
        library.all()
        for problem in library.problems():
            log.error("rulebook refused: %s", problem)
        if embedded:
            await stack.enter_async_context(
                embedded_server(settings.data_dir, settings.temporal_namespace, _ui(settings))
            )
        await stack.enter_async_context(sdk_telemetry())
        # What is loaded by now stays for good; a full collection that walked it would hold up a step.
        gc.freeze()
        # A workflow that leaves the cache is a cycle, so from here on collect often enough to keep memory level.
        gc.set_threshold(YOUNG_OBJECTS)
        desk = Desk(await connect(settings, patient=embedded), store)
        await take_up_keys(desk, embedded=embedded)
        yield desk


class _Uvicorn(uvicorn.Server):
    def capture_signals(self) -> Any:
        return nullcontext()


@asynccontextmanager
async def running_web(services: Services, listener: socket.socket) -> AsyncIterator["asyncio.Task[None]"]:
    config = uvicorn.Config(
        create_app(services),
        log_config=None,
        access_log=False,
        server_header=False,
        lifespan="off",
        forwarded_allow_ips=services.store.settings.trusted_proxies,
        timeout_graceful_shutdown=8,
    )
    web = _Uvicorn(config)
    listener.listen()
    serving = asyncio.create_task(web.serve([listener]))
    try:
        yield serving
    finally:
        web.should_exit = True
        await serving


async def serve(settings: Settings, ready: Ready, *, with_worker: bool = True) -> None:
    """`ready` runs once claims can be taken, before the first request is answered."""
    with listen(settings.host, settings.port) as listener:
        async with opened_desk(settings, embed=True) as desk, running_worker(desk) if with_worker else nullcontext():
            services = Services(desk.store, desk, has_worker=with_worker)
            with desk.store.db.write() as connection:
                set_mark(connection, SITE, settings.base_url)
            await ready(services)
            async with running_web(services, listener) as serving:
                await asyncio.shield(serving)


async def work(settings: Settings, ready: Callable[[], None]) -> None:
    async with opened_desk(settings, embed=False) as desk, running_worker(desk):
        if settings.metrics_port:
            start_http_server(settings.metrics_port, settings.host)
        for warning in await check_sender(desk.store):
            log.warning("%s", warning)
        ready()
        await asyncio.Event().wait()

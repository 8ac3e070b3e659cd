"""`claimclock mail receive`."""

import sys
from contextlib import suppress
from datetime import UTC, datetime, time
from pathlib import Path
from typing import Annotated
from zoneinfo import ZoneInfo

import typer

from claimclock.basics.dates import Moment, parse_when
from claimclock.basics.errors import BadInput, ClaimclockError, Invalid, Unavailable
from claimclock.basics.text import Text
from claimclock.cli.options import JsonFlag, Lang, LangOption, language, print_json, say

app = typer.Typer(help="Take incoming mail.", no_args_is_help=True)
# A mail server that pipes a message here keeps it, and tries again, on this exit code.
TRY_AGAIN = 75
_PLACES = {
    "waiting": Text("Письмо во входящих.", "The message is in the inbox."),
    "dismissed": Text("Письмо в архиве входящих.", "The message is in the inbox's archive."),
}


@app.command()
def receive(
    file: Annotated[Path, typer.Argument(help="One .eml file; with none, or with -, standard input.")] = Path("-"),
    arrived: Annotated[str | None, typer.Option(help="When it reached the insurer, if that was not now.")] = None,
    as_json: JsonFlag = False,
    lang: LangOption = Lang.en,
) -> None:
    """Put one message on its claim, or in the inbox, as if it had come to the mailbox. A repeat changes nothing."""
    from claimclock.activities.intake import take_mail
    from claimclock.cli.stores import at_the_desk, existing_store
    from claimclock.incoming.reading import read_mail
    from claimclock.store import conversation, matching, messages

    raw, now = _read(file), datetime.now(UTC)
    try:
        store = existing_store(strict=False)
        message, is_new = take_mail(store, read_mail(raw), _arrival(arrived, now, store.settings.zone), now)
    except Unavailable as error:
        typer.echo(error.text.to(language()), err=True)
        raise typer.Exit(TRY_AGAIN) from None
    with store.db.read() as connection:
        claim = matching.load(store, connection, message.claim).row if message.claim else None
        shown = conversation.message_json(
            message, messages.files_of(connection, [message.id])[message.id], {}, language()
        )
    if claim and is_new:
        # The handler's notice is safe in the outbox, and goes with the post office's next round in any case.
        with suppress(ClaimclockError):
            at_the_desk(store, lambda desk: desk.ring_post_office())
    if as_json:
        place = {"status": message.status, "claim": claim and claim.id, "number": claim and claim.number}
        print_json({"new": is_new, **place, "message": shown})
        return
    if not is_new:
        say(Text("Это письмо уже было принято.", "This message was taken before."))
    if claim:
        say(Text("Письмо приобщено к делу {number}.", "The message is on claim {number}.", number=claim.number))
    else:
        say(_PLACES[message.status])
    if shown["set_aside"]:
        say(Text("Оно не прочитано. {why}", "It is set aside. {why}", why=shown["set_aside"]))


def _read(file: Path) -> bytes:
    from claimclock.incoming.parts import MOST_BYTES, parse_head

    try:
        with sys.stdin.buffer if file == Path("-") else file.open("rb") as source:
            # Room for a byte order mark and blank lines, so that a message past the limit is still past it.
            raw = source.read(MOST_BYTES + 2**16)
    except OSError as error:
        raise ClaimclockError(f"{file}: {error.strerror}") from None
    if not parse_head(raw.removeprefix(b"\xef\xbb\xbf").lstrip(b"\r\n")).keys():
        cause = Text("это не письмо: нет заголовков", "is not a mail message: it has no headers")
        raise BadInput.at("standard input" if file == Path("-") else str(file), cause)
    return raw


def _arrival(written: str | None, now: datetime, zone: ZoneInfo) -> datetime:
    try:
        when = parse_when(written) if written else now
    except Invalid as error:
        raise BadInput.at("--arrived", error.cause) from None
    moment = Moment.of(when, zone).value
    moment = moment if isinstance(moment, datetime) else min(datetime.combine(moment, time(12), zone), now)
    if moment > now or Moment.of(when, zone).day > now.astimezone(zone).date():
        raise BadInput.at("--arrived", Text("это время ещё не наступило", "is in the future"))
    return moment

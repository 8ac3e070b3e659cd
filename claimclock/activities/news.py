"""News for a claim's handler that no deadline brings: a reassignment, a reply, an upload."""

from datetime import datetime, timedelta

from sqlalchemy import Connection, select

from claimclock.basics.text import Text
from claimclock.settings import Settings
from claimclock.store.database import to_json
from claimclock.store.tables import claims, notices
from claimclock.store.users import Staff

NEWS = "news"
# Long enough for a few photos sent one by one, or a batch of claims handed over, to share one letter.
GATHER_NEWS = timedelta(seconds=20)


def tell_handler(
    connection: Connection,
    settings: Settings,
    claim: int,
    kind: str,
    key: str,
    line: Text,
    now: datetime,
    but: str | None = None,
    to: str | None = None,
) -> bool:
    """Tell the handler, or the user `to`, or whoever acts for them, once for each `kind` and `key`.

    `but` is the user who caused it, and so knows. True if someone is to be told: then ring the post office.
    """
    alert = f"{NEWS}:{kind}:{key}"
    if connection.scalar(select(notices.c.id).where(notices.c.claim == claim, notices.c.alert == alert).limit(1)):
        return False
    about = select(claims.c.id, claims.c.number, claims.c.holder, claims.c.handler).where(claims.c.serial == claim)
    row, staff = connection.execute(about).one(), Staff(connection, now.astimezone(settings.zone).date())
    details = to_json({"id": row.id, "number": row.number, "holder": row.holder, "line": line.both()})
    notice = {"claim": claim, "alert": alert, "kind": NEWS, "details": details, "send_at": now + GATHER_NEWS}
    if readers := [user.login for user in staff.to_alert_for(to or row.handler) if user.login != but]:
        connection.execute(notices.insert(), [notice | {"login": login} for login in readers])
    return bool(readers)
